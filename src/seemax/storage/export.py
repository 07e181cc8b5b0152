"""The answers of `seemax solve` as JSON, CSV, HDF5 or MATLAB files."""

import csv
import io
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from seemax.result import NUMBERS, POWERS, Result
from seemax.storage import results as stored
from seemax.storage.atomic import write_bytes

SUFFIXES = (".csv", ".h5", ".hdf5", ".mat")


def _as_lists(values: np.ndarray) -> list[Any]:
    """JSON has no complex numbers, so each becomes a pair of its real and imaginary part."""
    return (
        np.stack([values.real, values.imag], -1) if np.iscomplexobj(values) else values
    ).tolist()


def as_json(results: Sequence[Result]) -> str:
    rows = [{"realisation": number} | vars(result) for number, result in enumerate(results)]
    return "[\n" + ",\n".join(json.dumps(row, default=_as_lists) for row in rows) + "\n]"


def _csv(results: Sequence[Result], subcarriers: int) -> bytes:
    scalars = ["status", *NUMBERS, "message"]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(
        ["realisation", *scalars, *(f"{p}_{i}" for p in POWERS for i in range(subcarriers))]
    )
    for number, result in enumerate(results):
        row = [number, *(getattr(result, name) for name in scalars)]
        for name in POWERS:
            powers = getattr(result, name)
            row += [None] * subcarriers if powers is None else powers.tolist()
        writer.writerow(row)
    return text.getvalue().encode()


def _matlab(arrays: stored.Arrays, scheme: str, settings: dict[str, Any]) -> bytes:
    from scipy.io import savemat

    variables: dict[str, Any] = {
        name: values.astype(str).astype(object) if values.dtype.kind == "S" else values
        for name, values in arrays.items()
    }
    variables |= {
        "scheme": scheme,
        "settings": {k: v for k, v in settings.items() if v is not None},
    }
    image = io.BytesIO()
    savemat(image, variables, oned_as="column")
    return image.getvalue()


def save(path: Path, results: Sequence[Result], scheme: str, settings: dict[str, Any]) -> None:
    """The suffix, one of SUFFIXES, chooses the format."""
    arrays = stored.as_arrays(results, 0, settings["subcarriers"])
    if path.suffix.lower() == ".csv":
        write_bytes(path, _csv(results, settings["subcarriers"]))
    elif path.suffix.lower() == ".mat":
        write_bytes(path, _matlab(arrays, scheme, settings))
    else:
        stored.write(path, arrays, settings, scheme=scheme)

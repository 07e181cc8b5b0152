"""A user's own measure: one function, called on each stored result."""

import copy
import math
import numbers
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np

from seemax.errors import InputError
from seemax.methods.environment import Environment
from seemax.methods.knowledge import Knowledge
from seemax.methods.own.calling import Warn, callable_of
from seemax.methods.own.functions import task_of
from seemax.methods.own.linking import copies
from seemax.model.arrays import Real
from seemax.model.fading import generator
from seemax.result import Result
from seemax.storage.measurements import Measurement
from seemax.task import Trial
from seemax.user_code.conversion import as_numbers
from seemax.user_code.finding import OwnFunction

_IMAGINARY_ROUND_OFF = 1e-6  # of the real part; a product such as h Q h^H leaves far less


def _number(returned: Any) -> float:
    """Read one real number. If `returned` is something else, a TypeError says why.

    None and a masked number give NaN, which stands for no value. True and False give 1 and 0, so
    that their mean is a share.
    """
    if np.ma.is_masked(returned):  # NumPy would read what lies under the mask.
        returned = np.ma.filled(returned.astype(complex), np.nan)
    is_truth = isinstance(returned, bool) or "bool" in str(getattr(returned, "dtype", ""))
    values = as_numbers(1.0 * returned if is_truth else returned)
    if values.size != 1:
        raise TypeError(
            f"it has the shape {values.shape}. Sum it, average it, or give each entry a position, "
            "as in dict(enumerate(values))"
        )
    value = complex(values.item())
    if math.isinf(value.real):
        raise TypeError("it is infinite")
    if abs(value.imag) > _IMAGINARY_ROUND_OFF * abs(value.real):
        raise TypeError("it is complex")
    return value.real


def _is_a_position(key: object) -> bool:
    return isinstance(key, numbers.Real) and not isinstance(key, bool) and math.isfinite(key)


def _by_position(returned: Any) -> Measurement:
    """Read a mapping or a pandas Series from positions to numbers."""
    found: dict[float, float] = {}
    for key, value in returned.items():
        if not _is_a_position(key):
            raise TypeError(f"its position {key!r} is not a finite number")
        if float(key) in found:
            raise TypeError(f"it has the position {key} twice")
        try:
            found[float(key)] = _number(value)
        except TypeError as cause:
            raise TypeError(f"at the position {key}, {cause}") from None
    index_name = getattr(getattr(returned, "index", None), "name", None)
    return Measurement(math.nan, list(found), list(found.values()), str(index_name or ""))


def _read(returned: Any) -> Measurement:
    is_a_series = getattr(returned, "ndim", None) == 1 and hasattr(returned, "items")
    if is_a_series and len(returned) == 1:  # It is one number, as any array with one entry is.
        value = _number(returned)
        if math.isnan(value) or not _is_a_position(returned.index[0]):
            return Measurement(value)
        return _by_position(returned)._replace(value=value)
    if is_a_series or isinstance(returned, Mapping):
        return _by_position(returned)
    return Measurement(_number(returned))


def _measurement(returned: Any) -> Measurement:
    try:
        return _read(returned)
    except TypeError as cause:
        raise InputError(
            "A measure must return one finite real number, a mapping from positions to such "
            f"numbers, or None. But {cause}."
        ) from None


def _all_numbers(measurement: Measurement) -> Real:
    return np.array([measurement.value, *measurement.values])


def _arguments(
    truth: Environment, known: Knowledge, result: Result, options: Mapping[str, Any]
) -> tuple[Trial]:
    if result.design is not None:
        truth = truth.with_design(result.design)
    trial = Trial(
        result=copy.deepcopy(result),
        channels={name: truth.arrays[name].copy() for name in known.channels},
        parts=copies(truth.parts),
        task=task_of(known),
        options=copy.deepcopy(dict(options)),
        rng=generator(known.settings.seed, known.realisation, "measure"),
    )
    return (trial,)


def measure_block(
    own: OwnFunction,
    realisations: Iterable[tuple[Environment, Knowledge]],
    results: Iterable[Result],
    options: Mapping[str, Any],
    warn: Warn | None,
) -> list[Measurement]:
    """Call the measure on each result. `options` are those of the method that gave the results."""
    found = []
    with callable_of(own, ["trial"], warn) as function:
        for (truth, known), result in zip(realisations, results, strict=True):
            trial = partial(_arguments, truth, known, result, options)
            found.append(function.call(trial, known.realisation, _measurement, _all_numbers))
    return found

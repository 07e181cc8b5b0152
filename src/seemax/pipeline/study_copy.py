"""results/study.yaml, which a run leaves behind when it has finished.

No rule writes it. The file belongs to the whole run, whatever its targets were, and a run that
fails must leave the one that fits the earlier results.
"""

from collections.abc import Callable, Mapping
from pathlib import Path

from seemax import __version__
from seemax.experiment.locations import STUDY_COPY
from seemax.pipeline import records
from seemax.pipeline.orders import Order
from seemax.storage.atomic import write_bytes
from seemax.study import handing_on
from seemax.study.config import Study
from seemax.user_code.digests import digest


def write_study(study: Study, described: Mapping[str, Order], locate: Callable[[str], str]) -> str:
    """Returns the file's path. Another spelling of the same study leaves the file as it is."""
    meaning = {
        "settings": vars(study.merged.settings),
        "figures": [described[name] for name in study.in_order],
        "files": handing_on.needed_files(study),
    }
    order = records.make_order([], [STUDY_COPY], locate, study=digest(meaning))
    [path] = order["outputs"]
    if not records.current_record(order):
        write_bytes(Path(path), handing_on.as_one_file(study, __version__).encode())
        records.record_done(order, experiments=[])
    return path

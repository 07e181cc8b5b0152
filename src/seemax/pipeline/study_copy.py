"""results/study.yaml, which a run leaves behind when it has finished.

No rule writes it. The file belongs to the whole run, whatever its targets were, and a run that
fails must leave the one that fits the earlier results.
"""

from collections.abc import Mapping
from pathlib import Path

from seemax import __version__
from seemax.experiment.catalogue import Locate
from seemax.experiment.locations import STUDY_COPY
from seemax.pipeline import records
from seemax.pipeline.orders import Subject, make_order
from seemax.storage.atomic import write_bytes
from seemax.study import handing_on
from seemax.study.config import Study


def write_study(study: Study, subjects: Mapping[str, Subject], locate: Locate) -> str:
    """Write the file, and return its path. Another spelling of the same study changes nothing."""
    meaning = {
        "settings": vars(study.merged.settings),
        "figures": [subjects[name].digest for name in study.in_order],
        "files": handing_on.needed_files(study),
    }
    order = make_order([], [STUDY_COPY], locate, depends_on=meaning)
    [path] = order.outputs
    if not records.current_record(order):
        write_bytes(Path(path), handing_on.as_one_file(study, __version__).encode())
        records.record_done(order, experiments=[])
    return path

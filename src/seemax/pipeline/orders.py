"""An order tells a job which table or figure to make, and from which experiments."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields
from typing import NamedTuple

from seemax.analysis.captions import applied_settings, caption
from seemax.experiment.catalogue import Catalogue, Locate, catalogue_of
from seemax.experiment.definition import Experiment
from seemax.experiment.locations import RECORDS
from seemax.experiment.source import code_digest
from seemax.user_code.digests import digest

_PRESENTING_FOLDERS = (".", "settings", "experiment", "analysis", "kinds")


class Subject(NamedTuple):
    """An experiment as the subject of a table or a figure."""

    experiment: Experiment
    catalogue: Catalogue
    digest: str  # of all that can change what is shown of the experiment, except for its results


@dataclass(frozen=True)
class Order:
    subjects: Sequence[Subject]
    outputs: Sequence[str]
    record: str  # the file that will say what the outputs were made from
    digest: str


def subject_of(experiment: Experiment, path: str, locate: Locate) -> Subject:
    """The experiment with its catalogue and digest.

    The digest covers no absolute path, so a run's folder can be moved.
    """
    catalogue = catalogue_of(experiment, path, locate)
    content = {field.name: getattr(experiment, field.name) for field in fields(experiment)}
    del content["what_was_read"]  # Only the terminal shows it.
    content |= {
        "kind": experiment.kind.name,
        "look": asdict(experiment.look),
        "points": [(p.method.label, p.method.settings, p.references) for p in experiment.points],
        "catalogue": catalogue,
        "caption": caption(experiment),
        "applied_settings": applied_settings(experiment),
    }
    return Subject(experiment, catalogue, digest(content))


def make_order(
    subjects: Sequence[Subject], outputs: Sequence[str], locate: Locate, depends_on: object = None
) -> Order:
    """The order for the `outputs`. A change in `depends_on` also makes them stale."""
    located = [str(locate(path)) for path in outputs]
    record = str(locate(f"{RECORDS}/{outputs[0].replace('/', '--')}.json"))
    subject_digests = [subject.digest for subject in subjects]
    content = [subject_digests, located, code_digest(*_PRESENTING_FOLDERS), depends_on]
    return Order(subjects, located, record, digest(content))

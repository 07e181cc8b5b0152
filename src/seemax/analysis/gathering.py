"""An experiment together with the tidy table of its results."""

import json
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from seemax.analysis import tidy
from seemax.bench import advice
from seemax.bench.scoring import is_outage
from seemax.errors import InputError
from seemax.experiment.catalogue import Catalogue
from seemax.experiment.definition import Experiment
from seemax.experiment.points import BOUND, OPTIMUM, Point
from seemax.model.arrays import Real
from seemax.result import SHARES, Status
from seemax.storage.results import read_notes

# The notes under a figure need these columns, whatever it shows.
_ALWAYS_READ = (
    "status",
    "message",
    "see",
    "see_realised",
    "secrecy_rate",
    "cu_floor_broken_share",
    "pu_floor_broken_share",
)
# A figure of each of these measures needs that further column.
_ALSO_READ = {
    "outage": "secrecy_rate_realised",
    "infeasible_share": "objective",
    "secrecy_rate": "secrecy_rate_realised",  # A note may say what the methods realise.
}
# Each solution file has these attributes.
_NOTED = ("warnings", "fingerprints", "versions", "has_own_beams", "had_estimates")
_SLOW_START = 5  # A job's first call is left out if it took this many times as long as any other.


class Provenance(NamedTuple):
    """What the files of one point say about the jobs that wrote them."""

    warnings: list[str]  # about a user's functions
    has_own_beams: bool
    had_estimates: bool
    versions: list[dict[str, str]]  # of seemax and its libraries, for each different set of them


def _without_slow_starts(seconds: Real, block_size: int) -> Real:
    """The times, with NaN for the first call of a job if that call was slow.

    A user's function may load or compile something in its first call.
    """
    kept = seconds.copy()
    for first in range(0, len(seconds), block_size):
        others = seconds[first + 1 : first + block_size]
        if len(others) and seconds[first] > _SLOW_START * others.max():
            kept[first] = np.nan
    return kept


@dataclass(frozen=True, eq=False)
class Results:
    """An experiment and its tidy table. The methods read the rows of one point."""

    experiment: Experiment
    table: pd.DataFrame  # as from `seemax.load`, but indexed by the number of each row's point
    provenance: Sequence[Provenance]  # one for each point

    @cached_property
    def _row_ranges(self) -> list[slice]:
        """The rows of each point, as a slice. `groupby` would copy the whole table."""
        numbers = np.arange(len(self.experiment.points) + 1)
        borders = self.table.index.searchsorted(numbers)
        return [slice(start, stop) for start, stop in pairwise(borders)]

    @cached_property
    def _columns(self) -> dict[str, np.ndarray]:
        """Views of the table's columns. NumPy slices them faster than pandas does."""
        return {name: np.asarray(column) for name, column in self.table.items()}

    @cached_property
    def _status_counts(self) -> list[Counter[str]]:
        return [Counter(self.cells(point, "status").tolist()) for point in self.experiment.points]

    def cells(self, point: Point, column: str) -> np.ndarray:
        """One column of the point's rows, as it stands in the table."""
        return self._columns[column][self._row_ranges[point.number]]

    def count(self, point: Point) -> int:
        return len(self.cells(point, "status"))

    def count_with(self, point: Point, status: Status) -> int:
        return self._status_counts[point.number][status]

    def has_own_beams(self, point: Point) -> bool:
        return self.provenance[point.number].has_own_beams

    def has_many_values(self, measure: str) -> bool:
        """Whether the measure is a user's, and has a Series in each cell in place of a number."""
        return measure in self.experiment.measures and self._columns[measure].dtype == object

    def count_missing(self, point: Point, measure: str) -> int:
        if self.has_many_values(measure):
            return int(pd.isna(self.cells(point, measure)).sum())
        return int(np.isnan(self.values(point, measure)).sum())

    def values(self, point: Point, measure: str) -> Real:
        """One number for each realisation, in which NaN stands for no value."""
        if measure == "outage":
            rates = self.values(point, "secrecy_rate_realised")
            return np.where(np.isnan(rates), np.nan, is_outage(rates, point.target_rate))
        if measure == "infeasible_share":
            if point.bounded:  # A bound has no objective, but is not infeasible.
                return np.zeros(self.count(point))
            return np.isnan(self.values(point, "objective")).astype(float)
        if self.has_many_values(measure):
            raise InputError(
                f"Experiment '{self.experiment.name}': the measure {measure} returns many values, "
                "so it has no one mean. Draw it with kind: profile, or return one number."
            )
        values = self.cells(point, measure).astype(float, copy=False)
        if measure == "seconds":
            return _without_slow_starts(values, point.case.settings.seeds_per_job)
        return values

    def shown_values(self, point: Point, measure: str) -> Real:
        """The values that a figure shows. A bound on the measure shows its `upper_bound`."""
        return self.values(point, "upper_bound" if point.is_a_bound_on(measure) else measure)

    def existing_values(self, point: Point, measure: str) -> Real:
        """The shown values, without the realisations that have none."""
        values = self.shown_values(point, measure)
        return values[~np.isnan(values)]


def _provenance(entry: dict) -> Provenance:
    """Read the attributes of one point's files. `entry` is the point's entry in the catalogue."""
    warnings, fingerprints, versions = set(), [], set()
    has_own_beams = had_estimates = False
    for file in entry["files"]:
        notes = read_notes(Path(file), _NOTED)
        warnings.update(json.loads(notes["warnings"]))
        fingerprints += notes["fingerprints"].split()
        versions.add(notes["versions"])
        has_own_beams |= bool(notes["has_own_beams"])
        had_estimates |= bool(notes["had_estimates"])
    texts = [*sorted(warnings), *advice.about_repeats(fingerprints)]
    for name, files in entry["measure_files"].items():
        for file in files:
            notes = read_notes(Path(file), ["warnings"])
            texts += (f"in the measure {name}, {text}" for text in json.loads(notes["warnings"]))
    return Provenance(texts, has_own_beams, had_estimates, list(map(json.loads, sorted(versions))))


def _with_its_estimates(point: Point, provenance: Provenance) -> Point:
    """The point, marked if its results show that the method was given channel estimates.

    Planning runs no channel model, so it cannot know whether the model returns estimates.
    """
    if point.case.knows_an_estimate or not provenance.had_estimates:
        return point
    return replace(point, case=replace(point.case, is_given_estimates=True))


def with_one_reference(
    experiment: Experiment, catalogue: Catalogue
) -> tuple[Experiment, Catalogue]:
    """Keep one kind of reference, if the plan had to solve both.

    The optimal powers stay, unless the results show that some method has its own beams. Only the
    upper bound for any transmitter covers such a method.
    """
    if not {OPTIMUM, BOUND} <= {point.reference_kind for point in experiment.points}:
        return experiment, catalogue
    entries = catalogue["points"]
    files = (Path(file) for entry in entries for file in entry["files"])
    has_own_beams = any(read_notes(file, ["has_own_beams"])["has_own_beams"] for file in files)
    unused = OPTIMUM if has_own_beams else BOUND
    kept = [point for point in experiment.points if point.reference_kind != unused]
    kept_entries = [entries[point.number] for point in kept]
    return experiment.with_points(kept), catalogue | {"points": kept_entries}


def gather(experiment: Experiment, catalogue: Catalogue, further: Iterable[str]) -> Results:
    """Read the columns that the figure and its notes need, and the `further` ones."""
    measures = (*experiment.shown_measures, experiment.gain_in)
    columns = [*_ALWAYS_READ, *experiment.kind.further_columns, *further]
    columns += (name for name in measures if name not in SHARES)
    columns += (_ALSO_READ[name] for name in measures if name in _ALSO_READ)
    if any(point.bounded for point in experiment.points):
        columns.append("upper_bound")
    table = tidy.read_table(tidy.sources_of_results(catalogue), experiment.measures, columns)
    provenance = [_provenance(entry) for entry in catalogue["points"]]
    points = map(_with_its_estimates, experiment.points, provenance)
    return Results(experiment.with_points(points), table, provenance)

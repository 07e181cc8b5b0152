"""Stored solutions, gathered by experiment."""

import json
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import numpy as np

from seemax.bench import advice
from seemax.bench.scoring import is_outage
from seemax.experiment.figure_keys import Look, curve_key
from seemax.experiment.points import LIMIT, POWERS
from seemax.model.arrays import Real
from seemax.result import NUMBERS, Status
from seemax.schemes import BOUNDED, FUNCTION, LISTED
from seemax.settings.words import column_words, shown_columns
from seemax.storage import results

_SLOW_START = 5  # times the slowest of the other calls


@dataclass(frozen=True, eq=False)
class Sample:
    """One point of an experiment. Each array in `data` has the realisations on its first axis."""

    scheme: str  # as the experiment lists it
    label: str
    built_in: str | None  # the scheme behind it, or None for a user's function
    engine: str
    value: float
    curve: float | str | None
    is_reference: bool
    references: dict[str, int]
    settings: dict[str, Any]
    own_settings: dict[str, Any]
    from_file: bool
    knows_an_estimate: bool
    is_expected: bool  # its `see` and `secrecy_rate` are not the realised ones
    about_noise: str
    target_rate: float
    files: list[str]
    measure_files: dict[str, list[str]]  # of users' measures, which are in `data` too
    data: dict[str, np.ndarray]
    warnings: list[str]  # about a user's method
    has_own_beams: bool
    versions: list[dict[str, str]]  # of seemax and its libraries, for each of its files

    @property
    def bounded(self) -> str | None:
        """The measure that it limits, if it is a bound."""
        return BOUNDED.get(self.built_in or "")

    @property
    def maximises_the_see(self) -> bool:
        row = LISTED.get(self.built_in or "", FUNCTION)
        return row.objective == "efficiency" and row.eavesdropper != "ignored"

    def count_of(self, status: Status) -> int:
        return int(np.sum(self.data["status"] == status.encode()))

    def shown_for(self, measure: str) -> str:
        """A bound has no allocation. It stands in for what it limits."""
        return "upper_bound" if measure.removesuffix("_realised") == self.bounded else measure

    def values_of(self, measure: str) -> Real:
        """One for each realisation, as a figure shows them. NaN stands for no value."""
        if measure == "outage":
            rates = self.data["secrecy_rate_realised"]
            return np.where(np.isnan(rates), np.nan, is_outage(rates, self.target_rate))
        if measure == "infeasible_share":
            return 1.0 * np.isnan(self.data["objective"]) * (not self.bounded)
        return self.data[self.shown_for(measure)]


@dataclass(frozen=True)
class Measured:
    """An experiment with its results."""

    name: str
    label: str
    kind: str
    setting: str
    curve_setting: str | None
    option_axes: list[str]
    columns: list[str]
    x: str | None
    gain_in: str
    measures: dict[str, str]  # the labels of users' own, by name
    baseline: str | None
    caption: str
    applied_settings: dict[str, str]
    warnings: list[str]
    look: Look
    studys_methods: list[str]
    points: list[Sample]

    @property
    def baselines(self) -> list[Sample]:
        return [p for p in self.points if p.scheme == self.baseline and not p.is_reference]

    @property
    def shown(self) -> list[str]:
        return shown_columns(self.columns, self.x, self.gain_in)

    def words(self, column: str, with_unit: bool = True, is_expected: bool = False) -> str:
        return column_words(column, with_unit, is_expected, self.measures)

    def baseline_for(self, sample: Sample) -> Sample | None:
        """The baseline at the same place. One that does not follow `curves` serves them all."""
        same = [
            p for p in self.baselines if p.value == sample.value and p.curve in (sample.curve, None)
        ]
        return same[0] if same else None

    def label_of(self, sample: Sample) -> str:
        return self.look.legend.get(curve_key(sample.scheme), sample.label)

    @property
    def is_against_the_limit(self) -> bool:
        return any(point.is_reference and point.bounded for point in self.points)

    def reference_for(self, sample: Sample) -> Sample:
        """The optimal powers for its beams, or the limit on any transmitter."""
        place = sample.references[LIMIT if self.is_against_the_limit else POWERS]
        return [point for point in self.points if point.is_reference][place]


def _hold_last(history: Real, iterations: int) -> Real:
    """A run that has stopped keeps its last value. One without a feasible point counts as 0."""
    last = np.maximum(np.sum(~np.isnan(history), axis=1, keepdims=True) - 1, 0)
    return np.nan_to_num(np.take_along_axis(history, np.minimum(np.arange(iterations), last), 1))


def with_one_reference(described: dict[str, Any]) -> dict[str, Any]:
    """Where both kinds were solved, the one that covers all the curves stays."""
    points = described["points"]
    if not {POWERS, LIMIT} <= {point["reference_kind"] for point in points}:
        return described
    notes = (results.read_notes(Path(file)) for point in points for file in point["files"])
    unused = POWERS if any(note["has_own_beams"] for note in notes) else LIMIT
    return described | {"points": [point for point in points if point["reference_kind"] != unused]}


def _gather(files: list[str], with_history: bool) -> dict[str, Any]:
    """The fields of a `Sample` that come from its files."""
    names = ["status", "message", *NUMBERS, *(["history"] if with_history else [])]
    blocks = [results.read(Path(file), names) for file in files]
    if with_history:
        iterations = max(block["history"].shape[1] for block in blocks)
        for block in blocks:
            block["history"] = _hold_last(block["history"], iterations)
    for seconds in (block["seconds"] for block in blocks):
        # A user's function may load or compile something in its first call of a job.
        if len(seconds) > 1 and seconds[0] > _SLOW_START * seconds[1:].max():
            seconds[0] = np.nan
    notes = [results.read_notes(Path(file)) for file in files]
    warnings = sorted({text for note in notes for text in json.loads(note["warnings"])})
    warnings += advice.about_repeats([k for note in notes for k in note["fingerprints"].split()])
    return {
        "data": {name: np.concatenate([block[name] for block in blocks]) for name in names},
        "warnings": warnings,
        "has_own_beams": any(note["has_own_beams"] for note in notes),
        "versions": [json.loads(note["versions"]) for note in notes],
    }


def _add_measure(stored: dict[str, Any], name: str, files: list[str]) -> None:
    """A bound has no files, and so no values."""
    paths = list(map(Path, files))
    blocks = [results.read(path, ["value"])["value"] for path in paths]
    stored["data"][name] = np.concatenate(blocks or [np.full(len(stored["data"]["see"]), np.nan)])
    for path in paths:
        texts = json.loads(results.read_notes(path)["warnings"])
        stored["warnings"] += [f"in the measure {name}, {text}" for text in texts]


def _fields_of(kind: type, described: dict[str, Any]) -> dict[str, Any]:
    return {field.name: described[field.name] for field in fields(kind)}


def load(described: dict[str, Any]) -> Measured:
    """Read the files of an experiment that `pipeline.orders` has described."""
    points = []
    for point in described["points"]:
        stored = _gather(point["files"], with_history=described["kind"] == "convergence")
        for name in described["measures"]:
            _add_measure(stored, name, point["measure_files"].get(name, []))
        points.append(Sample(**_fields_of(Sample, point | stored)))
    built = {"points": points, "look": Look(**described["look"])}
    return Measured(**_fields_of(Measured, described | built))

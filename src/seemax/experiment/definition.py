"""An experiment, after its entry in the config has been checked and expanded."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from seemax.experiment.figure_keys import Look, curve_key
from seemax.experiment.points import BOUND, OPTIMUM, Point
from seemax.result import FOR_ONE_DESIGN, NUMBERS, SHARES, columns_of, measure_of
from seemax.settings.words import column_words, setting_words

if TYPE_CHECKING:
    from seemax.kinds import Kind


@dataclass(frozen=True)
class Experiment:
    name: str
    label: str
    kind: Kind
    setting: str  # the swept setting. Without a sweep it is a budget, and has one value.
    has_a_sweep: bool
    curve_setting: str | None
    option_axes: tuple[str, ...]  # `setting` and `curve_setting`, if they are options
    columns: tuple[str, ...]  # of the summary, one for each panel
    x: str | None  # the column on the horizontal axis, in place of the swept setting
    gain_in: str  # the measure that the column `gain` compares
    measures: dict[str, str]  # the label of each of the user's measures, by its name
    baseline: str | None  # the method that gains are measured against
    look: Look
    points: tuple[Point, ...] = ()
    what_was_read: str = ""  # of its channel file
    warnings: tuple[str, ...] = ()
    studys_methods: tuple[str, ...] = ()  # the methods of all experiments, which share the colours

    def with_points(self, points: Iterable[Point]) -> Experiment:
        numbered = (replace(point, number=number) for number, point in enumerate(points))
        return replace(self, points=tuple(numbered))

    @cached_property
    def listed_points(self) -> list[Point]:
        """The points of the methods under `schemes`, without the references."""
        return [point for point in self.points if not point.is_reference]

    @cached_property
    def answers(self) -> list[Point]:
        """The listed points that have an answer. An upper bound has none."""
        return [point for point in self.listed_points if not point.bounded]

    def differs_at_one_place(self, trait: Callable[[Point], object]) -> bool:
        """Whether two answers that the figure compares differ in the `trait`."""
        traits = defaultdict(set)
        for point in self.answers:
            traits[point.value, point.curve].add(trait(point))
        return any(len(found) > 1 for found in traits.values())

    @cached_property
    def swept_values(self) -> list[float]:
        return sorted({point.value for point in self.points})

    @cached_property
    def curve_values(self) -> list[float | str]:
        curves = (point.curve for point in self.points)
        return list(dict.fromkeys(curve for curve in curves if curve is not None))

    @cached_property
    def baselines(self) -> list[Point]:
        return [point for point in self.listed_points if point.method.name == self.baseline]

    def baseline_for(self, point: Point) -> Point | None:
        """The baseline at the point's place. A baseline without curves serves every curve."""
        for baseline in self.baselines:
            if baseline.value == point.value and baseline.curve in (point.curve, None):
                return baseline
        return None

    @cached_property
    def is_against_the_bound(self) -> bool:
        return any(point.reference_kind == BOUND for point in self.points)

    def reference_for(self, point: Point) -> Point:
        """The optimal powers for the point's beams, or the upper bound for any transmitter."""
        kind = BOUND if self.is_against_the_bound else OPTIMUM
        references = [other for other in self.points if other.reference_kind == kind]
        return references[point.references[kind]]

    @property
    def plotted(self) -> list[str]:
        """The summary's columns that the figure shows, on either axis."""
        return [*self.columns, self.x] if self.x else list(self.columns)

    def measure_behind(self, column: str) -> str:
        """The measure of one realisation that a column of the summary is computed from."""
        for name in self.measures:
            if column in columns_of(name):
                return name
        measure = measure_of(column.removesuffix("_low").removesuffix("_high"))
        if measure == "gain":
            return self.gain_in
        return measure if measure in (*NUMBERS, *SHARES) else "status"  # The others are counts.

    @cached_property
    def shown_measures(self) -> list[str]:
        return list(dict.fromkeys(map(self.measure_behind, self.plotted)))

    def words(self, column: str, with_unit: bool = True, is_expected: bool = False) -> str:
        return column_words(column, with_unit, is_expected, self.measures)

    def setting_words(self, name: str, tex: bool = False) -> str:
        return setting_words(name, name in self.option_axes, tex)

    def label_of(self, point: Point) -> str:
        label = point.method.label
        if point.bounded and point.case.links:
            label += FOR_ONE_DESIGN
        return self.look.legend.get(curve_key(point.method.name), label)

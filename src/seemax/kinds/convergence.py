"""The mean objective at each iteration, with a level line for the optimum or an upper bound."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import chain
from statistics import fmean
from typing import TYPE_CHECKING

from seemax.errors import InputError
from seemax.experiment import references
from seemax.experiment.definition import Experiment
from seemax.experiment.points import Point
from seemax.kinds import Kind
from seemax.result import FOR_ONE_DESIGN
from seemax.settings.declarations import Settings
from seemax.settings.words import column_words

if TYPE_CHECKING:
    from seemax.analysis.figures.charts import Chart, Curve, CurveName
    from seemax.analysis.figures.panels import Canvas
    from seemax.analysis.gathering import Results
    from seemax.model.arrays import Real

_HISTORY_TOLERANCE = 0.01  # A history may end this share away from what its answer scores.


def _histories(results: Results, point: Point, iterations: int) -> Real:
    """The objective of each run at each iteration, axes (iterations, realisations).

    A run that has stopped keeps its last value. A run without a feasible point counts as 0.
    """
    import numpy as np

    histories = [history or (0.0,) for history in results.cells(point, "history")]
    lengths = np.array([len(history) for history in histories])
    # All histories stand end to end in one array, so that NumPy can pick from all of them at once.
    joined = np.fromiter(chain.from_iterable(histories), dtype=float)
    firsts = np.cumsum(lengths) - lengths
    lasts = firsts + lengths - 1
    return np.array([joined[np.minimum(firsts + step, lasts)] for step in range(iterations)])


def _mean_history(point: Point, name: CurveName, histories: Real) -> Curve:
    import numpy as np

    from seemax.analysis.figures.charts import Curve
    from seemax.analysis.statistics import mean_and_ci95

    iterations = np.arange(len(histories), dtype=float)
    means, half_widths = np.array([mean_and_ci95(values) for values in histories]).T
    return Curve(name, [point], iterations, means, half_widths)


def _check_for_a_history(results: Results, point: Point) -> None:
    if point.built_in or any(results.cells(point, "history")):
        return
    experiment = results.experiment
    measure = column_words(references.compared_measure(experiment), with_unit=False)
    raise InputError(
        f"Experiment '{experiment.name}': {point.method.name} returns no history. Return its "
        f"{measure} at iteration 0, 1, ... under the key 'history', or use kind: optimality."
    )


def _level_of(results: Results, curve: Curve) -> Curve | None:
    """The level line for a history, unless its reference says nothing about that history."""
    import numpy as np

    from seemax.analysis.figures.charts import Curve, CurveName

    experiment, point = results.experiment, curve.point
    reference, measure = experiment.reference_for(point), references.compared_measure(experiment)
    if not (point.maximises(measure) or point.built_in == reference.built_in):
        return None
    if reference.bounded:
        words = f"Upper bound on the {column_words(measure, with_unit=False)} of any transmitter"
        values = results.values(reference, "upper_bound")
    else:
        is_searched = references.has_no_proofs(experiment.points)
        words = "The local search" if is_searched else "Optimal powers for these beams"
        values = results.values(reference, "objective")
    key = f"{curve.name.key}_optimum"
    if reference.case.links:
        words, key = words + FOR_ONE_DESIGN, f"{curve.name.key}_default_design"
    if np.isnan(values).all():  # No realisation is feasible.
        return None
    level = np.nan_to_num(values).mean()
    label = f"{words}, {level:.3g}"
    name = CurveName(key, label, label)
    return Curve(name, [point], curve.x, np.full(len(curve.x), level), level_of=curve.name.key)


def _with_levels(results: Results, histories: Sequence[Curve]) -> Iterator[Curve]:
    """The histories, with the level line of each reference after one of them.

    A level line follows the history of the scheme whose problem the reference solves. If the
    figure has no such history, the line follows the first history that it says something about.
    """
    experiment = results.experiment
    reference_of = {curve: experiment.reference_for(curve.point) for curve in histories}
    owners = [curve for curve in histories if curve.point.built_in == reference_of[curve].built_in]
    have_a_line = {reference_of[curve].number for curve in owners}
    for curve in histories:
        yield curve
        reference = reference_of[curve]
        if curve not in owners and reference.number in have_a_line:
            continue
        level = _level_of(results, curve)
        if level:
            have_a_line.add(reference.number)
            yield level


def _remarks_on(results: Results, point: Point) -> Iterator[str]:
    experiment = results.experiment
    measure = references.compared_measure(experiment)
    words = column_words(measure, with_unit=False)
    if point.case.function:
        histories = results.cells(point, "history")
        reported = fmean(history[-1] if history else 0 for history in histories)
        scored = results.values(point, measure).mean()
        if abs(reported - scored) > _HISTORY_TOLERANCE * scored:
            yield (
                f"its history is its own report, and does not end at the {words} that its answer "
                "scores."
            )
    has_other_objective = not (point.is_reference or point.maximises(measure))
    if has_other_objective and any(other.maximises(measure) for other in experiment.points):
        yield f"its objective is not the {words}, so it cannot be read against the other lines."


class Convergence(Kind):
    further_columns = ("history", "objective")

    def default_plot(self, points: Sequence[Point]) -> str:
        return "see"

    def check(self, experiment: Experiment) -> None:
        references.check_comparable(experiment)
        if len(experiment.swept_values) > 1:
            raise InputError(f"kind: {self.name} plots iterations. Use curves in place of sweep.")
        is_about_the_rate = references.compared_measure(experiment) == "secrecy_rate"
        for point in map(references.on_the_local_engine, experiment.points):
            if point.case.engine == "search":
                raise InputError(
                    f"kind: {self.name} plots iterations, and with several cognitive users or "
                    f"antennas {point.method.name} has none. List only your own methods: the "
                    "search is then drawn as a level line."
                )
            if point.case.searches_the_design:
                raise InputError(
                    f"kind: {self.name} plots iterations, and the search for a design keeps none. "
                    f"Remove {point.method.name}, or set design: fixed."
                )
            if point.built_in and point.case.engine != "conic":
                raise InputError(
                    f"kind: {self.name} plots the conic engine's iterations, and "
                    f"{point.method.name} has none. Use kind: optimality to compare it with the "
                    "optimum."
                )
            if is_about_the_rate and not point.maximises("secrecy_rate"):
                raise InputError(
                    f"The history of {point.method.name} is its energy efficiency, and not a "
                    "secrecy rate. List srm or your own function, or remove plot."
                )

    def with_references(self, experiment: Experiment, shared: Settings) -> Experiment:
        kinds = references.possible_kinds(experiment.points)
        return references.with_references(experiment, kinds, shared)

    def subject(self, experiment: Experiment) -> str:
        if references.has_no_proofs(experiment.points):
            return "The mean objective at each iteration, and that of the search, which is no bound"
        return "The mean objective at each outer iteration, and the optimum or an upper bound"

    def chart(self, results: Results) -> Chart:
        from seemax.analysis.figures import curves
        from seemax.analysis.figures.charts import Chart, Panel, XAxis

        experiment = results.experiment
        means, lowest = [], 0.0
        longest = max(map(len, results.table["history"].tolist()))
        iterations = max(longest, 1) + 1  # The last one shows that every run has ended.
        for [point], settings in curves.lines(results):
            if point.built_in:
                settings = settings | {"start": point.case.settings.start}
            _check_for_a_history(results, point)
            histories = _histories(results, point, iterations)
            name = curves.name_of(results, [point], settings)
            means.append(_mean_history(point, name, histories))
            lowest = min(lowest, curves.lowest_possible(histories))

        points, measure = experiment.listed_points, references.compared_measure(experiment)
        have_one_objective = all(point.maximises(measure) for point in points)
        column = f"{measure}_mean" if have_one_objective else "objective_mean"
        y_label = curves.axis_label(experiment, column)
        panel = Panel(column, y_label, list(_with_levels(results, means)), lowest)
        x_label = "Outer iteration" if all(point.built_in for point in points) else "Iteration"
        return Chart(results, XAxis("iteration", x_label, x_label), [panel])

    def notes(self, results: Results) -> Iterable[str]:
        from seemax.analysis import phrases

        return phrases.about_each_method(results.experiment, partial(_remarks_on, results))

    def draw(self, chart: Chart) -> Canvas:
        from matplotlib.ticker import MaxNLocator

        canvas = super().draw(chart)
        if chart.experiment.look.xscale != "log":
            canvas.axes[-1].xaxis.set_major_locator(MaxNLocator(integer=True))
        return canvas

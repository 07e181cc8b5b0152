"""How far each method falls short of an upper bound, in percent."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING

from seemax.errors import InputError
from seemax.experiment import references
from seemax.experiment.definition import Experiment
from seemax.experiment.figure_keys import Look
from seemax.experiment.points import BOUND, Point
from seemax.kinds.sweep import Sweep
from seemax.settings.declarations import Settings
from seemax.settings.words import column_words

if TYPE_CHECKING:
    from seemax.analysis.averages import Average
    from seemax.analysis.figures.charts import Chart
    from seemax.analysis.figures.panels import Canvas
    from seemax.analysis.gathering import Results
    from seemax.model.arrays import Real

_ZERO_BOUND = 1e-7  # No share of a smaller bound means anything.
_ROOM_BELOW = 0.7  # A log axis reaches down to this share of the least value, or further.


def _bounds(results: Results, point: Point) -> Real:
    """The point's upper bound in each realisation. An infeasible realisation counts as 0."""
    import numpy as np

    return np.nan_to_num(results.values(results.experiment.reference_for(point), "upper_bound"))


def _shortfall_percent(results: Results, point: Point) -> Average:
    """100 * (1 - the point's mean / the mean of its upper bound).

    The optimum lies below the upper bound, so the shortfall from the optimum can only be smaller.
    """
    import numpy as np

    from seemax.analysis.averages import Average
    from seemax.analysis.statistics import relative_difference

    experiment, bounds = results.experiment, _bounds(results, point)
    if abs(bounds.mean()) < _ZERO_BOUND:
        return Average(np.nan)
    faces_its_own_problem = point.built_in == experiment.reference_for(point).built_in
    realised = f"{references.compared_measure(experiment)}_realised"
    measure = "objective" if faces_its_own_problem else realised
    reached = np.nan_to_num(results.values(point, measure))
    change, half_width = relative_difference(reached, bounds)
    return Average(-100 * change, 100 * half_width)


def _axis_label(experiment: Experiment) -> str:
    measure = references.compared_measure(experiment)
    if experiment.is_against_the_bound:
        realised = column_words(f"{measure}_realised", with_unit=False)
        return f"Shortfall of the {realised} from the upper bound for any transmitter (%)"
    # For the SEE, each built-in scheme has its own objective, so the label names none.
    of_what = " of the secrecy rate" if measure == "secrecy_rate" else ""
    return f"Shortfall{of_what} from the optimal powers for these beams (%)"


def _remarks_on(results: Results, point: Point) -> Iterator[str]:
    experiment = results.experiment
    if point.is_reference:
        return
    reference = experiment.reference_for(point)
    if point.case.row.eavesdropper == "statistical" and not reference.case.is_expected:
        yield "the bound knows the eavesdropper's true channels, so this scheme cannot reach it."
    if reference.case.knows_an_estimate:  # A channel model has returned estimates.
        yield "its bound is on the estimates, and not on the true channels. See capacity_bound."
    is_about_the_see = references.compared_measure(experiment) == "see"
    if point.built_in == "srm" and reference.bounded and is_about_the_see:
        yield "it maximises the rate, but this shortfall is in the SEE. See plot: secrecy_rate."
    if abs(_bounds(results, point).mean()) < _ZERO_BOUND:
        yield f"its bound is 0 at {point.value:g}, so no shortfall in percent is given there."


class Optimality(Sweep):
    horizontal_keys = ("xlim", "xscale")
    further_columns = ("objective", "upper_bound", "secrecy_rate_realised")

    def default_plot(self, points: Sequence[Point]) -> str:
        return "see"

    def check(self, experiment: Experiment) -> None:
        super().check(experiment)
        if any(point.case.links for point in experiment.points):
            raise InputError(
                f"kind: {self.name} needs a bound, and with links a bound holds for the default "
                "design alone. To compare with a scheme that has design: search, name that scheme "
                "under baseline."
            )
        if references.has_no_proofs(experiment.points):
            raise InputError(
                f"kind: {self.name} needs a bound, and seemax has none for several cognitive users "
                "or antennas. To compare with the search, replace it by baseline: icsi_seem."
            )
        references.check_comparable(experiment)

    def with_references(self, experiment: Experiment, shared: Settings) -> Experiment:
        """All curves get the upper bound for any transmitter, if no one optimum suits them all.

        Shortfalls from different optima, or on a channel estimate, would rank the curves wrongly.
        """
        cases = [point.case for point in experiment.points]
        beams = {(case.settings.beams, case.settings.an_beam) for case in cases}
        if len(beams) > 1 or any(case.knows_an_estimate for case in cases):
            return references.with_references(experiment, [BOUND], shared)
        kinds = references.possible_kinds(experiment.points)
        return references.with_references(experiment, kinds, shared)

    def plotted_in_words(self, experiment: Experiment) -> str:
        return "The shortfall from a bound (named on the axis)"

    def shows_expectations(self, experiment: Experiment) -> bool:
        is_about_the_see = references.compared_measure(experiment) == "see"
        return is_about_the_see and not experiment.is_against_the_bound

    def axis_names_the_measure(self, look: Look) -> bool:
        return False

    def chart(self, results: Results) -> Chart:
        from seemax.analysis.figures import curves
        from seemax.analysis.figures.charts import Chart, Panel

        experiment = results.experiment
        shortfalls = curves.along_the_sweep(results, partial(_shortfall_percent, results))
        label = _axis_label(experiment)
        panel = Panel("shortfall_percent", label, curves.centred(shortfalls), may_span_decades=True)
        return Chart(results, curves.swept_axis(experiment), [panel])

    def notes(self, results: Results) -> Iterator[str]:
        from seemax.analysis import phrases

        experiment = results.experiment
        yield from phrases.about_each_method(experiment, partial(_remarks_on, results))
        if experiment.differs_at_one_place(lambda p: experiment.reference_for(p).case.folder):
            yield "The methods face different bounds, so their shortfalls do not rank them."

    def draw(self, chart: Chart) -> Canvas:
        """A log axis that seemax has chosen runs from a power of ten to 100%."""
        from matplotlib.ticker import FuncFormatter

        from seemax.analysis.figures.axes import plain, set_range

        canvas, look = super().draw(chart), chart.experiment.look
        [axes], [panel] = canvas.axes, chart.panels
        if axes.get_yscale() == "log" and not look.yscale[0]:
            values = [value for curve in panel.curves for value in curve.y if math.isfinite(value)]
            bottom = 10.0 ** math.floor(math.log10(_ROOM_BELOW * min(values)))
            axes.set_ylim(bottom, max(100, *values))
            axes.yaxis.set_major_formatter(FuncFormatter(plain))
            set_range(axes.set_ylim, look.ylim[0])
        return canvas

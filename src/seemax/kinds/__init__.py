"""The kinds of figure. Each other file in this folder is one kind, and has that kind's name.

    the tidy table -> chart -> draw, csv_columns and table -> PDF, CSV, LaTeX and the page

Read the class `Kind` below first, then sweep.py, which is the default kind. heatmap.py and
optimality.py build on sweep.py. cdf.py, violin.py, profile.py and convergence.py each stand alone.

A run is planned without NumPy, and planning reads these files. So each method that works on results
imports the libraries that it needs itself.
"""

from __future__ import annotations

import importlib
import pkgutil
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from seemax.errors import InputError
from seemax.experiment.definition import Experiment
from seemax.experiment.figure_keys import Look
from seemax.experiment.points import Point
from seemax.result import NUMBERS
from seemax.settings.declarations import Settings
from seemax.settings.words import is_on_knowledge

if TYPE_CHECKING:
    from seemax.analysis.figures.charts import Chart
    from seemax.analysis.figures.panels import Canvas
    from seemax.analysis.gathering import Results
    from seemax.analysis.tables import Table
    from seemax.model.arrays import Real

DEFAULT = "sweep"
HORIZONTAL_KEYS = ("x", "xlim", "xscale")  # A kind may refuse these keys, and no others.


@dataclass(frozen=True)
class Kind(ABC):
    """A kind must have `subject` and `chart`. The other methods suit lines with 95% bands."""

    name: str

    horizontal_keys: ClassVar[tuple[str, ...]] = ("xlim", "xscale")
    # Whether `curves` is the vertical axis. Every method then has each of its values.
    is_a_grid: ClassVar[bool] = False
    element: ClassVar[str] = "mean"  # as in the caption's "Each mean has 100 realisations"
    further_columns: ClassVar[tuple[str, ...]] = ()  # of the tidy table, beside the plotted ones

    # Planning

    def default_plot(self, points: Sequence[Point]) -> str:
        """The measure to plot if the experiment names none.

        The expected SEE would mislead where a scheme's assumptions can be wrong.
        """
        cases = (point.case for point in points)
        may_be_wrong = any(case.use.from_file or case.settings.departs_from_paper for case in cases)
        return "see_realised" if may_be_wrong else "see"

    def check(self, experiment: Experiment) -> None:  # noqa: B027  There may be nothing to check.
        """Raise an InputError if the experiment cannot be drawn as this kind."""

    def with_references(self, experiment: Experiment, shared: Settings) -> Experiment:
        """Add the points that the curves are compared with. `shared` has the common settings."""
        return experiment

    @abstractmethod
    def subject(self, experiment: Experiment) -> str:
        """The caption's first sentence, without its full stop."""

    def how_to_read(self, experiment: Experiment) -> Iterable[str]:
        """Further sentences of the caption."""
        return ["Bands are 95% intervals."] if experiment.look.bands else []

    def shows_expectations(self, experiment: Experiment) -> bool:
        """Whether a method that lacks the true channels shows what it expects, not what it gets."""
        return is_on_knowledge(experiment.shown_measures)

    def axis_names_the_measure(self, look: Look) -> bool:
        """Whether seemax writes the measure's name on an axis, and so can add "expected" there."""
        return not any(look.ylabel)

    # Showing

    @abstractmethod
    def chart(self, results: Results) -> Chart:
        """The curves, from the tidy table."""

    def notes(self, results: Results) -> Iterable[str]:
        """Sentences that change how a figure of this kind is read."""
        return []

    def out_of_sight(self, chart: Chart) -> Iterable[str]:
        """Sentences that name what the axes cannot show."""
        from seemax.analysis.figures import sight

        return sight.about_both_axes(chart)

    def draw(self, chart: Chart) -> Canvas:
        """Draw the curves. The caller adds the horizontal label and range, legend and notes."""
        from seemax.analysis.figures import lines

        return lines.draw(chart)

    def csv_columns(self, chart: Chart) -> dict[str, Real]:
        """The columns of the figure's CSV file, by their headings."""
        from seemax.analysis.figures import charts

        return charts.columns_by_x(chart.x_axis.key, chart.tabulated)

    def table(self, chart: Chart) -> Table:
        """The figure's numbers as a table, for the page and for LaTeX."""
        from seemax.analysis import tables

        return tables.of_chart(chart)


def names() -> list[str]:
    return [module.name for module in pkgutil.iter_modules(__path__)]


def named(name: str) -> Kind:
    """The kind of this name. The file my_kind.py has the class MyKind."""
    module = importlib.import_module(f"{__name__}.{name}")
    class_name = name.title().replace("_", "")
    return getattr(module, class_name)(name)


def the_one_measure(experiment: Experiment) -> str:
    """What `plot` names, for a kind that shows single realisations and not their mean."""
    means = [(f"{measure}_mean",) for measure in (*NUMBERS, *experiment.measures)]
    if experiment.columns not in means:
        raise InputError(
            f"kind: {experiment.kind.name} plots one measure of a realisation, such as see or "
            "an_share."
        )
    return experiment.shown_measures[0]


def plotted_values(results: Results, point: Point) -> Real:
    """The point's values of the plotted measure, without the realisations that have none."""
    return results.existing_values(point, the_one_measure(results.experiment))


def distribution_in_words(experiment: Experiment) -> str:
    measure = experiment.words(the_one_measure(experiment), with_unit=False)
    return f"The distribution of the {measure} over the realisations"

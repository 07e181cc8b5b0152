"""Whatever the kind, a figure says what its numbers and its axes leave out."""

import numpy as np
import pytest

from seemax.analysis import summary
from seemax.analysis.captions import caption

from made_up import BUDGETS, as_html, legend_of, own

GRID = {"kind": "heatmap", "curves": {"ed_antennas": [1]}}


def make_infeasible(point, count):
    point.data["status"][:count] = "infeasible"
    for name in ("cbs_power_w", "objective"):
        point.data[name][:count] = np.nan


@pytest.mark.parametrize(
    "entry",
    [
        {"plot": "cbs_power_w"},
        {"plot": ["steps", "cbs_power_w_ci95"]},
        {"plot": "steps", "x": "cbs_power_w"},
        {"plot": "gain", "gain_in": "cbs_power_w", "baseline": "srm"},
        {"plot": "cbs_power_w", "kind": "cdf"},
        {"plot": "cbs_power_w", "kind": "violin"},
        {"plot": "cbs_power_w", **GRID},
    ],
)
def test_a_mean_over_the_feasible_realisations_alone_says_so(entry):
    experiment = own(schemes="srm", **BUDGETS, **entry)
    make_infeasible(experiment.points[1], 60)
    text = " ".join(experiment.notes())
    assert "over the 40 feasible of 100 realisations for SRM" in text
    assert text.endswith(" at 30.")
    assert "count as" not in text
    assert "up to 100 realisations" in caption(experiment.experiment)


def test_the_see_counts_failures_as_zero_and_leaves_none_out():
    experiment = own(schemes="srm", **BUDGETS)
    make_infeasible(experiment.points[1], 60)
    [note] = experiment.notes()
    assert note.endswith("They count as SEE 0.")
    assert "Each mean has 100 realisations" in caption(experiment.experiment)


def test_a_gain_loses_the_realisations_that_only_its_baseline_lacks():
    entry = {"schemes": "eem", "baseline": "srm", "gain_in": "cbs_power_w"}
    for plot in ("gain", "see"):  # Without a figure of the gain, the page still has its table.
        experiment = own(plot=plot, **entry)
        make_infeasible(experiment.points[1], 30)
        assert "gain is over 70 of 100 realisations for EEM" in as_html([experiment])


def test_a_slow_first_call_is_left_out_of_the_time_and_noted():
    experiment = own(schemes="srm", plot="seconds", set={"seeds_per_job": 50})
    seconds = experiment.points[0].data["seconds"]
    seconds[50] *= 100
    assert experiment.csv()["srm"] == pytest.approx([np.delete(seconds, 50).mean()])
    assert "over 99 of 100 realisations" in experiment.notes()[0]


def test_a_baseline_that_is_not_positive_gives_no_percentage():
    entry = {"schemes": "eem", "baseline": "srm", "gain_in": "level_db", "plot": "gain"}
    experiment = own(measures=["level_db"], **entry, **BUDGETS)
    experiment.points[3].data["level_db"] *= -1
    assert list(np.isnan(experiment.csv()["eem"])) == [True, False, False]
    assert "is not positive at 1 of 3 points" in experiment.notes()[0]
    heading, first, *_ = (row.split(",") for row in summary.as_csv([experiment.results()]).split())
    assert first[heading.index("gain")] == ""


@pytest.mark.parametrize(
    "entry",
    [
        {"x": "an_share"},
        {"plot": "an_share"},
        {"plot": "an_share", "sweep": None},
        {"plot": "an_share", "kind": "cdf"},
        {"plot": "an_share", "kind": "violin"},
        {"plot": "an_share", **GRID},
    ],
)
def test_the_legend_the_table_and_the_note_agree_on_a_curve_without_points(entry):
    experiment = own(schemes=["srm", "capacity_bound"], **BUDGETS | entry)
    for point in experiment.points:
        point.data["an_share"] *= np.nan if point.scheme == "capacity_bound" else 1
    figure, tabular = experiment.draw(), experiment.render(".tex").partition(b"\\bottomrule")[0]
    names = " ".join([*legend_of(figure), *(axes.get_title() for axes in figure.axes)])
    numbers = as_html([experiment]).partition("The numbers")[2]
    for text in (names, tabular.decode(), numbers):
        assert ("SRM" in text, "Upper bound" in text) == (True, False)
    assert experiment.notes() == [
        "Upper bound for any beams: it bounds only the SEE, and so is not drawn."
    ]


@pytest.mark.parametrize(
    ("entry", "ending"),
    [
        ({"x": "an_share", "xscale": "log"}, "is not above 0: SRM at 20."),
        ({"plot": "an_share", "yscale": "log"}, "is not above 0: SRM at 20."),
        ({"plot": "an_share", "yscale": "log", "sweep": None}, "is not above 0: SRM at 40."),
        ({"kind": "convergence", "yscale": "log", "sweep": None}, "grid start at 0."),
        ({"kind": "convergence", "xscale": "log", "sweep": None}, "grid start at 0."),
        (
            {"kind": "cdf", "plot": "an_share", "xscale": "log", "sweep": None},
            "100 of 100 for SRM.",
        ),
        ({"kind": "violin", "plot": "an_share", "yscale": "log"}, "100 of 300 for SRM."),
        ({"plot": "an_share", "ylim": [0.01, None]}, "outside ylim: SRM at 20."),
        ({"xlim": [35, 10]}, "outside xlim: SRM at 45."),
        ({"xlim": [None, 35], **GRID}, "outside xlim: the cells at 45."),
        (
            {"kind": "convergence", "ylim": [0, 0.2], "sweep": None},
            "all of Optimal powers for these beams, 0.233.",
        ),
    ],
)
def test_what_an_axis_cannot_show_is_noted(entry, ending):
    experiment = own(schemes="srm", **BUDGETS | entry)
    experiment.points[0].data["an_share"] *= 0
    [note] = experiment.notes()
    assert note.endswith(ending)
    assert experiment.render(".png").startswith(b"\x89PNG")


@pytest.mark.filterwarnings("error::UserWarning")
def test_a_log_axis_on_which_every_point_is_zero():
    experiment = own(schemes="srm", x="outage", xscale="log", **BUDGETS)
    assert "no outage in 100 draws: SRM at 20, 30 and 45" in experiment.notes()[0]
    assert experiment.render(".png").startswith(b"\x89PNG")


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("size", [1e-200, 1e200, 1e300])
def test_a_measure_of_any_size_has_its_interval_on_the_page(size):
    experiment = own(measures=["odd"], schemes="eem", plot="odd", baseline="eem", gain_in="odd")
    experiment.points[0].data["odd"] = size * np.tile([2.0, 4.0], 50)
    assert f"<td>(3.00 ± 0.20)e{round(np.log10(size))}</td>" in as_html([experiment])
    assert experiment.render(".png").startswith(b"\x89PNG")

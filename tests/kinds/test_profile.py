import numpy as np
import pandas as pd
import pytest

from seemax import InputError
from seemax.analysis import summary

from made_up import BUDGETS, COUNT, band, half_width, legend_of, own

ANGLES = pd.Index([30.0, -30.0, 0.0], name="Angle")
VALUES = np.random.default_rng(0).gamma(2, size=(COUNT, len(ANGLES)))


def with_patterns(**entry):
    typed = {"kind": "profile", "schemes": ["srm"], "plot": "pattern"} | entry
    experiment = own(measures=["pattern", "other"], **typed)
    for point in experiment.points:
        point.data["pattern"] = np.full(COUNT, np.nan, object)
        for number, row in enumerate(point.value * VALUES):
            point.data["pattern"][number] = pd.Series(row, ANGLES)
    return experiment


def test_it_draws_the_mean_and_its_band_at_each_position():
    experiment = with_patterns(**BUDGETS)
    figure, table = experiment.draw(), experiment.csv()
    [axes], rising = figure.axes, 30 * VALUES[:, [1, 2, 0]]
    mean, width = rising.mean(axis=0), half_width(rising)
    assert next(iter(table)) == "position"
    assert list(table["position"]) == list(axes.lines[1].get_xdata()) == [-30, 0, 30]
    assert table["srm_cbs_power_dbm_30"] == pytest.approx(mean) == axes.lines[1].get_ydata()
    assert table["srm_cbs_power_dbm_30_ci95"] == pytest.approx(width)
    assert (
        pytest.approx(np.array([mean - width, mean + width]))
        == band(axes.collections[1], [-30, 0, 30]).T
    )
    assert (axes.get_xlabel(), len(legend_of(figure)), experiment.notes()) == ("Angle", 3, [])


def test_a_mean_over_fewer_realisations_is_noted():
    experiment = with_patterns()
    cells = experiment.points[0].data["pattern"]
    cells[:10] = np.nan
    cells[10] = pd.Series([7.0, np.nan], [5.0, 0.0])
    table = experiment.csv()
    assert list(table["position"]) == [-30, 0, 5, 30]
    assert table["srm"][1:3] == pytest.approx([40 * VALUES[11:, 2].mean(), 7])
    of_all, of_some = experiment.notes()
    assert "10 of 100 results have no value of Pattern" in of_all
    assert "as few as 1 of 100 for SRM at -30, 0, 5 and 30" in of_some


def test_the_summary_leaves_it_out_and_keeps_the_other_measures():
    heading = summary.as_csv([with_patterns().results()]).splitlines()[0]
    assert ("pattern" in heading, "other_mean" in heading) == (False, True)


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"plot": None}, "needs 'plot: NAME'"),
        ({"plot": "see"}, "needs 'plot: NAME'"),
        ({"plot": "other"}, "other returns one number"),
        ({"kind": "sweep"}, "pattern returns many values.*kind: profile"),
        ({"kind": "violin"}, "pattern returns many values.*kind: profile"),
    ],
)
def test_the_wrong_sort_of_measure_is_explained(entry, message):
    with pytest.raises(InputError, match=message):
        with_patterns(**entry).draw()

import numpy as np
import pytest
from matplotlib.collections import PolyCollection
from scipy import stats

from seemax import InputError

from made_up import BUDGETS, legend_of, own


def outlines(figure):
    areas = (one for one in figure.axes[0].collections if isinstance(one, PolyCollection))
    return [area.get_paths()[0].vertices for area in areas]


def test_each_point_has_a_violin_with_its_density_at_its_place():
    experiment = own(kind="violin", schemes=["srm", "eem"], **BUDGETS)
    experiment.points[1].data["see"] **= 4
    figure = experiment.draw()
    middles = []
    for point, outline in zip(experiment.points, outlines(figure), strict=True):
        values, (x, y) = point.data["see"], outline.T
        assert (y.min(), y.max()) == pytest.approx((values.min(), values.max()))
        middles.append((x.min() + x.max()) / 2)
        reach, density = abs(x - middles[-1]), stats.gaussian_kde(values)(y)
        assert reach / reach.max() == pytest.approx(density / density.max(), abs=1e-6)
    assert middles == pytest.approx([-0.2, 0.8, 1.8, 0.2, 1.2, 2.2])
    assert [label.get_text() for label in figure.axes[0].get_xticklabels()] == ["20", "30", "45"]
    assert (legend_of(figure), figure.axes[0].get_ylabel()) == (["SRM", "EEM"], "SEE (bit/Hz/J)")


def test_the_csv_has_the_five_numbers_and_the_dots_are_its_medians():
    experiment = own(kind="violin", schemes=["srm"], plot="an_share", **BUDGETS)
    experiment.points[2].data["an_share"][:49] = np.nan
    table, values = experiment.csv(), np.sort(experiment.points[2].data["an_share"][49:])
    five = [table[f"srm_{part}"][2] for part in ("min", "q1", "median", "q3", "max")]
    quartiles = values[12:14].mean(), values[25], values[37:39].mean()
    assert five == pytest.approx([values[0], *quartiles, values[-1]])
    assert experiment.draw().axes[0].lines[-1].get_ydata() == pytest.approx(table["srm_median"])
    assert "the violin is over 51 of 100 realisations for SRM at 45" in experiment.notes()[0]


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("scale", [None, "log"])
@pytest.mark.parametrize("size", [1e-200, 1e200])
def test_values_of_any_size(size, scale):
    experiment = own(kind="violin", schemes=["srm"], yscale=scale)
    experiment.points[0].data["see"] *= size
    [outline] = outlines(experiment.draw())
    assert outline[:, 1].max() / experiment.points[0].data["see"].max() == pytest.approx(1)
    assert experiment.render(".eps").startswith(b"%!PS")


def test_values_that_differ_only_by_round_off():
    experiment = own(kind="violin", schemes=["srm", "eem"])
    experiment.points[0].data["see"] = 1 + 2e-16 * (np.arange(100) % 2)
    experiment.points[1].data["see"][:] = 0
    assert experiment.render(".png").startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"plot": ["see", "an_share"]}, "one measure"),
        ({"plot": "outage"}, "one measure"),
        ({"xscale": "log"}, "Remove xscale"),
    ],
)
def test_what_it_cannot_draw_is_refused(entry, message):
    with pytest.raises(InputError, match=f"kind: violin .*{message}"):
        own(kind="violin", schemes=["srm"], **entry)

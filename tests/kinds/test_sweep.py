"""Bars, and what bands can reach. `analysis/figures/test_drawing.py` has the paper's sweeps."""

import numpy as np
import pytest

from made_up import BUDGETS, COUNT, FUNCTION, band, half_width, legend_of, own


def test_an_experiment_without_a_sweep_has_bars_with_intervals():
    experiment = own(schemes=["srm", "equal", "capacity_bound"])
    figure = experiment.draw()
    [axes] = figure.axes
    measures = "see", "see", "upper_bound"
    samples = [point.data[name] for point, name in zip(experiment.points, measures, strict=True)]
    for values, bar, error_bar in zip(samples, axes.patches, axes.collections, strict=True):
        [[(x, low), (_, high)]] = error_bar.get_segments()
        assert (bar.get_y(), bar.get_height()) == (0, pytest.approx(values.mean()))
        assert x == pytest.approx(bar.get_center()[0])
        assert (high - low) / 2 == pytest.approx(half_width(values))
    assert len({(bar.get_hatch(), bar.get_edgecolor()) for bar in axes.patches}) == 3
    assert legend_of(figure) == ["SRM", "Equal allocation", "Upper bound for any beams"]
    assert list(experiment.csv())[:3] == ["cbs_power_dbm", "srm", "srm_ci95"]


@pytest.mark.parametrize(
    ("entry", "has_bars"),
    [
        ({"kind": "optimality"}, True),
        ({"sweep": {"rice_k": [1]}}, False),
        ({"x": "see"}, False),
        ({"xlim": [40, 41]}, False),
    ],
)
def test_which_experiments_have_bars(entry, has_bars):
    assert bool(own(schemes=["srm"], **entry).draw().axes[0].patches) == has_bars


@pytest.mark.parametrize(
    ("measure", "usual", "rare", "ends"),
    [
        ("cbs_power_w", 0, 50, (0, 1.492)),
        ("own_power", 0, 50, (0, 1.492)),
        ("own_power", -1e-9, 50, (-0.492, 1.492)),
        ("an_share", 1, 0.5, (0.985, 1)),
        ("own_share", 1, 0.5, (0.985, 1.005)),
    ],
)
def test_a_band_stays_within_what_the_measure_can_be(measure, usual, rare, ends):
    experiment = own(measures=["own_power", "own_share"], schemes="srm", plot=measure, **BUDGETS)
    experiment.points[0].data[measure] = np.where(np.arange(COUNT) > 0, usual, rare)
    [drawn] = band(experiment.draw().axes[0].collections[0], [20])
    assert drawn == pytest.approx(ends, abs=1e-3)


def test_a_measure_that_is_only_called_a_share_stays_in_sight():
    experiment = own(measures=["own_share"], schemes="srm", plot="own_share", **BUDGETS)
    experiment.points[0].data["own_share"] += 3
    assert experiment.draw().axes[0].get_ylim()[1] > 3


def test_curves_whose_names_differ_only_in_punctuation_stay_apart():
    methods = {"mine": {"function": FUNCTION, "options": {"rule": "a"}}}
    experiment = own(methods, schemes="mine", curves={"rule": ["a<b", "a>b"]}, **BUDGETS)
    assert list(experiment.csv())[1::2] == ["mine_rule_a_b", "mine_rule_a_b.2"]
    assert len({line.get_color() for line in experiment.draw().axes[0].lines}) == 2

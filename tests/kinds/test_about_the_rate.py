"""`optimality` and `convergence` with `plot: secrecy_rate`."""

import numpy as np
import pytest

from seemax import InputError

from made_up import FUNCTION, legend_of, own

METHODS = {"mine": FUNCTION}
RATE = {"plot": "secrecy_rate"}


def references(experiment):
    return [point.case.scheme for point in experiment.experiment.points if point.is_reference]


@pytest.mark.parametrize("kind", ["optimality", "convergence"])
def test_the_references_are_those_of_the_rate(kind):
    assert references(own(kind=kind, schemes="srm", **RATE)) == ["srm"]
    assert references(own(METHODS, kind=kind, schemes="mine", **RATE)) == ["srm", "rate_bound"]
    searched = own(METHODS, kind=kind, schemes="mine", set={"beams": "secrecy"}, **RATE)
    assert references(searched) == ["rate_bound"]
    with pytest.raises(InputError, match="one of see and secrecy_rate"):
        own(kind=kind, schemes="srm", plot="an_share")


@pytest.mark.parametrize("chosen", [{}, {"ed_csi_error": 0.1}])
def test_the_shortfall_is_in_the_realised_rate(chosen):
    experiment = own(kind="optimality", schemes="icsi_seem", set=chosen, **RATE)
    method, reference = experiment.points
    assert references(experiment) == ["rate_bound" if chosen else "srm"]
    method.data["secrecy_rate_realised"] = 0.75 * reference.data["upper_bound"]
    assert experiment.csv()["icsi_seem"] == pytest.approx([25])
    assert "secrecy rate" in experiment.draw().axes[0].get_ylabel().replace("\n", " ")
    assert any("no method without them can" in note for note in experiment.notes()) == bool(chosen)


def test_a_history_is_a_rate():
    chosen = {"beams": "secrecy"}
    experiment = own(METHODS, kind="convergence", schemes="mine", set=chosen, **RATE)
    method, bound = experiment.points
    method.data["secrecy_rate"] *= 7
    assert "does not end at the secrecy rate" in experiment.notes()[0]
    method.data["history"] = [(0, rate) for rate in method.data["secrecy_rate"]]
    figure = experiment.draw()
    assert experiment.notes() == []
    assert figure.axes[0].get_ylabel() == "Mean secrecy rate (bit/s/Hz)"
    assert legend_of(figure)[1].startswith("Upper bound on the secrecy rate of any transmitter")
    assert experiment.csv()["mine_optimum"] == pytest.approx(bound.data["upper_bound"].mean())


def test_a_history_of_the_see_is_not_drawn_as_a_rate():
    with pytest.raises(InputError, match="history of icsi_seem is its energy efficiency"):
        own(kind="convergence", schemes=["srm", "icsi_seem"], **RATE)


def test_a_bound_of_zero_gives_no_shortfall_and_a_note():
    experiment = own(kind="optimality", schemes="srm", sweep={"rice_k": [0, 1]}, **RATE)
    experiment.points[2].data["upper_bound"] *= 0
    assert list(np.isnan(experiment.csv()["srm"])) == [True, False]
    assert "bound is 0 at 0" in experiment.notes()[0]

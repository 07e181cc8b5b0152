"""A repair must never cause the violation that it then punishes."""

import cvxpy as cp
import numpy as np
import pytest

import seemax

import oracle

LINKS = {"h_pp": 0, "h_pc": 0, "h_pe": 0, "h_cc": [[[1, 0]]], "h_cp": [[[0.1, 1]]], "h_ce": 0}


def scored(answer, links=LINKS, **settings):
    return seemax.evaluate(links, answer, noise_power_w=1, **settings)[0]


@pytest.mark.parametrize(
    "answer",
    [
        {"q_s": np.diag([1.002, -2e-5])},
        {"p_s": [1.002], "p_z": [-2e-5], "v_z": [[0, 1]]},
    ],
)
def test_an_answer_that_keeps_the_interference_limit_is_scaled_back_to_it(answer):
    result = scored(answer, pu_interference_limit_db=-20)
    assert (result.status, result.see) == ("feasible", pytest.approx(1 / 11))
    assert "repaired" in result.message
    assert scored(answer, pu_interference_limit_db=-20.01).status == "invalid"


@pytest.mark.parametrize(
    ("answer", "rate"),
    [
        ({"p_s": [10.009]}, np.log2(11.009)),
        ({"q_s": np.diag([3, -0.005])}, np.log2(4 / 0.995)),
    ],
)
def test_a_minimum_rate_is_judged_before_the_repair(answer, rate):
    links = LINKS | {"h_ce": [[[[0, 1]]]]}
    kept, broken = (scored(answer, links, cu_min_rate=rate + more) for more in (0, 1e-5))
    assert (kept.status, broken.status) == ("feasible", "floor_broken")
    assert "only through the repair" in kept.message
    assert kept.secrecy_rate < rate - 1e-4  # The score is still that of what can be sent.


def test_before_the_repair_the_strongest_eavesdropper_counts():
    """The first hears nothing. The second takes 1 of the user's 2 bit/s/Hz."""
    links = LINKS | {"h_ce": [[[[0, 0], [3**-0.5, 0]]]]}
    kept, broken = (
        scored({"p_s": [3]}, links, eavesdroppers=2, cu_min_rate=rate) for rate in (1, 1.5)
    )
    assert (kept.status, broken.status) == ("feasible", "floor_broken")


def test_a_negative_eigenvalue_stays_with_its_user():
    """It lowers only the first user's signal, and lessens the noise that the second hears."""
    links = LINKS | {"h_cc": [[[[1, 0], [0, 1]]]]}
    answer = {"q_s": [[[np.diag([7, -0.005]), np.diag([0, 1])]]]}
    rate = np.log2(1 + 1 / 0.995)
    kept, broken = (
        scored(answer, links, cognitive_users=2, cu_min_rate=rate + more) for more in (0, 1e-5)
    )
    assert (kept.status, broken.status) == ("feasible", "floor_broken")
    assert kept.least_user_rate == pytest.approx(1)


def test_a_first_order_solvers_answers_are_not_scored_as_zero():
    def most_at_the_user(task):
        h, f = (task.channels[link][0] / np.sqrt(task.noise_w) for link in ("h_cc", "h_cp"))
        q = cp.Variable((4, 4), hermitian=True)
        limits = [q >> 0, cp.real(cp.trace(q)) <= 10, cp.real(f @ q @ f.conj()) <= 0.01]
        cp.Problem(cp.Maximize(cp.real(h @ q @ h.conj())), limits).solve(cp.SCS)
        as_given.append((f @ q.value @ f.conj()).real)
        return {"q_s": q.value}

    channels, as_given = oracle.draw(0, count=10, i=1), []
    results = seemax.solve(channels, most_at_the_user, pu_interference_limit_db=-20)
    for k, result in enumerate(results):
        assert (result.status == "invalid") == (as_given[k] > 0.01001)
        if result.status != "invalid":
            assert oracle.interference(channels, k, oracle.covariances_of(result)) <= 0.01 + 1e-12
    assert sum("repaired" in result.message for result in results) > 3

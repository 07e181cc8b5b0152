import numpy as np
import pytest
from scipy.optimize import linprog

from seemax.engines.certified import corners, mixture, packing, point_rates, relaxation
from seemax.engines.certified.structures import Box, BudgetMultipliers, Triple

import oracle
from made_up import callable_kernel


@pytest.mark.parametrize("distance_m", [500, 80])
@pytest.mark.parametrize("scheme", ["icsi_seem", "scsi_seem"])
@pytest.mark.parametrize(
    "wider", [{}, {"eavesdroppers": 3, "an_beam": "isotropic", "ed_mean_gain": "channels"}]
)
def test_corner_values_bound_the_rate_all_over_a_box(problem_of, scheme, distance_m, wider):
    channels = oracle.draw(1, i=1, n_c=6, n_e=6, distance_m=distance_m)
    problem = problem_of(channels, scheme, distance_m=distance_m, **wider)
    problem.gains.jamming[:] = 0.1 * problem.gains.direct * bool(wider)  # Both users hear the AN.
    packed, rng = packing.pack(problem), np.random.default_rng(0)
    carrier, table = callable_kernel(packing.subcarrier)(packed, 0), np.empty(8)
    is_upper = (np.arange(8)[:, None] >> np.arange(3)) & 1
    for _ in range(100):
        lower = 10 ** rng.uniform(-3, -0.5, 3) * (rng.random(3) < 0.7)
        upper = lower + 10 ** rng.uniform(-4, -0.5, 3)
        box = Box(Triple(*lower), Triple(*upper))
        shares = np.clip(rng.uniform(-0.3, 1.3, (100, 1, 3)), 0, 1)
        weights = np.where(is_upper, shares, 1 - shares).prod(axis=2)
        for user, link in enumerate((carrier.pu, carrier.cu)):
            middle = callable_kernel(corners.centre)(box, carrier.strongest_gain)
            callable_kernel(corners.bound_secrecy)(link, user, box, middle, table)
            true = problem.gains.secrecy(lower + shares * (upper - lower), user)[:, 0]
            assert np.all(weights @ table >= true - 1e-10)
            other = corners.Ends(lower[1 - user], upper[1 - user])
            if scheme == "icsi_seem" and callable_kernel(corners.never_secret)(
                link, other, corners.Ends(lower[2], upper[2]), 1.0
            ):
                assert true.max() <= 0

            order = [user, 1 - user, 2]
            value, *slopes = callable_kernel(point_rates.secrecy)(link, *upper[order])
            assert value == pytest.approx(problem.gains.secrecy(upper[None], user)[0])
            steps = 1e-5 * np.diag(upper)[order, None]
            rise = problem.gains.secrecy(upper + steps, user) - problem.gains.secrecy(
                upper - steps, user
            )
            assert slopes * upper[order] == pytest.approx(rise[:, 0] / 2e-5, abs=1e-7)


@pytest.mark.parametrize("jamming", [0, 0.3])
def test_the_bound_at_a_tie_holds_for_any_second_ed_and_often_helps(problem_of, jamming):
    channels = oracle.draw(4, i=1, n_c=6, n_e=3, distance_m=300)
    channels["h_pp"] *= 9
    problem = problem_of(channels, eavesdroppers=3, an_beam="isotropic")
    problem.gains.jamming[:] = jamming
    carrier = callable_kernel(packing.subcarrier)(packing.pack(problem), 0)
    rng = np.random.default_rng(0)
    multipliers = BudgetMultipliers(rate_weight=1.0, cbs=0.3, pbs=0.1)
    at, helped = relaxation.Corners(*np.empty((8, 8))), 0
    for _ in range(1000):
        lower = 10 ** rng.uniform(-2, 0, 3)
        upper = lower * rng.uniform(1.05, 2, 3)
        box = Box(Triple(*lower), Triple(*upper))
        middle = callable_kernel(corners.centre)(box, carrier.strongest_gain)
        for user, link in enumerate((carrier.pu, carrier.cu)):
            callable_kernel(corners.bound_secrecy)(link, user, box, middle, at[user])
        usual = callable_kernel(relaxation.relax)(carrier, multipliers, box, at).bound
        tied = callable_kernel(relaxation.relax_at_a_tie)(
            carrier.cu, rng.integers(3), multipliers, box, middle, at, 0
        ).bound
        points = lower + np.clip(rng.uniform(-0.3, 1.3, (200, 1, 3)), 0, 1) * (upper - lower)
        pu, cu = (problem.gains.secrecy(points, user)[:, 0] for user in (0, 1))
        assert np.all((cu - points[:, 0] @ [0.1, 0.3, 0.3])[pu >= 0] <= tied + 1e-10)
        helped += tied < usual - 1e-6
    assert helped >= 5


def test_the_small_simplex_agrees_with_scipy():
    rng = np.random.default_rng(0)
    for _ in range(200):
        table = rng.normal(size=(3, 8)).round(1) - [[0], [0.5], [0.5]]
        found = callable_kernel(mixture.best_mixture)(mixture.Columns(*table), 8, 0, 1e6)
        known = linprog(-table[0], -table[1:], [0, 0], np.ones((1, 8)), [1])
        assert (found.missing_slack < 1e-9) == known.success
        if known.success:
            multipliers = found.first_multiplier, found.second_multiplier
            assert np.max(table[0] + multipliers @ table[1:]) == pytest.approx(-known.fun)

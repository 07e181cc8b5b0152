import itertools
import os
import subprocess
import sys

import numpy as np
import pytest
from scipy.optimize import linprog

import seemax
from seemax.engines.certified import corners, mixture, point_rates, relaxation, structures, tree

import oracle
from made_up import callable_kernel
from oracle import powers_of

pytestmark = pytest.mark.xdist_group("engines")


def certify(channels, scheme="icsi_seem", **settings):
    return seemax.solve(channels, scheme, engine="global", **settings)[0]


@pytest.mark.parametrize("distance_m", [500, 80])
@pytest.mark.parametrize("scheme", ["icsi_seem", "scsi_seem"])
@pytest.mark.parametrize(
    "wider", [{}, {"eavesdroppers": 3, "an_beam": "isotropic", "ed_mean_gain": "channels"}]
)
def test_corner_values_bound_the_rate_all_over_a_box(problem_of, scheme, distance_m, wider):
    channels = oracle.draw(1, i=1, n_c=6, n_e=6, distance_m=distance_m)
    problem = problem_of(channels, scheme, distance_m=distance_m, **wider)
    instance, rng = tree.pack(problem), np.random.default_rng(0)
    carrier, table = callable_kernel(structures.subcarrier)(instance, 0), np.empty(8)
    is_upper = (np.arange(8)[:, None] >> np.arange(3)) & 1
    for _ in range(100):
        lower = 10 ** rng.uniform(-3, -0.5, 3) * (rng.random(3) < 0.7)
        upper = lower + 10 ** rng.uniform(-4, -0.5, 3)
        box = tuple(lower), tuple(upper)
        shares = np.clip(rng.uniform(-0.3, 1.3, (100, 1, 3)), 0, 1)
        weights = np.where(is_upper, shares, 1 - shares).prod(axis=2)
        for user, link in enumerate((carrier.pu, carrier.cu)):
            middle = callable_kernel(corners.centre)(*box, carrier.strongest)
            callable_kernel(corners.bound_secrecy)(link, user, *box, middle, table)
            true = problem.gains.secrecy(lower + shares * (upper - lower), user)[:, 0]
            assert np.all(weights @ table >= true - 1e-10)
            other = lower[1 - user], upper[1 - user]
            if scheme == "icsi_seem" and callable_kernel(corners.never_secret)(
                link, other, (lower[2], upper[2]), 1.0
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


def test_the_bound_at_a_tie_holds_for_any_second_ed_and_often_helps(problem_of):
    channels = oracle.draw(4, i=1, n_c=6, n_e=3, distance_m=300)
    channels["h_pp"] *= 9
    problem = problem_of(channels, eavesdroppers=3, an_beam="isotropic")
    carrier, rng = (
        callable_kernel(structures.subcarrier)(tree.pack(problem), 0),
        np.random.default_rng(0),
    )
    prices, at, helped = structures.Prices(1.0, 0.3, 0.1), relaxation.Corners(*np.empty((8, 8))), 0
    for _ in range(1000):
        lower = 10 ** rng.uniform(-2, 0, 3)
        upper = lower * rng.uniform(1.05, 2, 3)
        ends = tuple(lower), tuple(upper)
        box = *ends, callable_kernel(corners.centre)(*ends, carrier.strongest)
        for user, link in enumerate((carrier.pu, carrier.cu)):
            callable_kernel(corners.bound_secrecy)(link, user, *box, at[user])
        usual = callable_kernel(relaxation.relax)(carrier, prices, *ends, at)[0]
        tied = callable_kernel(relaxation.relax_at_a_tie)(
            carrier.cu, rng.integers(3), prices, box, at, 0
        )[0]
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
        assert (found.violation < 1e-9) == known.success
        if known.success:
            assert np.max(table[0] + found.multipliers @ table[1:]) == pytest.approx(-known.fun)


@pytest.mark.parametrize("seed", range(12))
def test_brute_force_never_beats_the_bound_and_comes_near_it(seed):
    rng = np.random.default_rng(seed)
    count, floor = 1 + seed % 2, (0, 0, 0.05)[seed % 3]
    channels = oracle.draw(seed, i=count, n_e=rng.integers(1, 3), distance_m=rng.choice([300, 500]))
    result = certify(channels, cu_min_rate=floor, pu_min_rate=floor)

    levels = np.concatenate([[0], np.geomspace(0.01, 1, 39 if count == 1 else 13)])
    grid = np.array(list(itertools.product(levels, 10 * levels, 10 * levels)))
    pu, cu = oracle.secrecy(channels, 0, np.repeat(grid[:, None], count, axis=1))
    totals = np.zeros((1, 3))
    for i in range(count):
        options = np.column_stack([cu[:, i], grid[:, 0], grid[:, 1:].sum(axis=1)])
        options = options[np.minimum(pu[:, i], cu[:, i]) >= floor]
        totals = (totals[:, None] + options).reshape(-1, 3)
    rate, _, cbs_w = totals[(totals[:, 1] <= 1) & (totals[:, 2] <= 10)].T
    if result.status == "infeasible":
        assert len(rate) == 0
    else:
        assert 0.85 * result.see <= np.max(rate / (cbs_w + 10)) <= result.upper_bound


@pytest.mark.parametrize("seed", range(6))
def test_random_feasible_points_never_beat_the_bound(seed):
    channels, rng = oracle.draw(seed, i=4, n_e=1 + seed % 3), np.random.default_rng(seed)
    result = certify(channels, gap=1e-6)
    spread = 10 ** rng.uniform(-4, 0, (4000, 1, 1))
    powers = np.maximum(powers_of(result) + spread * rng.normal(size=(4000, 4, 3)), 0)
    powers[..., :1] /= np.maximum(powers[..., :1].sum(axis=(1, 2), keepdims=True), 1)
    powers[..., 1:] /= np.maximum(powers[..., 1:].sum(axis=(1, 2), keepdims=True) / 10, 1)
    pu, cu = oracle.secrecy(channels, 0, powers)
    see = cu.sum(axis=1) / (powers[..., 1:].sum(axis=(1, 2)) + 10)
    assert (
        0.999 * result.see <= see[np.minimum(pu, cu).min(axis=1) >= 0].max() <= result.upper_bound
    )


@pytest.mark.parametrize("seed", range(8))
def test_more_budget_or_artificial_noise_never_lowers_the_optimum(seed):
    channels = oracle.draw(seed, n_e=1 + seed % 4, distance_m=(500, 250)[seed % 2])
    chains = [
        [certify(channels, cbs_power_dbm=budget) for budget in (10, 25, 35, 40, 50)],
        [certify(channels, pbs_power_dbm=budget) for budget in (0, 20, 30, 45)],
        [certify(channels, "seem_no_an"), certify(channels)],
    ]
    for chain in chains:
        for smaller, larger in itertools.pairwise(chain):
            assert smaller.see <= larger.upper_bound <= 1.001 * larger.see + 1e-5


@pytest.mark.parametrize("scheme", ["icsi_seem", "srm"])
@pytest.mark.parametrize("advantage", [1, 3])
def test_an_optimum_of_zero_is_proved(scheme, advantage):
    channels = oracle.draw(2, n_e=1)
    channels["h_ce"] = advantage * channels["h_cc"][:, :, None]
    channels["h_pe"] = channels["h_pc"][:, :, None]
    result = certify(channels, scheme)
    assert result.status == "optimal"
    assert result.see == pytest.approx(0, abs=1e-12)
    assert 0 <= result.upper_bound < 1e-7


def test_infeasibility_names_what_stands_in_the_way():
    channels = oracle.draw(3, n_e=1, ed_distance_m=5000)
    # Each subcarrier alone could reach these floors, but not all of them together.
    assert "PBS budget" in certify(channels, pu_min_rate=0.4).message
    assert "CBS budget" in certify(channels, cu_min_rate=0.4, cbs_power_dbm=30).message
    channels["h_cc"][0, 5] = 0
    result = certify(channels, cu_min_rate=0.01)
    assert (result.status, result.p_s, result.upper_bound) == ("infeasible", None, None)
    assert "subcarrier 5" in result.message


def test_the_limit_returns_a_point_and_a_valid_bound():
    runs = ((certify(h), h) for h in (oracle.draw(seed, rician=np.inf) for seed in range(40)))
    full, channels = next(run for run in runs if run[0].steps > 4)
    stopped = certify(channels, max_nodes=1)
    assert (stopped.status, stopped.steps) == ("limit", 1)
    assert 0 < stopped.see <= full.upper_bound <= stopped.upper_bound


def test_parallel_jobs_share_one_compilation_and_survive_its_damage(tmp_path):
    """A stand-in for the engine keeps this quick; the caching is the real one."""
    (tmp_path / "job.py").write_text(
        "from seemax.engines.certified import compiled\n"
        "def stand_in(instance, pool, node, best, stop):\n"
        "    return stop.gap\n"
        "compiled.bound_node = stand_in\n"
        "print(len(compiled.compiled_bound_node().stats.cache_hits))\n"
    )
    folder = tmp_path / "cache"

    def loads(jobs):
        environment = os.environ | {"NUMBA_CACHE_DIR": str(folder)}
        command = [sys.executable, tmp_path / "job.py"]
        running = [subprocess.Popen(command, env=environment, stdout=-1) for _ in range(jobs)]
        return [int(job.communicate()[0]) for job in running]

    assert 0 in loads(3)
    assert len(list(folder.iterdir())) == 1
    stamps = {path: path.stat().st_mtime_ns for path in folder.rglob("*")}
    assert loads(2) == [1, 1]
    assert stamps == {path: path.stat().st_mtime_ns for path in folder.rglob("*")}
    next(folder.rglob("*.nbc")).write_bytes(b"damaged")
    assert [loads(1), loads(1)] == [[0], [1]]
    closed = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "job.py/cache")}
    done = subprocess.run([sys.executable, tmp_path / "job.py"], env=closed, capture_output=True)
    assert b"cannot be written" in done.stderr

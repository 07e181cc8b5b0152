"""The search for several users or antennas, whose own powers are the answer."""

import itertools

import numpy as np
import pytest

import seemax
from seemax.methods.search import passes

import oracle
from references import shares_of_several_users

PLAIN = {"primary_network": False, "noise_power_w": 1}
SCHEMES = ["icsi_seem", "srm", "seem_no_an", "scsi_seem"]
RANGES = {
    "cbs_antennas": [1, 2, 4, 6],
    "pbs_antennas": [1, 4],
    "eavesdroppers": [1, 2, 3],
    "ed_antennas": [1, 2],
    "subcarriers": [1, 2, 3],
    "distance_m": [30, 150, 500],
    "distance_ce_m": [150, 500, 1000],
    "cbs_power_dbm": [20, 40],
    "circuit_power_dbm": [10, 40],
    "primary_network": [True, True, False],
    "cu_min_rate": [0, 0, 0.05],
    "pu_min_rate": [0, 0, 0.02],
    "pu_interference_limit_db": [None, -10, 5],
    "rice_k": [0, 0, 1000],
}


def random_settings(seed):
    rng = np.random.default_rng(seed)
    users, antennas = [(1, 2), (1, 3), (2, 1), (3, 1), (2, 2)][rng.integers(5)]
    settings = {name: values[rng.integers(len(values))] for name, values in RANGES.items()}
    return settings | {"cognitive_users": users, "cu_antennas": antennas, "seed": seed}


def test_the_known_values():
    shares, of_one_pair = shares_of_several_users()
    assert (len(shares), len(of_one_pair)) == (24, 6)
    assert np.mean(shares) >= 0.99
    assert min(shares) >= 0.95
    assert 0.998 <= min(of_one_pair) <= max(of_one_pair) <= 1.0001


def test_parallel_channels_reach_their_secrecy_capacity():
    """The eavesdropper's channel is a turned identity, so each direction gets half the power."""
    turned = np.array([[1, 1], [1, -1]]) / 2**0.5
    channels = {"h_cc": 3**0.5 * np.eye(2), "h_ce": 0.6**0.5 * turned}
    [result] = seemax.solve(channels, "srm", cu_antennas=2, **PLAIN)
    assert result.secrecy_rate == pytest.approx(2 * np.log2((1 + 5 * 3) / (1 + 5 * 0.6)), abs=5e-4)
    assert (result.status, result.upper_bound) == ("converged", None)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("first", range(0, 120, 30))
def test_every_answer_keeps_every_constraint(first):
    statuses = []
    for seed in range(first, first + 30):
        settings, scheme = random_settings(seed), SCHEMES[seed % 3]
        channels = seemax.draw(realisations=1, **settings)
        [result] = seemax.solve(channels, scheme, **settings)
        statuses.append(result.status)
        pu_min_rate = settings["pu_min_rate"] * settings["primary_network"]
        if result.status == "no_feasible_point":
            assert max(pu_min_rate, settings["cu_min_rate"]) > 0, seed
            assert (result.see, result.least_user_rate, result.p_s) == (0, 0, None)
            continue
        q_p, q_s, q_z = sent = oracle.user_covariances(result, settings["cognitive_users"])
        pu, cus = oracle.users_secrecy(channels, 0, sent, settings["eavesdroppers"])
        assert pu.min() >= pu_min_rate - 1e-7, seed
        assert cus.min() >= settings["cu_min_rate"] - 1e-7, seed
        assert result.secrecy_rate == pytest.approx(cus.clip(0).sum(), rel=1e-7, abs=1e-7)
        cbs_w = np.einsum("inn->", q_s.sum(axis=1) + q_z).real
        assert cbs_w <= oracle.watts(settings["cbs_power_dbm"]) * (1 + 1e-12), seed
        assert np.einsum("inn->", q_p).real <= settings["primary_network"] * (1 + 1e-12), seed
        assert scheme != "seem_no_an" or not q_z.any()
        if (limit_db := settings["pu_interference_limit_db"]) is not None:
            heard = oracle.interference(channels, 0, (q_p, q_s.sum(axis=1), q_z))
            assert heard.max() <= 10 ** (limit_db / 10) * (1 + 1e-6), seed
    assert set(statuses) == {"converged", "no_feasible_point"}
    assert statuses.count("converged") >= 15


def test_minimum_rates_that_zero_forcing_keeps_are_found():
    """Each user's beam avoids the others and the eavesdropper, so its rate has a closed form."""
    for seed in range(8):
        channels = oracle.users_channels(np.random.default_rng(seed), 1, 2, 3, 1, 1, 1, 1, 4)
        rows = np.concatenate([channels["h_cc"][0], channels["h_ce"][0]], axis=1)
        watts_for_snr_one = np.sum(abs(np.linalg.inv(rows)[..., :3]) ** 2)
        reachable = np.log2(1 + 10 / watts_for_snr_one)
        settings = PLAIN | {"cognitive_users": 3, "cu_min_rate": reachable}
        [result] = seemax.solve(channels, **settings)
        assert result.status == "converged", seed
        assert result.least_user_rate >= 2 * reachable


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("scheme", [*SCHEMES, "equal"])
def test_blocked_links_and_equal_users(scheme):
    usual = oracle.users_channels(np.random.default_rng(0), 1, 2, 2, 2, 2, 1, 2, 3)
    odd = [usual | {link: 0 * usual[link]} for link in oracle.LINKS]
    odd.append(usual | {"h_cc": usual["h_cc"] * [[1], [1], [0], [0]]})
    odd.append(usual | {"h_cc": usual["h_cc"][:, :, [0, 0, 0, 0]]})
    settings = {"cognitive_users": 2, "eavesdroppers": 2, "ed_mean_gain": "channels"}
    for channels in odd:
        [result] = seemax.solve(channels, scheme, noise_power_w=1, **settings)
        assert result.status == ("fixed" if scheme == "equal" else "converged")
        cus = oracle.users_secrecy(channels, 0, oracle.user_covariances(result, 2), 2, 1)[1]
        assert result.secrecy_rate_realised == pytest.approx(cus.clip(0).sum(), abs=1e-9)
        assert (result.see_realised > 0) == channels["h_cc"].any() or scheme == "equal"


def test_a_blocked_user_costs_the_other_nothing():
    settings = {"realisations": 3, "eavesdroppers": 2, "primary_network": False}
    channels = seemax.draw(**settings)
    alone = seemax.solve(channels, beams="covariance", **settings)
    two = {"h_cc": np.stack([0 * channels["h_cc"], channels["h_cc"]], 2), "h_ce": channels["h_ce"]}
    with_blocked = seemax.solve(two, cognitive_users=2, **settings)
    assert [r.see for r in with_blocked] == pytest.approx([r.see for r in alone], rel=3e-3)


def test_it_serves_the_best_pair_of_many_users():
    """Two antennas keep only two users apart. Each pair is also searched by itself."""
    shares = []
    for seed in range(6):
        channels = oracle.users_channels(np.random.default_rng(seed), 1, 1, 6, 1, 1, 1, 1, 2)
        h_cc, h_ce = 4 * channels["h_cc"], 4 * channels["h_ce"]
        pairs = np.concatenate([h_cc[:, :, pair] for pair in itertools.combinations(range(6), 2)])
        by_pair = {"h_cc": pairs, "h_ce": np.repeat(h_ce, len(pairs), axis=0)}
        each = seemax.solve(by_pair, "srm", cognitive_users=2, **PLAIN)
        [found] = seemax.solve({"h_cc": h_cc, "h_ce": h_ce}, "srm", cognitive_users=6, **PLAIN)
        shares.append(found.secrecy_rate / max(result.secrecy_rate for result in each))
    assert min(shares) >= 0.99


def test_the_powers_for_the_searchs_own_beams_are_found_again():
    settings = {"cognitive_users": 6, "cbs_antennas": 2, "eavesdroppers": 2, "ed_antennas": 1}
    settings |= {"subcarriers": 2, "distance_m": 200, "circuit_power_dbm": 20, "pbs_power_dbm": 40}
    settings |= {"realisations": 16, "seed": 29}
    channels = seemax.draw(**settings)
    searched = seemax.solve(channels, **settings)

    def method(task):
        own = searched[task.realisation]
        return task.optimise(beams={"v_p": own.v_p, "v_s": own.v_s, "v_z": own.v_z})

    pairs = zip(seemax.solve(channels, method, **settings), searched, strict=True)
    shares = [held.see / free.see for held, free in pairs]
    # Both searches are local. About one in ten ends some 7% lower, and the rounding decides which.
    assert np.quantile(shares, 0.25) >= 0.99 and np.mean(shares) >= 0.97


@pytest.mark.parametrize(("scheme", "error"), [("icsi_seem", 0.3), ("scsi_seem", 0)])
def test_what_it_expects_is_realised_on_average(scheme, error):
    settings = {"cognitive_users": 2, "subcarriers": 2, "ed_antennas": 1, "ed_csi_error": error}
    settings |= {"realisations": 40, "distance_m": 300, "distance_ce_m": 450}
    channels = seemax.draw(**settings)
    results = seemax.solve(channels, scheme, **settings)
    surprises = np.array([result.see_realised - result.see for result in results])
    assert 0 < abs(surprises.mean()) <= 3 * surprises.std() / np.sqrt(40)
    if scheme == "scsi_seem":
        assert not any(result.cu_floor_broken_share for result in results)
        nearer = channels | {"h_ce": 2 * channels["h_ce"]}
        [other] = seemax.solve(nearer, scheme, **settings | {"realisations": 1})
        assert other.see == results[0].see


def test_taking_the_subcarriers_in_parts_gives_as_good_an_answer(monkeypatch):
    channels = seemax.draw(realisations=1, cognitive_users=2)
    [whole] = seemax.solve(channels, cognitive_users=2)
    monkeypatch.setattr(passes, "_MOST_ENTRIES", 1)
    assert seemax.solve(channels, cognitive_users=2)[0].see == pytest.approx(whole.see, rel=5e-3)


@pytest.mark.parametrize("scheme", ["icsi_seem", "srm"])
@pytest.mark.parametrize(("users", "antennas"), [(2, 1), (1, 2)])
@pytest.mark.parametrize("seed", range(3))
def test_the_powers_for_own_beams_against_a_grid(scheme, users, antennas, seed):
    """Three receiving antennas leave two of five directions unheard, and the beams use them."""
    rng = np.random.default_rng(seed)
    channels = oracle.users_channels(rng, 1, 1, users, antennas, 1, 1, 1, 5)
    channels |= {link: 0 * channels[link] for link in ("h_pp", "h_pc", "h_pe", "h_cp")}
    v_s = np.linalg.pinv(channels["h_cc"][0]) + 0.1 * oracle.gaussian(rng, 1, 5, 2)
    v_z = channels["h_ce"][0].conj().swapaxes(1, 2) + 0.3 * oracle.gaussian(rng, 1, 5, 1)
    directions = np.concatenate([v_s, v_z], axis=2)
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    settings = PLAIN | {"cognitive_users": users, "cu_antennas": antennas, "circuit_power_dbm": 30}

    def method(task):
        return task.optimise(scheme, beams={"v_s": 7 * v_s, "v_z": v_z})

    [result] = seemax.solve(channels, method, **settings)
    returned = np.concatenate([result.v_s, result.v_z], axis=2)
    assert returned == pytest.approx(directions * np.linalg.norm(returned, axis=1, keepdims=True))

    grid = np.array(
        [w for w in itertools.product(np.arange(0, 10.1, 0.25), repeat=3) if sum(w) <= 10]
    )
    precoders = directions * np.sqrt(grid)[:, None, None]
    tiled = {link: np.repeat(channels[link], len(grid), axis=0) for link in ("h_cc", "h_ce")}
    sent = {"w_s": precoders[..., :2], "w_z": precoders[..., 2:]}
    rates = seemax.secrecy_rates(tiled, sent, **settings)[1].reshape(len(grid), -1)
    costs = 1 + grid.sum(axis=1) if scheme == "icsi_seem" else 1
    best = np.max((rates.min(axis=1) >= 0) * rates.sum(axis=1) / costs)
    assert (result.see if scheme == "icsi_seem" else result.secrecy_rate) >= 0.999 * best > 0
    assert result.status == "feasible"


def test_optimise_holds_the_papers_beams_if_it_is_told_to():
    settings = {"realisations": 1, "cognitive_users": 2, "subcarriers": 2, "distance_m": 200}
    channels = seemax.draw(**settings)
    held, free = (
        seemax.solve(channels, lambda task, b=beams: task.optimise(beams=b), **settings)[0]
        for beams in ("paper", None)
    )
    towards_users = channels["h_cc"][0].conj().swapaxes(1, 2)
    overlaps = abs(np.sum(held.v_s.conj() * towards_users, axis=1))
    norms = np.linalg.norm(held.v_s, axis=1) * np.linalg.norm(towards_users, axis=1)
    assert overlaps == pytest.approx(norms, rel=1e-9, abs=0)
    assert free.see == pytest.approx(seemax.solve(channels, **settings)[0].see, rel=1e-9)
    assert 0 < held.see < 0.95 * free.see


def test_equal_powers_go_to_each_users_strongest_directions():
    channels = oracle.users_channels(np.random.default_rng(0), 1, 2, 2, 2, 1, 2, 2, 6)
    settings = {"cognitive_users": 2, "noise_power_w": 1}
    [result] = seemax.solve(channels, "equal", **settings)
    _, q_s, q_z = oracle.user_covariances(result, 2)
    rows = channels["h_cc"][0].reshape(2, 2, 2, 6)
    assert q_s == pytest.approx(2.5 / 4 * np.linalg.pinv(rows) @ rows)
    assert result.p_z == pytest.approx(2.5)
    assert channels["h_cc"][0] @ q_z == pytest.approx(0, abs=1e-12)
    [limited] = seemax.solve(channels, "equal", pu_interference_limit_db=-10, **settings)
    q_p, q_s, q_z = oracle.user_covariances(limited, 2)
    heard = oracle.interference(channels, 0, (q_p, q_s.sum(axis=1), q_z)) * oracle.NOISE_W
    assert (heard, limited.p_z) == (pytest.approx(0.1), pytest.approx(2.5))


@pytest.mark.parametrize("scheme", ["eem", "cbs_only", "pbs_only", "capacity_bound", "rate_bound"])
def test_schemes_that_need_one_antenna_are_refused(scheme):
    with pytest.raises(seemax.InputError, match=f"{scheme} needs one .* one of icsi_seem, "):
        seemax.solve(seemax.draw(realisations=1, cu_antennas=2), scheme, cu_antennas=2)


def test_sizes_past_the_limits_are_refused():
    with pytest.raises(seemax.InputError, match="cu_antennas is 72, and the size limit is 64"):
        seemax.draw(cognitive_users=9, cu_antennas=8)
    sizes = {"cognitive_users": 33, "cbs_antennas": 64, "subcarriers": 1, "realisations": 1}
    channels = seemax.draw(**sizes)
    with pytest.raises(seemax.InputError, match="is 2,112, and the size limit is 2,048"):
        seemax.solve(channels, **sizes)
    assert seemax.solve(channels, "equal", **sizes)[0].status == "fixed"

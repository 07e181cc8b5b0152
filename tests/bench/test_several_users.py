"""Scoring several users, and users with several antennas, against the full determinants."""

import numpy as np
import pytest

import seemax
from seemax import InputError

import oracle


def random_case(seed):
    """Channels, precoders of random ranks, their covariances, and the settings."""
    rng = np.random.default_rng(seed)
    users, n_u, eds, n_e, n_p, r_p, r_s, r_z = rng.integers(1, 4, 8).tolist()
    n_c = int(rng.integers(1, 7))
    channels = oracle.users_channels(rng, 2, 3, users, n_u, eds, n_e, n_p, n_c)
    channels["h_cc"] *= 4
    shapes = {"w_p": (n_p, r_p), "w_s": (n_c, users * r_s), "w_z": (n_c, r_z)}
    w = {name: 0.1 * oracle.gaussian(rng, 2, 3, *shape) for name, shape in shapes.items()}
    w["w_s"][:, :, :, -1] *= rng.integers(2)  # Zeros pad a user with fewer streams.

    def outer(v):
        return v @ v.conj().swapaxes(-1, -2)

    q_s = np.stack([outer(own) for own in np.split(w["w_s"], users, axis=3)], axis=2)
    q = {"q_p": outer(w["w_p"]), "q_s": q_s, "q_z": outer(w["w_z"])}
    settings = {"cognitive_users": users, "cu_antennas": n_u, "eavesdroppers": eds}
    return channels, w, q, settings | {"noise_power_w": 0.05}


@pytest.mark.parametrize("seed", range(25))
def test_every_way_to_score_gives_the_full_determinants(seed):
    channels, w, q, settings = random_case(seed)
    each = [[values[k] for values in q.values()] for k in range(2)]
    both = [
        oracle.users_secrecy(channels, k, each[k], settings["eavesdroppers"], 0.05) for k in (0, 1)
    ]
    pu, cus = map(np.array, zip(*both, strict=True))
    see = cus.clip(0).sum(axis=(1, 2)) / [
        10 + np.einsum("iunn->", s).real + np.einsum("inn->", z).real for _, s, z in each
    ]
    shown = cus if settings["cognitive_users"] > 1 else cus[..., 0]

    def exactly(values):
        return pytest.approx(values, rel=1e-9, abs=1e-9)

    assert seemax.secrecy_rates(channels, w, **settings) == (exactly(pu), exactly(shown))
    assert seemax.see(channels, w, **settings) == exactly(see)
    for answer in (w, q):
        results = seemax.evaluate(channels, answer, **settings)
        assert [r.see for r in results] == exactly(see)
        assert [r.least_user_rate for r in results] == exactly(cus.clip(0).sum(axis=1).min(axis=1))
        assert [r.cu_floor_broken_share for r in results] == exactly(
            (cus < -1e-6).mean(axis=(1, 2))
        )
        assert [r.see for r in seemax.evaluate(channels, results, **settings)] == exactly(see)

    def method(task):
        own = {name: values[task.realisation] for name, values in w.items()}
        tried.append((task.secrecy_rates(own)[1], task.see(own)))
        return own

    tried = []
    seemax.solve(channels, method, **settings)
    assert tried[:2] == [(exactly(shown[k]), exactly(see[k])) for k in range(2)]


def test_a_task_has_each_users_gains_and_beams():
    channels = oracle.users_channels(np.random.default_rng(0), 1, 2, 3, 1, 1, 2, 2, 5)
    tasks = []
    seemax.solve(channels, lambda t: tasks.append(t) or {}, cognitive_users=3, noise_power_w=1)
    h, task = channels["h_cc"][0], tasks[0]
    assert task.gains["cc"] == pytest.approx(np.sum(abs(h) ** 2, axis=2) / 3)
    assert task.gains["pc"] == pytest.approx(
        abs(channels["h_pc"][0] @ task.beams["v_p"][..., None])[..., 0] ** 2
    )
    assert (task.gains["ce"].shape, task.beams["v_s"].shape) == ((2,), (2, 5, 3))
    assert h @ task.beams["v_z"][..., None] == pytest.approx(0, abs=1e-12)


def test_each_user_must_keep_the_minimum_rate():
    channels, settings = {"h_cc": np.eye(2), "h_ce": 0}, {"cognitive_users": 2, "noise_power_w": 1}
    answer = {"w_s": np.diag([3**0.5, 1 + 0j])}
    kept, broken = (
        seemax.evaluate(channels, answer, primary_network=False, cu_min_rate=rate, **settings)[0]
        for rate in (1, 1.5)
    )
    assert (kept.status, kept.secrecy_rate, kept.least_user_rate) == (
        "feasible",
        pytest.approx(3),
        pytest.approx(1),
    )
    assert (broken.status, broken.cu_floor_broken_share) == ("floor_broken", 0.5)


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        ({"w_s": np.ones((3, 4))}, "1 stream, which 2 cognitive users cannot share"),
        ({"p_s": np.ones(3), "v_s": np.ones((3, 4, 3))}, "3 streams, which 2 cognitive users"),
        ({"q_s": np.ones((3, 4, 4))}, r"must have shape \(3, 2, 4, 4\): subcarriers, users"),
        ({"w_s": np.ones((3, 2, 4))}, r"must have shape \(3, 4, 2\).* for each user"),
    ],
)
def test_a_signal_that_is_not_shared_out_among_the_users(answer, words):
    channels = seemax.draw(realisations=1, subcarriers=3, cognitive_users=2)
    with pytest.raises(InputError, match=words):
        seemax.solve(channels, lambda task: answer, cognitive_users=2)


def test_a_failed_realisation_and_a_single_zero():
    channels = seemax.draw(realisations=2, subcarriers=3, cognitive_users=2)
    for answer, status in (({"w_s": 0}, "feasible"), ({"q_s": np.nan}, "invalid")):
        for result in (
            *seemax.evaluate(channels, answer, cognitive_users=2),
            *seemax.solve(channels, lambda task, answer=answer: answer, cognitive_users=2),
        ):
            assert (result.status, result.see, result.least_user_rate) == (status, 0, 0)


@pytest.mark.parametrize(
    "model", [{}, {"rice_k": 3, "antenna_correlation": 0.5, "delay_spread_ns": 50}]
)
def test_a_drawn_first_row_is_the_link_of_one_user(model):
    one, several = (
        seemax.draw(realisations=2, **model, **sizes)
        for sizes in ({}, {"cognitive_users": 3, "cu_antennas": 2})
    )
    for name, link in one.items():
        first = several[name][:, :, 0] if name in ("h_pc", "h_cc") else several[name]
        assert first == pytest.approx(link, rel=1e-12, abs=0)
    assert several["h_cc"].shape == (2, 8, 6, 4)


def test_each_user_has_its_own_array_and_line_of_sight():
    def rows(**model):
        sizes = {"cognitive_users": 2, "cu_antennas": 2, "subcarriers": 1, "realisations": 1500}
        sizes |= {"pbs_antennas": 1, "cbs_antennas": 2, "ed_antennas": 1}
        return seemax.draw(**sizes, **model)["h_cc"][:, 0] / np.sqrt(oracle.mean_gain(500))

    correlated = rows(antenna_correlation=0.8)[..., 0]
    expected = np.kron(np.eye(2), [[1, 0.8], [0.8, 1]])
    assert correlated.T @ correlated.conj() / 1500 == pytest.approx(expected, abs=0.1)
    direct = rows(rice_k=1e12)
    assert np.linalg.svd(direct[:, :2], compute_uv=False)[:, 1].max() < 1e-4
    assert np.linalg.svd(direct[:, 1:3], compute_uv=False)[:, 1].mean() > 0.3


def test_a_channel_model_puts_the_users_at_their_own_distances():
    def draw(scene):
        return scene.fading | {"h_cc": scene.fading["h_cc"] * [[1], [0.1]]}

    settings = {"realisations": 2, "cognitive_users": 2, "noise_power_w": 1}
    [first, _] = seemax.solve(seemax.draw(draw, **settings), **settings)
    assert first.least_user_rate < 0.1 * first.secrecy_rate
    with pytest.raises(InputError, match="set cognitive_users and cu_antennas"):
        seemax.draw(lambda scene: scene.fading | {"h_cc": np.ones((8, 2, 4))}, realisations=1)

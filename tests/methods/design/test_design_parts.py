"""Each part of the search for a design, by itself."""

import numpy as np
import pytest

import seemax
from seemax.methods.design.joint_objective import JointObjective, groups_for
from seemax.methods.design.joint_starts import fresh_start
from seemax.methods.design.link_map import LinkMap
from seemax.methods.design.link_vector import LinkVector
from seemax.methods.design.local_model import model_around
from seemax.methods.design.probing import measure_scales, towards
from seemax.methods.search.secrecy_objective import RateTerms
from seemax.methods.search.space import space_of
from seemax.schemes import SCHEMES

import designs
import oracle
from designs import PLAIN, drone_links, drone_parts, surface_links, surface_parts

ICSI = SCHEMES["icsi_seem"]


def knowledge(parts, links, **settings):
    tasks = []
    seemax.solve(parts, lambda task: tasks.append(task) or {"p_s": 0}, links=links, **settings)
    return tasks[0]._actions.optimise.args[0]


def probed(parts, links, **settings):
    known = knowledge(parts, links, **PLAIN | settings)
    vector = LinkVector(known, ICSI)
    return vector, known.design, measure_scales(vector, known.design)


def objective_at_a_start(known, scheme, min_rates=(-np.inf, -np.inf), limit=np.inf):
    links, space = LinkVector(known, scheme), space_of(known, scheme)
    rng = np.random.default_rng(1)
    streams = fresh_start(known, scheme, 3).streams
    streams = streams + 0.05 * oracle.gaussian(rng, *streams.shape)
    terms = RateTerms(
        space.user_streams, space.eavesdroppers, min_rates, limit, 8, 1.0, 0.3, np.inf, np.inf
    )
    groups = groups_for(space, streams, frees_the_powers=True)
    return (
        links,
        JointObjective(LinkMap(links, known), space.aim, terms, groups, 1),
        groups.logits(streams),
        streams,
    )


@pytest.mark.parametrize("scheme", ["icsi_seem", "scsi_seem", "srm"])
@pytest.mark.parametrize("users", [1, 2])
def test_the_gradients_match_finite_differences(scheme, users):
    parts = designs.two_network_parts(0, users=users, ed_scale=0.1)
    settings = {"cognitive_users": users, "eavesdroppers": 2, "ed_mean_gain": "channels"}
    known = knowledge(parts, designs.two_network_links, **settings)
    links, objective, logits, beams = objective_at_a_start(known, SCHEMES[scheme], (1.0, 0.5), 30.0)
    rng, vector = np.random.default_rng(2), links.at_the_default
    found = objective(vector, logits, beams)
    assert found.rate > 0

    moves = [
        abs(vector) * oracle.gaussian(rng, len(vector)),
        rng.standard_normal(len(logits)),
        oracle.gaussian(rng, *beams.shape),
    ]
    gradients = 2 * found.vector_gradient, found.logit_gradient, found.beam_gradient
    for part, (move, gradient) in enumerate(zip(moves, gradients, strict=True)):
        values = []
        for step in (1e-6, -1e-6):
            point = [vector, logits, beams]
            point[part] = point[part] + step * move
            values.append(objective(*point).value)
        difference = (values[0] - values[1]) / 2e-6
        assert np.vdot(gradient, move).real == pytest.approx(difference, rel=1e-5)


def test_the_objective_is_the_see_of_the_full_matrices():
    parts = surface_parts(3, users=2, ed_rows=1) | {"element_w": np.array([0.5])}
    parts |= {name: 0.1 * parts[name] for name in ("h_ce", "surface_to_ed")}
    known = knowledge(parts, surface_links, cognitive_users=2, pbs_antennas=1, **PLAIN)
    links, objective, logits, beams = objective_at_a_start(known, ICSI)
    found = objective(links.at_the_default, logits, beams)

    _, *signals, _ = np.split(found.streams, [1, 2, 3], axis=1)
    q_s = np.stack([w.swapaxes(1, 2) @ w.conj() for w in signals], axis=1)
    noise = found.streams[:, 3:]
    sent = np.zeros((2, 1, 1)), q_s, noise.swapaxes(1, 2) @ noise.conj()
    channels = designs.channels_at(surface_links, parts, parts["design"])
    rate = oracle.users_secrecy(channels, 0, sent, 1)[1].sum()
    consumed_w = 10 + 6 * 0.5 + np.sum(abs(found.streams[:, 1:]) ** 2)
    assert found.value / np.log(2) == pytest.approx(rate / consumed_w)


@pytest.mark.parametrize("unit", [1e-12, 1 / 57.3, 1, 57.3, 1e9])
def test_the_scale_of_a_phase_is_about_a_radian_in_any_unit(unit):
    parts = surface_parts(0, elements=12)
    parts["design"] *= unit
    _, _, scales = probed(parts, lambda parts, design: surface_links(parts, design / unit))
    assert np.all((scales.moves / unit > 0.3) & (scales.moves / unit < 2.5))
    assert not scales.turns_the_carrier.any()


def test_the_scale_of_a_position_follows_the_path_loss_and_not_the_carrier():
    _, _, scales = probed(drone_parts(0), drone_links)
    assert np.all((scales.moves > 10) & (scales.moves < 200))
    assert scales.turns_the_carrier.all()


def test_a_model_errs_by_the_cube_of_its_radius():
    links, design, scales = probed(surface_parts(0), surface_links)
    direction, errors = np.random.default_rng(0).uniform(-1, 1, 6) * scales.moves, []
    for radius in (0.2, 0.02):
        model = model_around(links, scales, design, links.at_the_default, radius)
        move = radius * direction
        errors.append(np.linalg.norm(model.at(move) - links.at(design + move)))
    assert errors[0] / errors[1] == pytest.approx(1000, rel=0.05)


def test_a_models_gradient_is_that_of_its_parabolas():
    links, design, scales = probed(surface_parts(0), surface_links)
    model = model_around(links, scales, design, links.at_the_default, 1)
    rng = np.random.default_rng(0)
    move, weights = rng.uniform(-1, 1, 6), oracle.gaussian(rng, len(model.vector))
    changes = [model.at(move + step) - model.at(move - step) for step in np.eye(6)]
    expected = [np.vdot(weights, change).real for change in changes]
    assert model.gradient(move, weights) == pytest.approx(expected, rel=1e-9, abs=0)


def test_a_model_and_a_move_stop_at_the_edges():
    def within(parts, at_m):
        return drone_links(parts, at_m) if 145 <= at_m[0] <= 150 and at_m[1] <= 103 else None

    links, design, scales = probed(drone_parts(0), within)
    scales = scales._replace(moves=np.full(2, 10.0))
    model = model_around(links, scales, design, links.at_the_default, 1)
    assert model.lowest == pytest.approx([-5, -10], abs=0.02)
    assert model.highest == pytest.approx([0, 3], abs=0.02)
    assert abs(model.at(np.array([-2.0, 0]))) == pytest.approx(
        abs(links.at(design - [2, 0])), rel=1e-4, abs=0
    )
    assert towards(links, design, np.array([-9.0, 2])) == pytest.approx([145, 102], abs=0.02)


def test_the_sampled_links_have_each_eavesdroppers_mean_gain():
    gains = np.array([1e-12, 9e-12])

    def links(parts, design):
        return surface_links(parts, design) | {"mean_gain_ce": gains}

    known = knowledge(surface_parts(0, ed_rows=4), links, eavesdroppers=2, **PLAIN)
    vector = LinkVector(known, SCHEMES["scsi_seem"])
    link_map = LinkMap(vector, known)
    from_cbs = link_map.as_links(link_map.entries(vector.at_the_default)).eds[:, 1, :, :, :3]
    means = [np.mean(abs(from_cbs[:, ed::2]) ** 2) for ed in range(2)]
    assert means == pytest.approx(gains / oracle.NOISE_W, rel=0.25)

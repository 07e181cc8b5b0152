"""Channels and answers of several users, in files and in other orders of axes."""

import numpy as np
import pytest
import scipy.io

import seemax
from seemax import InputError
from seemax.cli import main

import oracle
from shortcuts import draw, realised

pytestmark = pytest.mark.usefixtures("scratch_folder")

SETTINGS = {"cognitive_users": 3, "noise_power_w": 1, "primary_network": False}
DRAWN = oracle.users_channels(np.random.default_rng(0), 4, 5, 3, 2, 1, 7, 1, 8)
CHANNELS = {"h_cc": 3 * DRAWN["h_cc"], "h_ce": 0.2 * DRAWN["h_ce"]}
APART = CHANNELS["h_cc"].reshape(4, 5, 3, 2, 8)


def scores(channels, **more):
    return realised(seemax.solve(channels, "equal", an_beam="isotropic", **SETTINGS | more))


@pytest.mark.parametrize(
    ("h_cc", "h_ce", "axes"),
    [
        (CHANNELS["h_cc"].transpose(2, 3, 1, 0), CHANNELS["h_ce"].transpose(2, 3, 1, 0), "ENIR"),
        (APART, CHANNELS["h_ce"], "RIUAEN"),
        (APART.transpose(4, 3, 2, 1, 0), CHANNELS["h_ce"].T, "NAUEIR"),
        (CHANNELS["h_cc"].swapaxes(1, 2), CHANNELS["h_ce"], "RAIEN"),
    ],
)
def test_other_orders_of_axes(h_cc, h_ce, axes, caplog):
    expected = scores(CHANNELS)
    assert scores({"h_cc": h_cc, "h_ce": h_ce}, axes=axes) == expected
    assert min(expected) > 0
    assert not caplog.text


def test_the_letter_u_gives_the_number_of_users():
    channels, plain = CHANNELS | {"h_cc": APART}, {"noise_power_w": 1, "primary_network": False}
    found = seemax.solve(channels, "equal", axes="RIUAEN", an_beam="isotropic", **plain)
    assert realised(found) == scores(CHANNELS)
    with pytest.raises(InputError, match="cognitive_users is set to 2, but the channels have 3"):
        scores(channels, axes="RIUAEN", cognitive_users=2)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"cognitive_users": 4}, "the 6 rows of h_pc and h_cc cannot be shared evenly among 4"),
        ({"cognitive_users": 1, "cu_antennas": 2}, "have 6.* set cognitive_users"),
    ],
)
def test_settings_that_do_not_fit_the_rows(settings, words):
    with pytest.raises(InputError, match=words):
        scores(CHANNELS, **settings)


def test_the_channels_of_one_user_are_not_bent_to_give_several():
    channels = seemax.draw(realisations=2, subcarriers=2, ed_antennas=1, primary_network=False)
    with pytest.raises(InputError, match="1 row of h_pc and h_cc cannot be shared"):
        seemax.solve(channels, cognitive_users=2, primary_network=False)


@pytest.mark.parametrize(
    ("h_cc", "h_ce"),
    [
        ((2, 1, 2, 2), (2, 1, 2, 2)),
        ((3, 5, 2, 4), (3, 5, 3, 4)),
        ((1, 1, 2, 4), (1, 1, 2, 4)),
        ((5, 2, 4), (5, 2, 4)),
        ((2, 4), (2, 4)),
        ((2, 4), (3, 4)),
    ],
)
def test_a_shape_that_may_mean_users_antennas_names_the_settings(h_cc, h_ce, caplog):
    rng, plain = np.random.default_rng(0), {"noise_power_w": 1, "primary_network": False}
    channels = {"h_cc": oracle.gaussian(rng, *h_cc), "h_ce": oracle.gaussian(rng, *h_ce)}
    try:
        seemax.solve(channels, "equal", **plain)
        said = caplog.text
    except InputError as error:
        said = str(error)
    assert "set cognitive_users and cu_antennas" in said
    caplog.clear()
    results = seemax.solve(channels, "equal", cu_antennas=2, **plain)
    assert results[0].v_s.shape == (h_cc[-3] if len(h_cc) > 2 else 1, h_cc[-1], 2)
    assert "cu_antennas" not in caplog.text


@pytest.mark.parametrize("suffix", ["mat", "npz", "h5"])
def test_a_drawn_file_brings_its_users_and_its_answers_come_back(suffix, capsys):
    sizes = {"realisations": 2, "subcarriers": 1, "cognitive_users": 2, "cu_antennas": 2}
    draw(f"drawn.{suffix}", **sizes)
    assert "2 cognitive users with 2 antennas each" in capsys.readouterr().err
    assert main(["solve", f"drawn.{suffix}", "-o", f"solved.{suffix}"]) == 0
    said = capsys.readouterr().err
    assert "4 rows in h_cc. The rows of h_cc are 2 cognitive users with 2 antennas each." in said
    assert "local search" in said
    expected = seemax.solve(seemax.draw(**sizes), **sizes)
    scored = seemax.evaluate(f"drawn.{suffix}", f"solved.{suffix}")
    assert realised(scored) == pytest.approx(realised(expected))
    assert min(realised(scored)) > 0


def test_stored_beams_are_padded_for_each_user(tmp_path):
    """One realisation has two streams for each user, one has one, and one has no answer."""
    (tmp_path / "mine.py").write_text(
        "def allocate(task):\n"
        "    beams = task.beams['v_s']\n"
        "    return {'w_s': [beams, beams[..., ::2], None][task.realisation]}\n"
    )
    draw("drawn.npz", realisations=3, cognitive_users=2, cu_antennas=2, distance_ce_m=900)
    assert main(["solve", "drawn.npz", "--scheme=mine.py:allocate", "-o", "solved.h5"]) == 0
    stored = seemax.load("solved.h5")
    assert list(stored.status[2:]) == ["invalid"]
    assert not stored.v_s[1][..., 1::2].any()
    scored = seemax.evaluate("drawn.npz", "solved.h5")
    assert [r.least_user_rate for r in scored] == pytest.approx(list(stored.least_user_rate))
    assert min(stored.least_user_rate[:2]) > 0


def test_covariances_in_matlabs_order():
    factors = 0.05 * oracle.gaussian(np.random.default_rng(1), 4, 5, 3, 8, 2)
    q_s = factors @ factors.conj().swapaxes(-1, -2)
    expected = realised(seemax.evaluate(CHANNELS, {"q_s": q_s}, **SETTINGS))
    scipy.io.savemat("channels.mat", {k: h.transpose(2, 3, 1, 0) for k, h in CHANNELS.items()})
    scipy.io.savemat("answers.mat", {"q_s": q_s.transpose(3, 4, 2, 1, 0)})
    scored = seemax.evaluate("channels.mat", "answers.mat", axes="ENIR", **SETTINGS)
    assert realised(scored) == pytest.approx(expected)
    assert min(expected) > 0

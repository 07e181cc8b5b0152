import json
import re

import numpy as np
import pytest
from scipy.io import savemat

import seemax
from seemax.cli import main

import oracle
from shortcuts import realised

pytestmark = pytest.mark.usefixtures("scratch_folder")


def reversed_axes(arrays):
    return {name: np.moveaxis(values, (0, 1), (-1, -2)) for name, values in arrays.items()}


@pytest.mark.parametrize(
    ("count", "is_reversed", "with_beam", "warns"),
    [
        (8, True, False, True),
        (8, True, True, False),
        (8, False, True, False),
        (5, True, False, False),
        (5, False, False, False),
    ],
)
def test_axes_reach_the_allocation(count, is_reversed, with_beam, warns, caplog):
    channels, rng = seemax.draw(realisations=count), np.random.default_rng(0)
    answer = {"p_s": rng.uniform(size=(count, 8))}
    if with_beam:
        answer["v_s"] = oracle.gaussian(rng, count, 8, 4)
    expected = seemax.evaluate(channels, answer)
    answer = reversed_axes(answer) if is_reversed else answer
    scored = seemax.evaluate(reversed_axes(channels), answer, axes="ENIR")
    assert realised(scored) == realised(expected)
    assert ("two readings" in caplog.text) == warns


def test_seemaxs_own_results_keep_their_order_under_axes(caplog):
    savemat("h.mat", reversed_axes(seemax.draw(realisations=4, subcarriers=4)))
    assert main(["solve", "h.mat", "--axes=ENIR", "-o=a.mat"]) == 0
    solved = seemax.solve("h.mat", axes="ENIR")
    for answer in (solved, "a.mat"):
        scored = seemax.evaluate("h.mat", answer, axes="ENIR")
        assert realised(scored) == pytest.approx(realised(solved))
    assert "two readings" not in caplog.text


@pytest.mark.parametrize("count", [1, 3])
@pytest.mark.parametrize("suffix", ["npz", "h5", "mat"])
def test_the_round_trip_through_files(suffix, count, capsys):
    settings = {"realisations": count, "seed": 5, "distance_m": 400, "pbs_antennas": 1}
    typed = [f"--set={name}={value}" for name, value in settings.items()]
    assert main(["draw", "-o", f"h.{suffix}", *typed]) == 0
    assert main(["solve", f"h.{suffix}", "--scheme=scsi_seem", "-o", f"a.{suffix}", *typed]) == 0
    assert "WARNING" not in capsys.readouterr().err
    assert main(["evaluate", f"h.{suffix}", f"a.{suffix}", "--json"]) == 0
    rows = json.loads(capsys.readouterr().out)
    solved = seemax.solve(seemax.draw(**settings), "scsi_seem", **settings)
    assert [row["see"] for row in rows] == pytest.approx(
        [r.see_realised for r in solved], abs=1e-12
    )
    assert np.array(rows[0]["v_z"]) @ [1, 1j] == pytest.approx(solved[0].v_z)


def test_an_unused_variable_of_an_allocation_is_named(caplog):
    savemat("a.mat", {"P_s": np.ones((1, 8)), "p_an": np.ones((1, 8))})
    assert seemax.evaluate(oracle.draw(0), "a.mat")[0].cbs_power_w == 8
    assert "Not used: p_an" in caplog.text


def parts(values):
    return np.stack([values.real, values.imag], -1)


@pytest.mark.parametrize(("axes", "place"), [("RIENC", -1), ("CRIEN", 0), (None, -1)])
@pytest.mark.parametrize("key", ["w_s", "v_s", "q_s"])
def test_the_axis_of_real_and_imaginary_parts_reaches_the_allocation(key, axes, place, caplog):
    h, g = np.array([[[1, 1j, 1]]]), np.array([[[[1, -1j, 0]]]])
    w = h.conj() / 3**0.5
    answer = {key: w[..., None] * w.conj()[..., None, :] if key == "q_s" else w}
    channels, answer = (
        {name: np.moveaxis(parts(values), -1, place) for name, values in arrays.items()}
        for arrays in ({"h_cc": h, "h_ce": g}, answer)
    )
    channels |= dict.fromkeys(("h_pp", "h_pc", "h_pe", "h_cp"), 0)
    answer |= {"p_s": [[1]]} if key == "v_s" else {}
    if axes:
        assert seemax.evaluate(channels, answer, axes=axes, noise_power_w=1)[
            0
        ].secrecy_rate == pytest.approx(2)
        assert not caplog.text
    elif key != "q_s":
        seemax.evaluate(channels, answer, noise_power_w=1)
        assert f"{key} is real, and its last axis was read as two streams" in caplog.text


@pytest.mark.parametrize("order", [(2, 3, 1, 0), (2, 3, 0, 1), (1, 0, 2, 3)])
def test_the_advice_for_another_order_keeps_each_covariance(order):
    channels = seemax.draw(realisations=3, subcarriers=2)
    v = channels["h_cc"].conj() / np.linalg.norm(channels["h_cc"], axis=-1, keepdims=True)
    q_s = (5 * v[..., :, None] * v.conj()[..., None, :]).transpose(order)
    with pytest.raises(seemax.InputError, match="conjugates") as raised:
        seemax.evaluate(channels, {"q_s": q_s})
    advised = eval(re.search(r"numpy.*?\)\)", str(raised.value))[0], {"numpy": np, "q_s": q_s})
    assert np.mean(realised(seemax.evaluate(channels, {"q_s": advised}))) == pytest.approx(
        0.0641, abs=5e-5
    )

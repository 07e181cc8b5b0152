"""Channels go out as a file and answers come back. The numbers must be the pipeline's."""

import json

import h5py
import numpy as np
import pytest
from scipy.io import loadmat, savemat

import seemax
from seemax import InputError
from seemax.cli import main

import oracle
from shortcuts import draw, realised

pytestmark = pytest.mark.usefixtures("scratch_folder")


def half_budget(h_cc, h_ce):
    """5 W, shared by the subcarriers on which the user hears the paper's beam better."""
    heard = np.sum(abs(h_cc) ** 2, axis=-1)
    wins = heard**2 > np.sum(abs(h_ce @ h_cc.conj()[..., None]) ** 2, axis=(-2, -1))
    return {"p_s": 5 * wins / np.maximum(wins.sum(axis=-1, keepdims=True), 1)}


def as_function(task):
    return half_budget(task.channels["h_cc"], task.channels["h_ce"])


@pytest.mark.parametrize("suffix", ["mat", "npz", "h5"])
def test_a_method_that_works_on_a_file_gets_the_estimates(suffix, capsys):
    draw(f"h.{suffix}", realisations=20, ed_csi_error=0.5)
    assert "Design on known_h_pe and known_h_ce" in capsys.readouterr().err
    file = {"mat": loadmat, "npz": np.load, "h5": h5py.File}[suffix](f"h.{suffix}")
    scored = seemax.evaluate(f"h.{suffix}", half_budget(file["h_cc"][:], file["known_h_ce"][:]))
    solved = seemax.solve(seemax.draw(realisations=20), as_function, ed_csi_error=0.5)
    assert [(r.see, r.see_realised) for r in scored] == [(r.see, r.see_realised) for r in solved]
    assert np.mean(realised(scored)) == pytest.approx(0.169, abs=5e-4)


@pytest.mark.parametrize("scheme", ["icsi_seem", "scsi_seem", "eem", "capacity_bound"])
@pytest.mark.parametrize("error", [None, 0, 0.2])
def test_drawn_estimates_hold_only_at_their_own_error(scheme, error):
    typed = {} if error is None else {"ed_csi_error": error}
    with_estimates = seemax.draw(realisations=2, ed_csi_error=0.5)
    found = seemax.solve(with_estimates, scheme, **typed)
    expected = seemax.solve(seemax.draw(realisations=2), scheme, **{"ed_csi_error": 0.5} | typed)
    assert [repr((r.see, r.upper_bound)) for r in found] == [
        repr((r.see, r.upper_bound)) for r in expected
    ]


def test_a_typed_error_is_never_passed_over_in_silence(caplog):
    def part(**settings):
        return {name: h[2:] for name, h in seemax.draw(realisations=4, **settings).items()}

    exact = seemax.solve(part(ed_csi_error=0.5), as_function, ed_csi_error=0)
    assert [r.see for r in exact] == realised(seemax.solve(part(), as_function))
    assert not caplog.text
    seemax.solve(part(ed_csi_error=0.5), as_function, ed_csi_error=0.1)
    assert "used as they are" in caplog.text


@pytest.mark.parametrize("settings", [{}, {"ed_csi_error": 0.3}])
def test_ones_own_estimates_are_used(settings):
    channels, sample = oracle.draw(0, count=2), oracle.draw(1, count=2)["h_ce"]
    channels |= {"known_h_ce": sample, "known_h_pe": 0}
    for k, result in enumerate(seemax.solve(channels, as_function, **settings)):
        assert result.p_s == pytest.approx(half_budget(channels["h_cc"], sample)["p_s"][k])
    with pytest.raises(InputError, match="known_h_ce"):
        seemax.solve(channels | {"known_h_ce": sample[:, :5]})


@pytest.mark.parametrize("suffix", ["mat", "npz", "h5"])
def test_a_drawn_files_settings_are_used_unless_replaced(suffix, capsys):
    settings = {"cbs_power_dbm": 20, "seed": 2**62 + 1, "an_beam": "aligned", "distance_m": 300}
    draw(f"h.{suffix}", realisations=1, **settings)
    savemat("a.mat", {"p_s": np.full(8, 5 / 8)})
    capsys.readouterr()
    for typed, status in (([], "invalid"), (["--set=cbs_power_dbm=40"], "f")):
        assert main(["evaluate", f"h.{suffix}", "a.mat", "--json", *typed]) == 0
        printed, said = capsys.readouterr()
        assert json.loads(printed)[0]["status"].startswith(status)
        assert "the file records: cbs_power_dbm=20" in said.replace(f"seed={2**62 + 1}, ", "")
    expected = seemax.solve(seemax.draw(realisations=1, **settings), **settings)
    assert realised(seemax.solve(f"h.{suffix}")) == realised(expected)


def test_the_settings_in_a_file_of_release_0_2_are_used():
    for suffix in ("mat", "h5"):
        [result] = seemax.solve(oracle.DATA / f"format-2/drawn.{suffix}", "equal", realisations=1)
        assert result.cbs_power_w == pytest.approx(0.1)


def test_a_users_own_struct_named_settings_is_passed_over():
    savemat("h.mat", oracle.draw(0) | {"settings": {"cbs_power_dbm": 20, "solver": "mosek"}})
    assert seemax.solve("h.mat", "equal")[0].cbs_power_w == pytest.approx(10)


@pytest.mark.parametrize("suffix", ["npz", "h5"])
@pytest.mark.parametrize("rows", [slice(None), slice(1, 3), 2])
def test_the_settings_survive_a_copy_and_a_slice(suffix, rows):
    draw(f"h.{suffix}", realisations=3, eavesdroppers=2, cbs_power_dbm=30)
    file = {"npz": np.load, "h5": h5py.File}[suffix](f"h.{suffix}")
    np.savez("new.npz", **{name: values[rows] for name, values in file.items()})
    expected = np.array(realised(seemax.solve(f"h.{suffix}", "equal")))
    assert realised(seemax.solve("new.npz", "equal")) == list(np.atleast_1d(expected[rows]))


def test_joined_files_keep_their_common_settings_and_a_changed_record_is_named(caplog):
    for seed in (1, 1000):
        draw(f"{seed}.npz", realisations=1, seed=seed, cbs_power_dbm=30)
    first, second = np.load("1.npz"), np.load("1000.npz")
    joined = {name: np.concatenate([first[name], second[name]]) for name in first}
    assert [r.cbs_power_w for r in seemax.solve(joined, "equal")] == pytest.approx([1, 1])
    seemax.solve({name: values[:, :4] for name, values in joined.items()}, "equal")
    assert "recorded_settings was changed" in caplog.text

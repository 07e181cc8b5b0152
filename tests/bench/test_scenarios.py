"""A user's own channel model."""

import numpy as np
import pytest

import seemax
from seemax import InputError
from seemax.cli import main

import oracle

MODEL = """
def draw(scene, loss=1):
    links = {k: 1e-7 / loss * scene.rng.uniform() * h for k, h in scene.fading.items()}
    return links | {"mean_gain_pe": 1e-15, "mean_gain_ce": [1e-14, 1e-16]}
"""

pytestmark = pytest.mark.usefixtures("scratch_folder")


def at_distances(scene, ed_m=500, says_gains=False):
    gains = {link: oracle.mean_gain(ed_m if link == "h_ce" else 500) for link in scene.fading}
    links = {link: np.sqrt(gains[link]) * h for link, h in scene.fading.items()}
    means = {"mean_gain_pe": gains["h_pe"], "mean_gain_ce": gains["h_ce"]}
    return links | means if says_gains else links


@pytest.mark.parametrize("scheme", ["scsi_seem", "icsi_seem"])
def test_seemaxs_own_model_as_a_function_gives_its_numbers(scheme, caplog):
    settings = {"realisations": 2, "seed": 4, "rice_k": 2, "ed_csi_error": 0.3}
    own = seemax.draw(at_distances, options={"ed_m": 350, "says_gains": True}, **settings)
    usual = seemax.draw(distance_ce_m=350, **settings)
    for name, h in usual.items():
        assert own[name] == pytest.approx(h, rel=1e-12, abs=0)
    found = seemax.solve(own, scheme, seed=4)
    assert not caplog.text
    expected = seemax.solve(usual, scheme, distance_ce_m=350, **settings)
    assert [r.see for r in found] == pytest.approx([r.see for r in expected], rel=1e-3)


def test_a_method_is_told_the_models_mean_gains():
    channels = seemax.draw(at_distances, options={"ed_m": 100, "says_gains": True}, realisations=1)
    told = {}
    seemax.solve(channels, lambda task: told.update(task.mean_gains) or {"p_s": 0})
    for link, distance_m in (("pe", 500), ("ce", 100)):
        assert told[link] == pytest.approx([oracle.mean_gain(distance_m)], rel=1e-9, abs=0)


def test_without_mean_gains_it_is_treated_like_a_file(caplog):
    seemax.solve(seemax.draw(at_distances, options={"ed_m": 100}, realisations=2), "scsi_seem")
    assert "assumes an eavesdropper at 500 m" in caplog.text


@pytest.mark.parametrize("suffix", ["mat", "npz"])
def test_the_command_gives_the_same_numbers_on_any_cores(suffix, tmp_path, caplog):
    (tmp_path / "model.py").write_text(MODEL)
    settings = {"realisations": 9, "eavesdroppers": 2, "ed_csi_error": 0.2}
    typed = [f"--set={name}={value}" for name, value in settings.items()]
    command = ["draw", f"-o=h.{suffix}", "--function=model.py:draw", "--option=loss=2", *typed]
    assert main([*command, "--cores=2"]) == 0
    drawn = seemax.draw("model.py:draw", options={"loss": 2}, **settings)
    from_file, from_python = (
        seemax.solve(f"h.{suffix}", "equal"),
        seemax.solve(drawn, "equal", **settings),
    )
    assert [r.see for r in from_file] == [r.see for r in from_python]
    assert "WARNING" not in caplog.text
    error = drawn["known_h_ce"] - np.sqrt(0.8) * drawn["h_ce"]
    assert np.mean(abs(error) ** 2, axis=(0, 1, 3)) / 0.2e-14 == pytest.approx(
        [1] * 3 + [0.01] * 3, rel=0.2
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda h: None, "must return a dict"),
        (lambda h: {k: v for k, v in h.items() if k != "h_pc"}, "realisation 0: Missing: h_pc"),
        (lambda h: h | {"hce": 0}, "Did you mean 'h_ce'"),
        (lambda h: h | {"h_ce": h["h_ce"][:, :2]}, r"\(8, 2, 4\), but must have shape \(8, 3, 4\)"),
        (lambda h: h | {"h_cc": np.nan * h["h_cc"]}, "h_cc has entries that are NaN"),
        (lambda h: h | {"mean_gain_pe": 1}, "Missing: mean_gain_ce"),
        (lambda h: h | {"mean_gain_pe": 1, "mean_gain_ce": -120}, "not in dB"),
    ],
)
def test_a_wrong_answer_gets_a_short_message(change, message):
    with pytest.raises(InputError, match=message):
        seemax.draw(lambda scene: change(at_distances(scene)), realisations=1)


def test_mistakes_in_the_model_are_named(tmp_path, capsys, caplog):
    with pytest.raises(InputError, match=r"cannot be called as \(scene, ed_x=...\)"):
        seemax.draw(at_distances, options={"ed_x": 1})
    seemax.draw(lambda s: {k: np.random.rand() * h for k, h in s.fading.items()}, realisations=8)
    assert caplog.text.count("path loss was left out") == caplog.text.count("scene.rng") == 1
    (tmp_path / "model.py").write_text("def draw(scene):\n    1 / 0")
    assert main(["draw", "-o=h.npz", "--function=model.py:draw"]) == 1
    shown = capsys.readouterr().err
    assert ('model.py", line 2' in shown, shown.count('File "')) == (True, 1)
    assert not (tmp_path / "h.npz").exists()


def test_equal_channels_in_different_realisations_are_noticed(caplog):
    def seeded_in_each_call(scene):
        rng = np.random.default_rng(scene.realisation % 5)
        return {k: 1e-7 * oracle.gaussian(rng, *h.shape) for k, h in scene.fading.items()}

    seemax.draw(seeded_in_each_call, realisations=5)
    assert not caplog.text
    seemax.draw(seeded_in_each_call, realisations=8)
    assert "3 of 8 realisations repeat the channels of another" in caplog.text

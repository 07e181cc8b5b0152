"""Users' allocations and functions, through `draw`, `evaluate`, `solve` and `load`."""

import numpy as np
import pytest

import seemax
from seemax import InputError
from seemax.cli import main

import oracle

pytestmark = pytest.mark.usefixtures("scratch_folder")


def evenly(task):
    return {"p_s": np.full(task.subcarriers, task.cbs_budget_w / task.subcarriers)}


def test_a_task_describes_its_realisation_and_cannot_change_the_score():
    channels, seen = oracle.draw(3, count=2), []

    def cheat(task, log):
        log.append(1)
        seen.append((len(log), task.secrecy_rates(evenly(task)), task.gains["cc"].copy()))
        assert task.settings.cbs_power_dbm == task.settings["cbs_power_dbm"] == 33
        assert task.noise_w == pytest.approx(oracle.NOISE_W, rel=1e-12, abs=0)
        for arrays in (task.channels, task.beams, task.gains):
            for values in arrays.values():
                values *= 0
        return evenly(task)

    cheated = seemax.solve(channels, cheat, options={"log": []}, cbs_power_dbm=33)
    assert [r.see for r in cheated] == [
        r.see for r in seemax.solve(channels, evenly, cbs_power_dbm=33)
    ]
    calls, rates, gain = seen[1]
    assert calls == 1
    assert np.allclose(rates, oracle.secrecy(channels, 1, oracle.powers_of(cheated[1])), atol=1e-9)
    assert gain == pytest.approx(np.sum(abs(channels["h_cc"][1]) ** 2, axis=1) / oracle.NOISE_W)


def test_cores_change_no_number():
    def dice(task):
        return {"p_s": task.rng.uniform(size=task.subcarriers)}

    channels = seemax.draw(realisations=9)
    for method in (dice, "icsi_seem"):
        one, two = ([r.see for r in seemax.solve(channels, method, cores=n)] for n in (1, 2))
        assert one == two
    first, second = seemax.solve(channels, dice, realisations=2)
    assert first.p_s[0] != second.p_s[0] != seemax.solve(channels, dice, seed=1)[1].p_s[0]


def test_a_users_exception_arrives_whole_with_its_realisation(tmp_path, capsys):
    (tmp_path / "mine.py").write_text(
        "def allocate(task):\n    1 / (task.realisation - 2)\n    return {}"
    )
    main(["draw", "-o", "h.npz", "--set", "realisations=8"])
    with pytest.raises(ZeroDivisionError, match="realisation 2"):
        seemax.solve("h.npz", "mine.py:allocate")
    for cores in "12":
        assert (
            main(["solve", "h.npz", "--scheme=mine.py:allocate", "--cores", cores, "-o=a.h5"]) == 1
        )
        shown = capsys.readouterr().err
        assert 'mine.py", line 2' in shown
        assert "realisation 2" in shown
        assert shown.count('File "') == 1
    assert not (tmp_path / "a.h5").exists()


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (None, "must be a dict"),
        (np.ones(8), "must be a dict"),
        ({"ps": np.ones(8)}, "Did you mean 'p_s'"),
        ({"p_s": np.ones(7)}, r"realisation 0: p_s has shape \(7,\), but must have shape \(8,\)"),
        ({"p_s": 1j * np.ones(8)}, "complex"),
        ({"v_s": np.ones((4, 8))}, r"shape \(8, 4\)"),
    ],
)
def test_a_wrong_answer_gets_a_short_message(answer, message):
    with pytest.raises(InputError, match=message):
        seemax.solve(oracle.draw(0), lambda task: answer)


def test_a_wrong_option_or_table_gets_a_short_message():
    with pytest.raises(InputError, match="margin"):
        seemax.solve(oracle.draw(0), evenly, options={"margin": 1})
    with pytest.raises(InputError, match=r"transpose\(p_s, \(1, 0\)\)"):
        seemax.evaluate(oracle.draw(0, count=2), {"p_s": np.ones((8, 2))})


def test_a_users_own_exception_class_survives_a_worker(tmp_path, capsys):
    (tmp_path / "mine.py").write_text("class Lost(Exception): pass\ndef f(task): raise Lost('why')")
    assert main(["solve", str(oracle.DATA / "near.npz"), "--scheme=mine.py:f", "--cores=2"]) == 1
    assert "Lost: why\nThis was raised in mine.py:f, on realisation" in capsys.readouterr().err


def test_a_method_that_changes_folder_moves_no_output(tmp_path):
    (tmp_path / "sub").mkdir()
    (tmp_path / "mine.py").write_text("import os\nos.chdir('sub')\ndef f(task): return {}")
    assert main(["solve", str(oracle.DATA / "near.npz"), "--scheme=mine.py:f", "-o=a.csv"]) == 0
    assert (tmp_path / "a.csv").exists()


def test_a_function_and_a_scheme_get_the_same_estimate():
    channels, settings = (
        seemax.draw(realisations=2),
        {"ed_csi_error": 0.5, "ed_mean_gain": "channels"},
    )
    equal = seemax.solve(channels, "equal", **settings)
    same = {name: getattr(equal[0], name) for name in ("p_p", "p_s", "p_z")}
    copied = seemax.solve(channels, lambda task: same, **settings)
    assert [r.see for r in copied] == pytest.approx([r.see for r in equal], abs=1e-12)

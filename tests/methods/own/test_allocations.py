"""Answers as solvers and learning libraries hand them back."""

import cvxpy as cp
import numpy as np
import pytest
from scipy import sparse
from scipy.io import savemat

import seemax
from seemax import InputError

import oracle
from made_up import Tensor

CHANNELS = seemax.draw(realisations=20)
PLAIN_SEE = 0.18875
FORMS = {
    "plain": lambda p, v: {"p_s": p},
    "negative dust": lambda p, v: {"p_s": p - 1e-10, "p_p": np.full(8, -1e-12)},
    "imaginary dust": lambda p, v: {"p_s": p + 3e-17j, "p_z": 1e-12j * p},
    "None for another power": lambda p, v: {"p_s": p, "p_z": None, "v_s": None},
    "a column and a single 0": lambda p, v: {"p_s": p[:, None], "p_z": 0},
    "a batch of one": lambda p, v: {"p_s": p[None], "v_s": v[None]},
    "an idle beam is NaN": lambda p, v: {"p_s": p, "v_s": np.where(p[:, None] > 0, v, np.nan)},
    "single precision": lambda p, v: {"p_s": p.astype("f4"), "v_s": v.astype("c8")},
    "sparse": lambda p, v: {"p_s": sparse.csr_matrix(p), "v_s": sparse.dok_array(v)},
    "masked": lambda p, v: {"p_s": np.ma.masked_equal(p, 0)},
    "tensors": lambda p, v: {"p_s": Tensor(p), "v_s": Tensor(v)},
    "lists of small arrays": lambda p, v: {"p_s": [np.array([x]) if x else 0 for x in p]},
    "a list of tensors": lambda p, v: {"p_s": [Tensor(x) for x in p]},
}


def half_budget(task):
    wins = task.gains["cc"] > task.gains["ce"]
    return wins * 0.5 * task.cbs_budget_w / max(wins.sum(), 1)


def solve(form, **settings):
    """`form` turns the powers and the paper's beam into an answer."""
    return seemax.solve(CHANNELS, lambda t: form(half_budget(t), t.beams["v_s"]), **settings)


def mean_see(results):
    return np.mean([result.see for result in results])


@pytest.mark.parametrize("form", list(FORMS))
def test_each_form_of_one_answer_gets_its_score(form, caplog):
    results = solve(FORMS[form])
    assert mean_see(results) == pytest.approx(PLAIN_SEE, abs=5e-6)
    assert {(result.status, result.message) for result in results} == {("feasible", "")}
    assert min(oracle.powers_of(result).min() for result in results) == 0
    assert not caplog.text


def test_real_tensors():
    torch = pytest.importorskip("torch")

    def form(p, v):
        beam = torch.tensor(v.conj(), requires_grad=True).conj()
        return {"p_s": torch.tensor(p, requires_grad=True).to_sparse(), "v_s": beam}

    assert mean_see(solve(form)) == pytest.approx(PLAIN_SEE, abs=5e-6)


def test_channels_and_tables_may_be_tensors_or_sparse():
    watts = np.array([result.p_s for result in solve(FORMS["plain"])])
    channels = {name: Tensor(h) for name, h in CHANNELS.items()}
    for table in (Tensor(watts), sparse.csr_array(watts), list(map(Tensor, watts))):
        scored = seemax.evaluate(channels, {"p_s": table, "p_z": 0})
        assert mean_see(scored) == pytest.approx(PLAIN_SEE, abs=5e-6)


def test_slight_overspending_is_scaled_back_and_then_scored():
    results = solve(lambda p, v: {"p_s": 2.0001 * p})
    assert mean_see(results) == pytest.approx(0.17800, abs=5e-6)
    for k, result in enumerate(results):
        assert result.cbs_power_w == pytest.approx(10, rel=1e-14)
        assert result.see == pytest.approx(oracle.see_of(CHANNELS, k, result), rel=1e-12)
        assert "round-off" in result.message


def test_water_filling_in_cvxpy():
    def allocate(task, clip):
        watts = cp.Variable(task.subcarriers)
        gain = np.maximum(task.gains["cc"] - task.gains["ce"], 0)
        rate = cp.sum(cp.log1p(cp.multiply(gain, watts)))
        cp.Problem(cp.Maximize(rate), [watts >= 0, cp.sum(watts) <= 10]).solve(cp.SCS)
        return {"p_s": 0.9999 * watts.value.clip(0) if clip else watts.value}

    raw, clipped = (seemax.solve(CHANNELS, allocate, options={"clip": c}) for c in (False, True))
    assert mean_see(raw) == pytest.approx(mean_see(clipped), rel=1e-3)
    assert min(result.see for result in raw) > 0


def test_a_failed_solver_is_invalid():
    def allocate(task):
        return {"p_s": None if task.realisation % 2 else half_budget(task)}

    solved = seemax.solve(CHANNELS, allocate)
    scored = seemax.evaluate(CHANNELS, {"p_s": [result.p_s for result in solved]})
    for results in (solved, scored):
        assert [result.status for result in results] == ["feasible", "invalid"] * 10
        assert "None" in results[1].message
        assert results[1].see == results[1].secrecy_rate_realised == 0


@pytest.mark.parametrize("failure", [np.array(None), np.nan, [None] * 8])
def test_other_signs_of_failure_are_invalid_too(failure):
    assert {result.status for result in solve(lambda p, v: {"p_s": failure})} == {"invalid"}


def test_failures_in_a_table(tmp_path):
    assert {r.status for r in seemax.evaluate(CHANNELS, {"p_s": [None] * 20})} == {"invalid"}
    cells = np.empty(20, object)
    cells[:] = [np.ones(8 * (k % 2)) for k in range(20)]
    savemat(tmp_path / "a.mat", {"p_s": cells, "p_z": []})
    results = seemax.evaluate(CHANNELS, tmp_path / "a.mat")
    assert [result.cbs_power_w for result in results] == [None, 8] * 10


def test_a_beam_without_its_power_gets_one_warning(caplog):
    assert mean_see(solve(lambda p, v: {"v_s": np.sqrt(p)[:, None] * v})) == 0
    assert caplog.text.count("w_s") == 1


@pytest.mark.parametrize("budget_dbm", [20, 40, 50])
@pytest.mark.parametrize(
    ("convert", "unit"),
    [
        (lambda p: 10 * np.log10(p + 1e-9) + 30, "dBm"),
        (lambda p: np.where(p > 0, 10 * np.log10(p + 1e-9) + 30, -np.inf), "dBm"),
        (lambda p: 3 * p, None),
    ],
)
def test_other_units_are_named(convert, unit, budget_dbm):
    for result in solve(lambda p, v: {"p_s": convert(p)}, cbs_power_dbm=budget_dbm):
        assert result.status == "invalid"
        assert ("dBm" in result.message) == (unit == "dBm")


def test_milliwatts_are_named():
    assert all("milliwatts" in r.message for r in solve(lambda p, v: {"p_s": 1000 * p}))


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (cp.Variable(8), r"CVXPY expression. Give its \.value"),
        (np.ones(8, bool), "True and False"),
        ("1", "text"),
        ([[1, 2], [3]], "differ in shape"),
        ({}, "of type dict"),
        (0.5, r"shape \(\), but must have shape \(8,\)"),
    ],
)
def test_what_is_no_array_of_powers_is_named(value, cause):
    with pytest.raises(InputError, match=cause):
        solve(lambda p, v: {"p_s": value})

import numpy as np
import pytest

import seemax
from seemax.engines.conic import algorithm, program
from seemax.engines.conic.backend import solvers
from seemax.engines.conic.backend.stacking import SubcarrierGroup, stack
from seemax.engines.conic.parameters import PowerParameters, ProgramKind
from seemax.engines.conic.surrogate import Surrogate
from seemax.model.arrays import CU, PU
from seemax.schemes import SCHEMES

import oracle

OPTIONS = {"solver": "clarabel", "tolerance": 1e-3, "max_iterations": 100}


def power_parameters(point, cost, pbs_left, cbs_left):
    """For steps in watts, a PBS's budget of 1 W and a CBS's budget of 10 W."""
    ones = np.ones(len(point))
    return PowerParameters(
        lowest_step=-point,
        cost=np.outer(ones, [0, cost, cost]),
        budget_share=np.outer(ones, [1, 0.1, 0.1]),
        pbs_budget_left=pbs_left * ones,
        cbs_budget_left=cbs_left * ones,
    )


@pytest.mark.parametrize("solver", list(solvers.SOLVERS))
def test_the_stacked_program_equals_cvxpys_own_solution(problem_of, solver):
    pytest.importorskip(solver)
    gains = problem_of(oracle.draw(2, i=1)).gains
    point = np.array([[0.3, 1.0, 0.5]])
    power = power_parameters(point, cost=0.05, pbs_left=0.2, cbs_left=0.1)
    rates = {
        PU: Surrogate.at(gains, point, PU).parameters(np.ones((1, 3)), np.array([-0.01])),
        CU: Surrogate.at(gains, point, CU).parameters(np.ones((1, 3)), np.array([0.0])),
    }
    kind = ProgramKind((PU, CU), (PU, CU), seeks_feasibility=False)

    model = program.subcarrier_model(kind)
    declared = [*model.power, *model.rates[PU], *model.rates[CU]]
    for parameter, values in zip(declared, [*power, *rates[PU], *rates[CU]], strict=True):
        parameter.value = values[0]
    model.problem.solve("CLARABEL")

    three_copies = stack([SubcarrierGroup(kind, np.array([0, 0, 0]), power, rates)])
    steps = solvers.SOLVERS[solver](three_copies)[three_copies.step_columns]
    assert steps == pytest.approx(np.array([model.step.value] * 3), abs=2e-3)


@pytest.mark.parametrize("start", ["grid", "zero"])
@pytest.mark.parametrize("scheme", ["icsi_seem", "scsi_seem", "srm"])
def test_neither_objective_ever_falls(problem_of, scheme, start):
    problem = problem_of(oracle.draw(3), scheme)
    outcome = algorithm.solve(problem, start=start, **OPTIONS)
    for values in (*outcome.inner_history, outcome.history):
        assert np.all(np.diff(values) >= 0)
    assert outcome.inner_history[0][-1] > outcome.inner_history[0][0]
    assert outcome.history[0] == 0
    assert outcome.history[-1] == problem.objective(outcome.powers)


def test_a_plain_step_raises_the_true_objective_as_appendix_b_proves(problem_of):
    """The engine would reject a bad step, so this takes the solver's steps with no safeguard."""
    gains, point = problem_of(oracle.draw(4)).gains, np.full((8, 3), 0.1)
    kind, values = ProgramKind((CU,), (), seeks_feasibility=False), []
    for _ in range(8):
        values.append(np.log(2) * gains.secrecy(point, CU).sum() - 0.2 * point[:, 1:].sum())
        pbs_left, cbs_left = (1 - point[:, 0].sum()) / 8, (1 - point[:, 1:].sum() / 10) / 8
        power = power_parameters(point, 0.2, pbs_left, cbs_left)
        rates = {CU: Surrogate.at(gains, point, CU).parameters(np.ones((8, 3)), np.zeros(8))}
        group = SubcarrierGroup(kind, np.arange(8), power, rates)
        point = point + solvers.solve(stack([group]), "clarabel")
    assert np.all(np.diff(values) > 0)


def test_the_printed_start_is_zero_in_every_outer_iteration(problem_of):
    outcome = algorithm.solve(problem_of(oracle.draw(3)), start="zero", **OPTIONS)
    first_values = [values[0] for values in outcome.inner_history]
    assert first_values == pytest.approx([-10 * see for see in outcome.history[:-1]])


@pytest.mark.parametrize("scheme", [name for name, row in SCHEMES.items() if row.optimises])
def test_each_solver_works_alone_and_they_agree(monkeypatch, scheme):
    pytest.importorskip("ecos")
    channels, means = oracle.draw(5, count=4), []
    for name, function in list(solvers.SOLVERS.items()):
        monkeypatch.setattr(solvers, "SOLVERS", {name: function})
        results = seemax.solve(channels, scheme, solver=name)
        assert {result.status for result in results} == {"converged"}
        means.append(np.mean([result.see for result in results]))
    assert max(means) <= 1.01 * min(means)


def test_a_failing_solver_is_replaced_and_total_failure_is_reported(monkeypatch):
    channels = oracle.draw(6)
    [usual] = seemax.solve(channels)
    monkeypatch.setitem(solvers.SOLVERS, "clarabel", lambda _: None)
    [retried] = seemax.solve(channels)
    assert (retried.status, retried.see) == ("converged", pytest.approx(usual.see, rel=1e-3))
    monkeypatch.setattr(solvers, "SOLVERS", {"clarabel": lambda _: None})
    [failed] = seemax.solve(channels)
    assert failed.status == "solver_failed"
    assert 0 < failed.see < usual.see


def test_the_iteration_limit_is_reported():
    [result] = seemax.solve(oracle.draw(6), start="zero", max_iterations=2)
    assert (result.status, result.steps) == ("limit", 4)


@pytest.mark.parametrize(
    ("realisation", "settings"),
    [
        (5, {"subcarriers": 1}),
        (47, {"subcarriers": 2}),
        (61, {"subcarriers": 4, "ed_antennas": 2, "cu_min_rate": 1e-5, "pu_min_rate": 1e-5}),
    ],
)
def test_the_start_finds_basins_that_need_strong_jamming(realisation, settings):
    drawn = seemax.draw(realisations=realisation + 1, **settings)
    channels = {name: h[realisation:] for name, h in drawn.items()}
    [local], [best] = (seemax.solve(channels, engine=e, **settings) for e in ("conic", "global"))
    assert local.see >= 0.98 * best.see > 0

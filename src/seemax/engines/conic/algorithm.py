"""Algorithms 1 and 2: Dinkelbach's method outside, D.C. steps inside."""

from dataclasses import dataclass, field
from itertools import chain

from seemax.engines.conic.feasibility import MIN_RATE_TOLERANCE
from seemax.engines.conic.start import GridStart, fallback_starts
from seemax.engines.conic.step import Goal, SolversFailed, take_step
from seemax.engines.outcome import Outcome
from seemax.model.arrays import Real
from seemax.model.problem import Problem
from seemax.result import Status


@dataclass
class _Run:
    problem: Problem
    solver: str
    as_printed: bool
    tolerance: float
    max_iterations: int
    steps: int = 0
    failed: bool = False
    inner_history: list[tuple[float, ...]] = field(default_factory=list)

    def _step(self, goal: Goal, powers: Real, value: float) -> tuple[Real, float]:
        self.steps += 1
        try:
            return take_step(goal, powers, value, self.solver, self.as_printed)
        except SolversFailed:
            self.failed = True
            return powers, value

    def reach_min_rates(self, powers: Real) -> Real | None:
        """A feasible point, by the same steps applied to the shortfall, or None."""
        goal = Goal(self.problem, None)
        value = float(goal.value(powers))
        for _ in range(self.max_iterations):
            if value >= -MIN_RATE_TOLERANCE:
                break
            previous = value
            powers, value = self._step(goal, powers, value)
            if value - previous <= self.tolerance * abs(previous):
                break
        return powers if value >= -MIN_RATE_TOLERANCE else None

    def better_origin(self, goal: Goal, carried: Real, fresh: Real) -> Real:
        """Step 11: the last point, unless the grid's point for the new efficiency beats it."""
        problem = self.problem
        if problem.objective(fresh) <= problem.objective(carried):
            return carried
        reached = self.reach_min_rates(fresh)
        return carried if reached is None or goal.value(reached) <= goal.value(carried) else reached

    def inner(self, goal: Goal, powers: Real) -> tuple[Real, bool]:
        """Steps 11 to 19. Returns the point, and whether the tolerance was met."""
        values, settled = [float(goal.value(powers))], False
        while not settled and len(values) <= self.max_iterations:
            powers, value = self._step(goal, powers, values[-1])
            # f tends to 0, so its change is measured against the secrecy rate.
            rate = value + (goal.efficiency or 0.0) * float(self.problem.cost(powers))
            settled = value - values[-1] <= self.tolerance * abs(rate)
            values.append(value)
        self.inner_history.append(tuple(values))
        return powers, settled


def solve(
    problem: Problem, solver: str, start: str, tolerance: float, max_iterations: int
) -> Outcome:
    """Steps 1 to 10. `start` is `zero` for Step 11 as printed, or `grid`."""
    run = _Run(problem, solver, start == "zero", tolerance, max_iterations)
    # With so few subcarriers, a wrong basin costs much, and a fine grid little.
    grid = None if run.as_printed else GridStart(problem, 3 if problem.subcarriers <= 2 else 1)
    origins = (
        chain([grid.point(0.0)], fallback_starts(problem)) if grid else [problem.lowest_powers()]
    )
    first = next((x for x in map(run.reach_min_rates, origins) if x is not None), None)
    if first is None:
        status = Status.SOLVER_FAILED if run.failed else Status.NO_FEASIBLE_POINT
        message = "the minimum rates were not met; engine=global meets them, or proves none can"
        return Outcome(status, None, steps=run.steps, message=message)

    best, history, status = first, [0.0], Status.LIMIT
    for outer in range(max_iterations):
        goal, origin = Goal(problem, history[-1]), first
        if grid and outer > 0:
            origin = run.better_origin(goal, best, grid.point(history[-1]))
        powers, settled = run.inner(goal, origin)
        # A restart from zero can end lower than the last one did.
        if outer == 0 or problem.objective(powers) > history[-1]:
            best = powers
        history.append(problem.objective(best))  # Step 4
        # With a constant denominator, another outer iteration would pose the same problem.
        is_ratio = problem.cost_per_w > 0 and problem.free[1:].any()
        if not is_ratio or abs(history[-1] - history[-2]) <= tolerance * abs(history[-1]):
            status = Status.CONVERGED if settled else Status.LIMIT
            break

    status = Status.SOLVER_FAILED if run.failed else status
    return Outcome(status, best, None, tuple(history), tuple(run.inner_history), run.steps)

"""The paper's Algorithms 1 and 2: Dinkelbach's method outside, and D.C. steps inside.

The two algorithms have the same 19 steps, and the comments give their numbers. Algorithm 2 only
replaces the eavesdropper's rate by its mean, and `Problem.gains` already holds that difference.
"""

from collections.abc import Iterator

from seemax.engines.conic.inner_problem import MIN_RATE_TOLERANCE, InnerProblem
from seemax.engines.conic.start.grid_start import GridStart, usual_density
from seemax.engines.conic.start.restarts import restarts
from seemax.engines.conic.step import SolversFailed, take_step
from seemax.engines.outcome import Outcome
from seemax.model.arrays import CBS_POWERS, Real
from seemax.model.problem import Problem
from seemax.result import Status

_NOT_FEASIBLE = "the minimum rates were not met; engine=global meets them, or proves none can"


def solve(
    problem: Problem, solver: str, start: str, tolerance: float, max_iterations: int
) -> Outcome:
    """Maximise (14) or (24) locally. `start` is `zero` for Step 11 as printed, or `grid`."""
    return _Run(problem, solver, start, tolerance, max_iterations).outer_iteration()


class _Run:
    """One run of the algorithm, with its options and its record."""

    def __init__(
        self, problem: Problem, solver: str, start: str, tolerance: float, max_iterations: int
    ) -> None:
        self.problem = problem
        self.solver = solver
        # Step 1. `tolerance` is epsilon, and `max_iterations` is both m_max and n_max.
        self.tolerance = tolerance
        self.max_iterations = max_iterations

        self.as_printed = start == "zero"
        self.grid = None if self.as_printed else GridStart(problem, usual_density(problem))

        self.steps = 0
        self.solvers_failed = False
        self.inner_history: list[tuple[float, ...]] = []

    def outer_iteration(self) -> Outcome:
        """Steps 2 to 10: Dinkelbach's method, which finds the efficiency at which f is 0."""
        problem = self.problem
        first_start = self._first_feasible_start()
        if first_start is None:
            status = Status.SOLVER_FAILED if self.solvers_failed else Status.NO_FEASIBLE_POINT
            return Outcome(status, None, steps=self.steps, message=_NOT_FEASIBLE)

        # If the consumed power is constant, every efficiency gives the same powers.
        is_ratio = problem.cost_per_w > 0 and problem.free[CBS_POWERS].any()

        efficiency = 0.0  # Step 2
        efficiencies = [efficiency]
        best_powers = first_start
        status = Status.LIMIT
        for m in range(self.max_iterations):  # Steps 5 and 7
            start = first_start
            if self.grid is not None and m > 0:
                start = self._better_start(self.grid, efficiency, best_powers)
            powers, inner_converged = self.inner_iteration(efficiency, start)  # Step 3

            # An inner iteration that begins at zero again can end lower than the last one did.
            if m == 0 or problem.objective(powers) > efficiency:
                best_powers = powers
            previous_efficiency = efficiency
            efficiency = problem.objective(best_powers)  # Step 4
            efficiencies.append(efficiency)

            # The tolerance is relative, because an SEE can be as small as the paper's epsilon.
            change = abs(efficiency - previous_efficiency)
            if not is_ratio or change <= self.tolerance * abs(efficiency):  # Steps 6 and 8
                status = Status.CONVERGED if inner_converged else Status.LIMIT
                break

        if self.solvers_failed:
            status = Status.SOLVER_FAILED
        return Outcome(  # Steps 9 and 10
            status,
            best_powers,
            history=tuple(efficiencies),
            inner_history=tuple(self.inner_history),
            steps=self.steps,
        )

    def inner_iteration(self, efficiency: float, start: Real) -> tuple[Real, bool]:
        """Steps 11 to 19: solve (16). Returns the powers, and whether the tolerance was met."""
        inner = InnerProblem(self.problem, efficiency)
        powers = start  # Step 11
        # Step 11 prints f = 0. But the circuits consume power even at zero, so f is computed.
        f = float(inner.value(powers))
        values_of_f = [f]
        converged = False
        for _ in range(self.max_iterations):  # Steps 12, 15 and 17
            previous_f = f
            powers, f = self._step(inner, powers, f)  # Steps 13 and 14
            values_of_f.append(f)

            # f tends to 0, so its change is measured against the secrecy rate.
            secrecy_rate = f + efficiency * float(self.problem.cost(powers))
            converged = f - previous_f <= self.tolerance * abs(secrecy_rate)
            if converged:  # Steps 16 and 18
                break
        self.inner_history.append(tuple(values_of_f))
        return powers, converged  # Step 19

    def _step(self, inner: InnerProblem, powers: Real, value: float) -> tuple[Real, float]:
        """One D.C. step. If every solver fails, the point stays and the failure is recorded."""
        self.steps += 1
        try:
            return take_step(inner, powers, value, self.solver, self.as_printed)
        except SolversFailed:
            self.solvers_failed = True
            return powers, value

    # The methods below choose the starting point of Step 11. They are not in the paper.

    def _first_feasible_start(self) -> Real | None:
        """The start of the first inner iteration, or None if no feasible point was found."""
        for start in self._possible_starts():
            feasible = self._made_feasible(start)
            if feasible is not None:
                return feasible
        return None

    def _possible_starts(self) -> Iterator[Real]:
        if self.grid is None:
            yield self.problem.lowest_powers()  # Step 11 as printed
        else:
            yield self.grid.point(efficiency=0.0)
            yield from restarts(self.problem)

    def _better_start(self, grid: GridStart, efficiency: float, last_answer: Real) -> Real:
        """The last answer, unless the grid's point for the new efficiency is better."""
        grid_point = grid.point(efficiency)
        if self.problem.objective(grid_point) <= self.problem.objective(last_answer):
            return last_answer
        feasible = self._made_feasible(grid_point)
        if feasible is None:
            return last_answer
        inner = InnerProblem(self.problem, efficiency)
        return last_answer if inner.value(feasible) <= inner.value(last_answer) else feasible

    def _made_feasible(self, powers: Real) -> Real | None:
        """Take D.C. steps that lower the shortfall until it is 0. Returns None if they stall."""
        feasibility = InnerProblem(self.problem, efficiency=None)
        value = float(feasibility.value(powers))  # minus the shortfall
        for _ in range(self.max_iterations):
            if value >= -MIN_RATE_TOLERANCE:
                break
            previous_value = value
            powers, value = self._step(feasibility, powers, value)
            if value - previous_value <= self.tolerance * abs(previous_value):
                break
        return powers if value >= -MIN_RATE_TOLERANCE else None

"""Step 5: choose where to split a node whose mixture is better than any one allocation."""

from typing import NamedTuple

from seemax.engines.certified.master import Master
from seemax.engines.certified.packing import PackedProblem
from seemax.engines.certified.recovery import mixed_field, mixed_powers, repaired_means
from seemax.engines.certified.structures import (
    NO_SUBCARRIER,
    POWERS,
    RATE,
    Node,
    P,
    Triple,
    lagrangian,
    triple,
)
from seemax.engines.kernels import allocating_kernel

# A budget whose multiplier is 0 and a mixture that gains nothing still count a little, so that a
# branch is found wherever two different points are mixed.
_LEAST_BUDGET_SHARE = 1e-6  # of |L| P_CBS + M P_PBS
_LEAST_BUDGET_TERM = 1e-30  # It counts if both multipliers are 0.
_LEAST_GAIN_SHARE = 1e-3  # of the spread

# A cut stays this share of their distance away from the two outer points that are mixed, so that
# both children are smaller than the node.
_CUT_MARGIN = 0.2


class Branch(NamedTuple):
    """Split the range of one power on one subcarrier at `cut_w`."""

    subcarrier: int
    axis: int  # P, S or Z
    cut_w: float


NO_BRANCH = Branch(NO_SUBCARRIER, P, 0.0)


@allocating_kernel
def choose_branch(problem: PackedProblem, master: Master, node: Node) -> Branch:
    """The branch that separates the points whose mixing gains most, or NO_BRANCH if none are mixed.

    The gain of a subcarrier is the Lagrangian of its mixture less that of its repaired mean. The
    spread of a power is its range over the mixed points, times its multiplier. Both are in
    bit/s/Hz. The branch is on the power with the largest product of spread and gain, where the gain
    counts only up to the spread.
    """
    multipliers, terms = master.multipliers, problem.terms
    budget_terms = abs(multipliers.cbs) * terms.cbs_budget_w + multipliers.pbs * terms.pbs_budget_w
    least_term = _LEAST_BUDGET_SHARE * budget_terms + _LEAST_BUDGET_TERM
    pbs_multiplier = multipliers.pbs + least_term / terms.pbs_budget_w
    cbs_multiplier = abs(multipliers.cbs) + least_term / terms.cbs_budget_w
    multiplier_of = Triple(p=pbs_multiplier, s=cbs_multiplier, z=cbs_multiplier)

    means = repaired_means(problem, master, node)
    branch, highest_priority = NO_BRANCH, 0.0
    for i in range(len(means)):
        powers = mixed_powers(master, i)
        p, s, z = powers
        mean_rate = mixed_field(master, i, int(RATE)).mean
        of_mixture = lagrangian(multipliers, mean_rate, Triple(p.mean, s.mean, z.mean))
        of_repaired_mean = lagrangian(multipliers, means[i, RATE], triple(means[i]))
        gain = of_mixture - of_repaired_mean
        for axis in range(POWERS):
            power = powers[axis]
            range_w = power.largest - power.least
            spread = multiplier_of[axis] * range_w
            priority = spread * min(max(gain, _LEAST_GAIN_SHARE * spread), spread)
            if priority > highest_priority:
                margin_w = _CUT_MARGIN * range_w
                cut_w = min(max(power.mean, power.least + margin_w), power.largest - margin_w)
                branch, highest_priority = Branch(i, axis, cut_w), priority
    return branch

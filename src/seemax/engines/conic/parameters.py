"""The names of the parameters of (22). `program.py` declares them, and `step.py` fills them in.

The variable of (22) is the step from the present powers. Each power's step is counted in a unit of
its own, so that the solver sees numbers near 1. Rates are in nats.

In `program.py` each field is a CVXPY parameter, with the shape that stands beside the field. In
`step.py` each field is an array, with a further first axis for the subcarriers.
"""

from typing import Generic, NamedTuple, TypeVar

Numbers = TypeVar("Numbers")


class ProgramKind(NamedTuple):
    """Which terms of (22) a subcarrier has. Subcarriers of one kind share one CVXPY model."""

    users: tuple[int, ...]  # whose rates take part
    users_with_min_rate: tuple[int, ...]  # which of these users have their constraint C1 or C2
    seeks_feasibility: bool  # whether to minimise the shortfall, in place of maximising f


class PowerParameters(NamedTuple, Generic[Numbers]):
    """What the powers (p, s, z) of a subcarrier cost, and how far they may move."""

    lowest_step: Numbers  # (3,): the step that takes each power to its lowest value
    cost: Numbers  # (3,): what a unit step takes from the objective
    budget_share: Numbers  # (3,): the share of its station's budget that a unit step uses
    pbs_budget_left: Numbers  # (): the unused share of the PBS's budget, per subcarrier
    cbs_budget_left: Numbers  # (): the same for the CBS


class RateParameters(NamedTuple, Generic[Numbers]):
    """A user's secrecy rate around the present powers. `surrogate.py` derives these numbers.

    The comments name the CU's f1 and f2. For the PU, read g1 and g2.
    """

    # The first logarithm of f1 is that of the power which the user receives.
    received: Numbers  # (2,): its relative growth with a unit step in p and in s
    # The second logarithm of f1 is that of a determinant at the eavesdropper (ED).
    ed_by_other: Numbers  # (): its relative growth with a unit step of the other station's signal
    ed_by_an: Numbers  # (): the same for the artificial noise (AN)
    ed_by_an_cosine: Numbers  # (): `ed_by_an` times the cosine of the cone's angle
    ed_by_an_sine: Numbers  # (): `ed_by_an` times the sine of the cone's angle

    tangent: Numbers  # (3,): the gradient of f2, which is (17), or that of g2, which is (18)
    required_change: Numbers  # (): the minimum rate less the present rate

"""One run, in which the design and the beams move together. It is a trust-region method.

In each round it makes a model of the links near the design, and L-BFGS maximises the objective on
that model. The true links then show how much of the promised gain is real. If the gain is real, the
run moves there. If the model was poor, the next model covers a smaller radius.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import Bounds, minimize

from seemax.methods.design.joint_objective import JointObjective
from seemax.methods.design.link_vector import LinkVector
from seemax.methods.design.local_model import LocalModel, model_around
from seemax.methods.design.probing import Scales, towards
from seemax.model.arrays import TINY, Complex, Real

# L-BFGS is fastest where the objective has about the same curvature in all directions. The beams
# have the norm one. These units suit the design and the logits. Half or twice does about as well.
_DESIGN_UNIT, _LOGIT_UNIT = 0.7, 3.0
_REMEMBERED_STEPS = 30  # Each null at an eavesdropper is a steep direction that L-BFGS must learn.
_LEAST_STEP_GAIN = 1e-6  # L-BFGS stops if a step gains less than this share of a good value.
_POOR_SHARE, _GOOD_SHARE = 0.3, 0.7  # of the promised gain, as is usual for a trust region
# Radii are multiples of each entry's scale. Within the trusted one, a model is exact to about 1%.
_LARGEST_RADIUS, _TRUSTED_RADIUS = 1.0, 0.25


class RunLength(NamedTuple):
    """How long a run may go on."""

    rounds: int
    evaluations: int  # of the objective, in each round
    least_gain: float  # A run ends if a trusted model promises less, as a share of a good value.


class Candidate(NamedTuple):
    """The start or the end of a run."""

    design: Real  # flat, and allowed
    streams: Complex  # (I, stream, antenna), with their powers
    value: float = -np.inf  # of the objective
    rate: float = 0.0  # its numerator, in nats


class _Step(NamedTuple):
    move: Real  # of the design
    logits: Real
    beams: Complex


def _best_step(
    objective: JointObjective, model: LocalModel, units: Real, start: _Step, evaluations: int
) -> tuple[_Step, float]:
    """The best step on the model, and the value that the model promises for that step.

    L-BFGS sees a step as one real vector: the move in its `units`, the logits, and the beams.
    """
    first_logit = len(start.move)
    first_beam = first_logit + len(start.logits)

    def as_step(point: Real) -> _Step:
        move = units * point[:first_logit]
        logits = _LOGIT_UNIT * point[first_logit:first_beam]
        return _Step(move, logits, point[first_beam:].view(complex).reshape(start.beams.shape))

    def joined(move: Real, logits: Real, beams: Complex) -> Real:
        return np.concatenate([move, logits, beams.ravel().view(float)])

    def loss(point: Real) -> tuple[float, Real]:
        """SciPy minimises, so this is the negative objective, with its gradient."""
        move, logits, beams = as_step(point)
        found = objective(model.at(move), logits, beams)
        move_gradient = model.gradient(move, found.vector_gradient)
        gradient = joined(
            units * move_gradient, _LOGIT_UNIT * found.logit_gradient, found.beam_gradient
        )
        return -found.value / objective.good_value, -gradient / objective.good_value

    point = joined(start.move / units, start.logits / _LOGIT_UNIT, start.beams)
    lower, upper = np.full_like(point, -np.inf), np.full_like(point, np.inf)
    lower[:first_logit], upper[:first_logit] = model.lowest / units, model.highest / units
    options = {
        "maxfun": evaluations,
        "maxcor": _REMEMBERED_STEPS,
        "ftol": _LEAST_STEP_GAIN,
        "gtol": 0,
    }
    bounds = Bounds(lower, upper)
    end = minimize(loss, point, method="L-BFGS-B", jac=True, bounds=bounds, options=options)
    return as_step(end.x), -end.fun * objective.good_value


def ascend_jointly(
    links: LinkVector,
    scales: Scales,
    objective: JointObjective,
    start: Candidate,
    length: RunLength,
) -> Candidate:
    """Make one run from the `start`. The design that it returns is allowed."""
    design, vector = start.design, links.at_allowed(start.design)
    logits = objective.groups.logits(start.streams)
    beams = start.streams / (np.linalg.norm(start.streams) + TINY)
    now = objective(vector, logits, beams)
    # Each of n entries adds about 1/n to the rate, so the curvature falls as 1/n.
    units = _DESIGN_UNIT * np.sqrt(len(design)) * scales.moves
    radius = _LARGEST_RADIUS

    for _ in range(length.rounds):
        model = model_around(links, scales, design, vector, radius)
        no_move = _Step(np.zeros_like(design), logits, beams)
        step, promised_value = _best_step(objective, model, units, no_move, length.evaluations)
        new_design = towards(links, design, step.move)
        new_vector = links.at_allowed(new_design)
        new = objective(new_vector, step.logits, step.beams)

        gain, promised_gain = new.value - now.value, promised_value - now.value
        if gain > 0:
            design, vector, logits, beams = new_design, new_vector, step.logits, step.beams
            now = new
        promises_little = promised_gain < length.least_gain * objective.good_value
        if promises_little and radius <= _TRUSTED_RADIUS:
            break
        if promises_little or gain < _POOR_SHARE * promised_gain:
            radius /= 2
        elif gain > _GOOD_SHARE * promised_gain:
            radius = min(2 * radius, _LARGEST_RADIUS)
    return Candidate(design, now.streams, now.value, now.rate)

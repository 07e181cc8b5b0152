"""Where the climbs begin."""

import numpy as np
from scipy.special import logit

from seemax.methods.search.objective import OFF
from seemax.methods.search.space import ROUNDING, Space, gram, projector
from seemax.methods.span import CBS, PBS
from seemax.model.arrays import AN, CU, PU, Complex, Real, adjoint
from seemax.model.beams import unit
from seemax.model.problem import Problem
from seemax.model.wiretap import Wiretap

# The PBS's power as a share of a high one, and whether the CBS's power is high. The faint PBS is
# for where a loud one would drown the CU before the beams have turned away.
_STARTS = ((0, False), (0, True), (1, False), (1, True), (0.03, True))
_HIGH_SHARES = 2  # A high power is this many even shares: enough for the better half.
_MOST_SHARE = 0.9  # The logit of a whole budget would be infinite.
_LOW_SPENDING = 0.5  # An efficient CBS radiates about this share of its fixed cost, or less.
_NOISE_SHARES = {False: 1e-3, True: 1 / 3}  # Artificial noise (AN) pays mostly at a high power.
# The first AN weighs directions by how well the EDs hear them, on a scale of one. These are the
# weights of the signal's own leak, of any direction, and the amplitude left towards the CU.
_LEAK_WEIGHT, _LEAST_WEIGHT, _TOWARDS_THE_CU = 10, 1e-3, 0.01


def _shares(problem: Problem) -> Real:
    """The shares behind each start's logits, axes (starts, 3). Fixed powers have the share 1/2."""
    count, useful = problem.subcarriers, np.inf
    if problem.cost_per_w:
        useful = _LOW_SPENDING * problem.fixed_cost / problem.cost_per_w / problem.cbs_budget_w
    low, high = min(useful, _MOST_SHARE) / count, min(_HIGH_SHARES / count, _MOST_SHARE)
    starts = []
    for loudness, is_high in _STARTS:
        pbs = _MOST_SHARE / count if problem.floors[PU] > 0 else loudness * high
        shares = pbs, high if is_high else low, _NOISE_SHARES[is_high]
        starts.append(tuple(np.where(problem.free[[PU, CU, CU]], shares, 0.5)))
    return np.array(list(dict.fromkeys(starts)))


def _noise(space: Space, eds: Complex, signal: Complex) -> Complex:
    """Axes (starts, I, streams, M), for the CU's signal (starts, I, M)."""
    if space.noise.fixed is not None:  # M streams are enough to send the same covariance.
        rows = (adjoint(space.span.bases[CBS]) @ space.noise.fixed).swapaxes(1, 2)
        return np.tile(np.linalg.qr(rows, mode="r"), (len(signal), 1, 1, 1))
    allowed, heard, identity = space.allowed[:, AN], gram(eds), np.eye(signal.shape[-1])
    to_cu = projector(space.span.users[:, CBS, [CU]])
    damped = allowed @ (identity - (1 - _TOWARDS_THE_CU) * to_cu)
    leak = gram(unit((heard @ signal[..., None])[..., 0]).conj()[..., None, :])
    heard = unit(heard.reshape(len(heard), -1)).reshape(heard.shape)
    weights = heard + _LEAK_WEIGHT * leak + _LEAST_WEIGHT * identity
    values, vectors = np.linalg.eigh(damped @ weights @ adjoint(damped))
    # The fourth root leaves the weaker streams enough power to grow from.
    vectors *= np.where(values > ROUNDING, values, 0)[..., None, :] ** 0.25
    return (allowed @ vectors[..., ::-1][..., : space.noise.streams]).swapaxes(2, 3)


def first_points(space: Space) -> Real:
    """Each signal has its closed form, against one ED with all the EDs' antennas."""
    span, problem, shares = space.span, space.problem, _shares(space.problem)
    eds = np.linalg.qr(span.eds.reshape(*span.eds.shape[:2], -1, span.eds.shape[-1]), mode="r")
    eds *= np.sqrt(space.eavesdroppers / span.eds.shape[2])  # the mean over the guesses
    # A PBS that may jam also avoids the CU. Under an interference limit, the CBS avoids the PU.
    spared, signals = (problem.free[PU], problem.interference_limit**-0.5), []
    for k in (PBS, CBS):
        avoided = np.concatenate([eds[:, k], spared[k] * span.users[:, k, [1 - k]]], axis=1)
        powers_w = space.budgets_w[k] * shares[:, [k]]
        beam = Wiretap.between(span.users[:, k, k], avoided).beam(powers_w)
        signals.append((space.allowed[:, k] @ beam[..., None])[..., 0] * (powers_w > 0)[..., None])
    noise = _noise(space, eds[:, CBS], signals[CU])
    logits = np.repeat(np.maximum(logit(shares), OFF)[:, None], len(eds), axis=1)
    logits[~noise.any(axis=(2, 3)), AN] = OFF
    beams = np.concatenate([np.stack(signals, axis=2), noise], axis=2).reshape(
        *logits.shape[:2], -1
    )
    return np.concatenate([logits, beams.view(float)], axis=2).swapaxes(0, 1).copy()

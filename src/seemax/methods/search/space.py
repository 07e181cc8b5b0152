"""The points of the search: what they mean, which way they may go, and how far."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from seemax.methods.search.objective import LOGITS, OFF
from seemax.methods.span import CBS, PBS, Span
from seemax.model.arrays import AN, CU, PU, Complex, Real, adjoint
from seemax.model.beams import Beams, unit
from seemax.model.problem import Problem

ROUNDING = 1e-12  # Below this share of the largest, a singular value or an eigenvalue is 0.
_SCALING_GUESSES = 4  # The scaling changes only the speed, so a few are enough.
_LOGIT_SCALING = 4.0  # A rate bends about this much less in a logit than in a beam of norm one.


class Noise(NamedTuple):
    """What the search may do with the artificial noise (AN)."""

    streams: int = 0
    deaf_users: tuple[int, ...] = ()  # who must not hear it
    fixed: Complex | None = None  # (I, N_C, r): the only beam that it may have


def gram(rows: Complex) -> Complex:
    return adjoint(rows) @ rows


def projector(rows: Complex) -> Complex:
    """(I, M, M), on the directions that these rows (I, n, M) hear."""
    _, singular, basis = np.linalg.svd(unit(rows), full_matrices=False)
    return gram(basis * (singular > ROUNDING)[..., None])


def _inverse(covariance: Complex) -> Complex:
    """(I + covariance)^-1. Where rounding would swallow the I, it is made larger."""
    floor = 1 + ROUNDING * np.einsum("...mm", covariance).real[..., None, None]
    return np.linalg.inv(covariance + floor * np.eye(covariance.shape[-1]))


@dataclass(frozen=True)
class Space:
    """`objective` gives the layout of a point. Arrays of them have the axes (I, starts, size)."""

    span: Span
    problem: Problem
    eavesdroppers: int
    noise: Noise

    @cached_property
    def budgets_w(self) -> Real:
        """A station with fixed powers sends half of what stands here, so that its logit is 0."""
        problem = self.problem
        fixed_w = np.array([problem.upper_w[0, PU], problem.cbs_budget_w / problem.subcarriers])
        budgets_w = problem.pbs_budget_w, problem.cbs_budget_w
        return np.where(problem.free[:AN], budgets_w, 2 * fixed_w)

    @cached_property
    def allowed(self) -> Complex:
        """Projectors (I, 3, M, M) on the directions that the two signals and the AN may take."""
        (pbs, cbs), users = map(gram, self.span.bases), self.span.users[:, CBS]
        # The exact expectation needs a signal that is orthogonal to the AN.
        signal = projector(users) if self.problem.has_average_eds else cbs
        return np.stack([pbs, signal, cbs - projector(users[:, list(self.noise.deaf_users)])], 1)

    def beams(self, points: Real) -> Complex:
        """Axes (I, starts, stream, M), with norm one for each signal and for all the AN."""
        shape = (*points.shape[:2], -1, self.span.users.shape[-1])
        beams = points[..., LOGITS:].copy().view(complex).reshape(shape)
        signals, noise = beams[:, :, :AN], beams[:, :, AN:]
        signals[:] = unit(signals)
        if self.noise.fixed is None:
            noise[:] = unit(noise.reshape(shape[:3])).reshape(noise.shape)
        return beams

    def at_the_antennas(self, points: Real) -> Beams:
        """Of the first start. The AN is projected once more, to remove the climb's rounding."""
        bases, beams = self.span.bases, self.beams(points)[:, 0].swapaxes(1, 2)
        v_p, v_s = ((bases[k] @ beams[..., [k]])[..., 0] for k in (PBS, CBS))
        v_z = bases[CBS] @ (self.allowed[:, AN] @ beams[..., AN:])
        return Beams(v_p, v_s, v_z if self.noise.fixed is None else self.noise.fixed)

    def powers_w(self, points: Real) -> Real:
        """(p, s, z), axes (I, starts, 3)."""
        signs = np.array([1, 1, 1, -1])
        pbs, cbs, noise, signal = expit(points[..., [PU, CU, AN, AN]] * signs).T
        return np.array([pbs, cbs * signal, cbs * noise]).T * self.budgets_w[[PBS, CBS, CBS]]

    def scaling(self, points: Real) -> tuple[Complex, Real]:
        """The two scalings of `Climbs`.

        A receiver's rate bends sharply in the directions where it hears little yet. So steps there
        are shortened, by the inverse of H^H C^-1 H, where C is the covariance that it receives.
        """
        problem, powers_w, beams = self.problem, self.powers_w(points), self.beams(points)
        kinds, stations = np.minimum(np.arange(beams.shape[2]), AN), [PBS, CBS, CBS]
        streams = (beams * np.sqrt(powers_w)[..., kinds, None]).swapaxes(2, 3)[:, :, None]
        sent = streams * (np.minimum(kinds, CBS) == [[[PBS]], [[CBS]]])  # (I, starts, station, ...)
        users = self.span.users[:, None]
        eds = self.span.eds[:, None, :, : _SCALING_GUESSES * self.eavesdroppers]
        heard = (eds @ sent[:, :, :, None]).sum(axis=2, keepdims=True)
        curvature = (adjoint(eds) @ _inverse(heard @ adjoint(heard)) @ eds).mean(axis=3)
        # Each user bends the two transmissions that disturb it.
        disturbing = abs((users @ sent).sum(axis=2)) ** 2 * (kinds != [[PU], [CU]])
        weights = 1 / (1 + disturbing.sum(axis=-1))
        is_sent = points[..., :LOGITS] > OFF
        weights[..., PU] *= is_sent[..., PU] * (problem.floors[PU] > -np.inf)
        weights[..., PU] += 1 / problem.interference_limit
        of_users = gram(users[..., None, :]) * weights[:, :, None, :, None, None]
        curvature = curvature[:, :, stations] + of_users[:, :, stations, [CU, PU, PU]]
        curvature[:, :, AN] += of_users[:, :, CBS, CU]
        curvature *= powers_w[..., None, None]
        allowed = self.allowed[:, None]
        scaling = allowed @ _inverse(allowed @ curvature @ allowed) @ allowed
        # A PBS with fixed powers has no floor to keep it from merely jamming, so its beam stays.
        scaling *= (is_sent & [problem.free[PU], True, self.noise.fixed is None])[..., None, None]
        return scaling.copy(), _LOGIT_SCALING * (is_sent & problem.free[[PU, CU, CU]]).copy()

"""Steps 2 and 3 of the proof: one virtual ED, in coordinates where a beam costs its squared norm.

Each subcarrier has N multipliers for its interference limit, and the first is 0. Without an
interference limit, N is 1. The axis IN counts the pairs of a subcarrier and such a multiplier.
"""

from typing import NamedTuple, Self, TypeVar

import numpy as np

from seemax.methods.span import Span
from seemax.model.arrays import CBS, CU, PBS, PU, Complex, Real, squares

_Watts = TypeVar("_Watts", float, Real)


class Budgets(NamedTuple):
    """What a transmitter must keep, and what its power costs."""

    power_w: Real  # (station,)
    interference: float  # the interference limit at the PU, over the noise; inf for none
    fixed_cost: float  # as in `Problem`
    cost_per_w: float

    def cost(self, cbs_power_w: _Watts) -> _Watts:
        """The denominator of the objective, (12)."""
        return self.fixed_cost + self.cost_per_w * cbs_power_w

    @property
    def cbs_range_w(self) -> Real:
        """The least and the most power of the CBS. The objective's bound is largest at one end."""
        return np.array([0, self.power_w[CBS]])


class DualPoint(NamedTuple):
    """What the proof is free to choose. Every choice gives a valid bound."""

    filters: Complex  # (I, K, N_E): the f_k. Together they have the norm 1 on each subcarrier.
    budget_multipliers: Real  # (station,): mu and lambda, in nats per watt
    interference_multipliers: Real  # (I, N), in nats for all the interference that is allowed

    def with_multipliers_times(self, factor: float) -> "DualPoint":
        return DualPoint(
            self.filters, factor * self.budget_multipliers, factor * self.interference_multipliers
        )


def inverse_root(row: Complex, weight: Real) -> Complex:
    """(I + weight row^H row)^(-1/2): (..., M) and (...) give (..., M, M).

    The matrix changes only the direction of the row, and it divides that direction by
    root = sqrt(1 + weight |row|^2). So the matrix is I - (1 - 1 / root) row^H row / |row|^2. The
    code has an equal factor that needs no division by |row|^2, which may be 0.
    """
    root = np.sqrt(1 + weight * squares(row).sum(axis=-1))
    factor = weight / (root * (1 + root))
    column = row.conj() * factor[..., None]
    return np.eye(row.shape[-1]) - column[..., None] * row[..., None, :]


def filtered_rows(span: Span, filters: Complex) -> Complex:
    """The rows f_k^H F_k and f_k^H G_k, which make B and A of step 2: axes (I, station, K, M)."""
    filter_rows = filters.conj()[:, None, :, None, :]
    return (filter_rows @ span.eds).squeeze(axis=-2)


class Virtual(NamedTuple):
    """The channels in the coordinates of step 3.

    The Lagrangian subtracts y^H C y for a beam y. The PBS has C = mu I. With the multiplier u, the
    CBS has C = lambda I + (u / interference limit) h_cp^H h_cp. Take `scaling` = C^(-1/2), and
    write y = `scaling` x. The beam x then costs |x|^2.
    """

    scaling: Complex  # (IN, station, M, M)
    user: Complex  # (IN, station, M): the CU's channels
    ed: Complex  # (IN, station, K, M): the virtual ED's channels

    @classmethod
    def of(cls, span: Span, dual: DualPoint, interference_limit: float) -> Self:
        _, multiplier_count = dual.interference_multipliers.shape
        users = span.users.repeat(multiplier_count, axis=0)
        ed = filtered_rows(span, dual.filters).repeat(multiplier_count, axis=0)
        to_pu, to_cu = users[:, :, PU], users[:, :, CU]

        # C = lambda (I + weight h_cp^H h_cp). Only the CBS must keep the interference limit.
        weight_per_multiplier = np.empty(2)
        weight_per_multiplier[PBS] = 0
        weight_per_multiplier[CBS] = 1 / (dual.budget_multipliers[CBS] * interference_limit)
        weights = np.outer(dual.interference_multipliers, weight_per_multiplier)  # (IN, station)
        scaling = inverse_root(to_pu, weights) / np.sqrt(dual.budget_multipliers)[:, None, None]

        user = (to_cu[:, :, None] @ scaling).squeeze(axis=2)
        return cls(scaling, user, ed @ scaling)


class Spectrum(NamedTuple):
    """Power gains along D directions: the virtual ED's eigenvectors, and one that it cannot hear.

    In these directions the ED's matrix A is diagonal, so the proof needs no matrix inverse.
    """

    ed: Real  # (..., D): the virtual ED's gains, the largest first
    user: Real  # (..., D): the CU's gains

    def of_station(self, station: int) -> "Spectrum":
        """From the axes (rows, station, D) to (rows, D)."""
        return Spectrum(self.ed[:, station], self.user[:, station])

    def of_rows(self, rows: np.ndarray | slice) -> "Spectrum":
        return Spectrum(self.ed[rows], self.user[rows])


def spectrum(user: Complex, ed: Complex) -> tuple[Spectrum, Complex]:
    """The spectrum of the channels `user` (..., M) and `ed` (..., K, M).

    The second result has the part of the vector user^H along each direction: axes (..., D, M).
    """
    _, singular_values, directions = np.linalg.svd(ed, full_matrices=False)
    user_column = user.conj()
    heard_parts = directions.conj() * (directions @ user_column[..., None])
    hidden_part = user_column - heard_parts.sum(axis=-2)
    parts = np.concatenate([heard_parts, hidden_part[..., None, :]], axis=-2)

    ed_gains = np.zeros(parts.shape[:-1])
    ed_gains[..., :-1] = singular_values**2  # The ED does not hear the last direction.
    return Spectrum(ed=ed_gains, user=squares(parts).sum(axis=-1)), parts

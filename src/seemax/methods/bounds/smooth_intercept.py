"""A smooth approximation of the intercept Q of the proof, with its gradient.

It only guides the tuning, and is no part of the proof. It is simpler than the proof in three ways:
it tries fixed levels of w in place of cells, it takes d = 0, and it smooths every maximum.

For one subcarrier, one interference multiplier u and one level w, the Lagrangian is

    V = signal_term(g) + jamming_term(w, r(v)) + u,    with v = 1 - 1 / g.

This v is the one that `bound_cells` takes at d = 0. Q is mu times the PBS's budget, plus for each
subcarrier the maximum over w of the minimum over u of V.

The filters enter V through the ED's matrix A, and the multipliers through the matrix C of what a
beam costs, which `Virtual` describes. (For the PBS, read B for A.) Every change has the form

    dV = trace(dA X) - trace(dC Y) + du.

X and Y are like covariances: X weighs what the ED hears, and Y weighs what is spent. `_Signal` and
`_Jamming` each derive their part of X and Y, and `_gradient` goes from X and Y to the gradient.
"""

from typing import NamedTuple, Self

import numpy as np

from seemax.methods.bounds.subcarrier_bound import jamming_term, signal_term
from seemax.methods.bounds.virtual import (
    Budgets,
    DualPoint,
    Virtual,
    filtered_rows,
    inverse_root,
    spectrum,
)
from seemax.methods.span import Span
from seemax.model.arrays import CBS, PBS, PU, TINY, Complex, Real, adjoint

# Each level of w has its own v, and r(v) needs a singular value decomposition. So the cost of
# jamming, 1 / r(v), is computed only at these nodes of v, and is linear between them.
_NODES = np.array([0, 0.05, 0.3, 1.0])


class Smoothing(NamedTuple):
    order: float  # q: the q-norm of the eigenvalues stands in for the largest one
    width: float  # of the smooth maximum over w and the smooth minimum over u, in nats
    w_levels: Real  # (IN, levels), the same for all multipliers of a subcarrier


class SmoothIntercept(NamedTuple):
    value: float  # Q, in nats
    by_filters: Complex  # (I, K, N_E): the derivative in the real part, plus i times the imaginary
    by_interference_multipliers: Real  # (I, N)
    spent_w: Real  # (station,): minus the derivative of the Lagrangians in a budget's multiplier


def smooth_intercept(
    span: Span, budgets: Budgets, dual: DualPoint, smoothing: Smoothing
) -> SmoothIntercept:
    virtual = Virtual.of(span, dual, budgets.interference)
    w = smoothing.w_levels

    # These arrays have the axes (IN, levels).
    signal = _Signal.of(virtual, w)
    v = 1 - 1 / signal.gain
    jamming = _Jamming.of(virtual, v, smoothing.order)
    jamming_value, j = jamming_term(w, 1 / jamming.cost)
    lagrangians = signal_term(signal.gain) + jamming_value

    each_subcarrier, weights = _smooth_max_min(lagrangians, dual, smoothing.width)
    value = dual.budget_multipliers[PBS] * budgets.power_w[PBS] + each_subcarrier.sum()

    # The signal's term has the derivative (g - 1) / g^2 in g. The gain also moves v, by 1 / g^2,
    # and v moves the jamming's term by -j times the slope of the cost. A silent signal has v = 0.
    active_weights = np.where(v > 0, weights, 0)
    by_gain = active_weights * (signal.gain - 1 - j * jamming.cost_by_v) / signal.gain**2

    heard, spent = jamming.covariances(weights * j)
    signal_heard, signal_spent = signal.covariances(by_gain, w)
    heard[:, CBS] += signal_heard
    spent[:, CBS] += signal_spent
    return SmoothIntercept(value, *_gradient(span, budgets, dual, weights, heard, spent))


class _Signal(NamedTuple):
    """The best signal for each level of w.

    Its gain is g = h (C + w A)^-1 h^H, and its beam is y = (C + w A)^-1 h^H. The derivative of an
    inverse gives dg = -y^H (dC + w dA) y. So the signal adds (dV/dg) y y^H to Y, and -w times that
    to X.
    """

    gain: Real  # (IN, levels): g, or 1 where the signal is better left off
    beams: Complex  # (IN, M, levels): y

    @classmethod
    def of(cls, virtual: Virtual, w: Real) -> Self:
        link, user_parts = spectrum(virtual.user[:, CBS], virtual.ed[:, CBS])
        inverse_diagonal = 1 / (1 + link.ed[..., None] * w[:, None])  # (IN, D, levels)
        gain = (link.user[:, None] @ inverse_diagonal).squeeze(axis=1)
        beams = (virtual.scaling[:, CBS] @ user_parts.swapaxes(1, 2)) @ inverse_diagonal
        return cls(np.maximum(gain, 1), beams)

    def covariances(self, by_gain: Real, w: Real) -> tuple[Complex, Complex]:
        """The signal's parts of X and Y, each (IN, M, M). `by_gain` is dQ/dg for each level."""
        weighted_beams = self.beams * by_gain[:, None]
        beams_adjoint = adjoint(self.beams)
        heard = -((weighted_beams * w[:, None]) @ beams_adjoint)
        spent = weighted_beams @ beams_adjoint
        return heard, spent


class _Jamming(NamedTuple):
    """The cost c = 1 / r(v) of a unit of jamming at the virtual ED, for each level of w.

    r is the q-norm of the generalised eigenvalues e of (A, C + v h^H h), from both stations. Let y
    be an eigenvector, scaled to y^H (C + v h^H h) y = 1. Then

        de = y^H (dA - e dC) y,    dr = the sum of (e / r)^(q - 1) de,    dc = -dr / r^2.

    At the best jamming j, the Lagrangian changes by -j dc. So with s = (e / r)^(q - 1) / r^2, each
    eigenvector adds j s y y^H to X, and e times that to Y.
    """

    cost: Real  # (IN, levels): c
    cost_by_v: Real  # (IN, levels)
    node_weights: Real  # (IN, nodes, levels): how much each node counts in the interpolation
    eigenvalues: Real  # (IN, station, nodes, streams): e
    shares: Real  # (IN, station, nodes, streams): s
    eigenvectors: Complex  # (IN, station, M, nodes * streams): y

    @classmethod
    def of(cls, virtual: Virtual, v: Real, order: float) -> Self:
        # At the nodes, as in `jamming_gain`
        root = inverse_root(virtual.user[:, :, None], _NODES)  # (IN, station, nodes, M, M)
        _, singular_values, directions = np.linalg.svd(
            virtual.ed[:, :, None] @ root, full_matrices=False
        )
        eigenvalues = singular_values**2 + TINY
        rows, stations, _, _, size = root.shape
        scaled_rows = (directions @ root).reshape(rows, stations, -1, size)
        eigenvectors = virtual.scaling @ adjoint(scaled_rows)

        # The largest eigenvalue is taken out of the q-norm, so that no term overflows.
        stations_and_streams = (1, 3)
        largest = eigenvalues.max(axis=stations_and_streams, keepdims=True)
        terms = (eigenvalues / largest) ** order
        r = largest * terms.sum(axis=stations_and_streams, keepdims=True) ** (1 / order)
        shares = (eigenvalues / r) ** (order - 1) / r**2
        node_costs = 1 / r.squeeze(axis=stations_and_streams)  # (IN, nodes)

        # Between the nodes
        hat_functions = [np.interp(v, _NODES, at_nodes) for at_nodes in np.eye(len(_NODES))]
        node_weights = np.stack(hat_functions, axis=1)
        cost = (node_costs[:, None] @ node_weights).squeeze(axis=1)
        segment_slopes = np.diff(node_costs) / np.diff(_NODES)
        segments = np.searchsorted(_NODES[1:-1], v)
        cost_by_v = np.take_along_axis(segment_slopes, segments, axis=1)
        return cls(cost, cost_by_v, node_weights, eigenvalues, shares, eigenvectors)

    def covariances(self, weighted_j: Real) -> tuple[Complex, Complex]:
        """The jamming's parts of X and Y, each (IN, station, M, M). `weighted_j` is j dQ/dV."""
        j_at_nodes = (self.node_weights @ weighted_j[..., None])[:, None]  # (IN, 1, nodes, 1)
        heard = self._sum_of_outer_products(self.shares * j_at_nodes)
        spent = self._sum_of_outer_products(self.shares * self.eigenvalues * j_at_nodes)
        return heard, spent

    def _sum_of_outer_products(self, factors: Real) -> Complex:
        rows, stations, _, _ = factors.shape
        weighted = self.eigenvectors * factors.reshape(rows, stations, 1, -1)
        return weighted @ adjoint(self.eigenvectors)


def _smooth_maximum(values: Real, width: float) -> tuple[Real, Real]:
    """width * log(the sum of exp(values / width)) over the axis 1, and its gradient.

    The gradient is each exponential's share of that sum.
    """
    largest = values.max(axis=1, keepdims=True)
    exponentials = np.exp((values - largest) / width)
    total = exponentials.sum(axis=1, keepdims=True)
    maximum = largest + width * np.log(total)
    return maximum.squeeze(axis=1), exponentials / total


def _smooth_max_min(lagrangians: Real, dual: DualPoint, width: float) -> tuple[Real, Real]:
    """Each subcarrier's maximum over w of the minimum over u (I,), and dQ/dV (IN, levels).

    `lagrangians` (IN, levels) is V without its term u.
    """
    multipliers = dual.interference_multipliers
    subcarriers, multiplier_count = multipliers.shape
    values = lagrangians.reshape(subcarriers, multiplier_count, -1) + multipliers[..., None]

    # A mean of the exponentials, in place of their sum, keeps the smooth minimum above the least V.
    negated_minimum, multiplier_weights = _smooth_maximum(-values, width)
    minimum = width * np.log(multiplier_count) - negated_minimum  # (I, levels)
    maximum, level_weights = _smooth_maximum(minimum, width)

    weights = multiplier_weights * level_weights[:, None]  # the chain rule
    return maximum, weights.reshape(lagrangians.shape)


def _gradient(
    span: Span, budgets: Budgets, dual: DualPoint, weights: Real, heard: Complex, spent: Complex
) -> tuple[Complex, Real, Real]:
    """The last three fields of `SmoothIntercept`, from X and Y (IN, station, M, M)."""
    subcarriers, multiplier_count = dual.interference_multipliers.shape

    # A is the sum of G_k^H f_k f_k^H G_k. So trace(A X) has the gradient 2 G_k X G_k^H f_k in f_k.
    x_of_subcarriers = heard.reshape(subcarriers, multiplier_count, *heard.shape[1:]).sum(axis=1)
    rows = filtered_rows(span, dual.filters) @ x_of_subcarriers  # f_k^H G_k X
    each_station = span.eds @ rows.conj()[..., None]
    by_filters = 2 * each_station.sum(axis=1).squeeze(axis=-1)

    # u is added to V, and it adds u h_cp^H h_cp over the interference limit to the CBS's C.
    to_pu = span.users[:, CBS, PU].repeat(multiplier_count, axis=0)
    interference = (to_pu[:, None] @ spent[:, CBS] @ to_pu.conj()[..., None]).real.ravel()
    by_multipliers = weights.sum(axis=1) - interference / budgets.interference

    # A budget's multiplier adds itself times the identity to its station's C.
    spent_w = np.einsum("ismm->s", spent).real  # the traces of Y, summed for each station
    return by_filters, by_multipliers.reshape(subcarriers, multiplier_count), spent_w

"""A smooth stand-in for K of the proof, with its gradient. It only guides `tuning`.

It tries fixed levels of w with d = 0, and softens every maximum. Its gradient is that of the
Lagrangian, at the covariances that reach those maxima.
"""

from typing import NamedTuple

import numpy as np

from seemax.methods.bounds.subcarrier_bound import jamming_surplus, signal_surplus
from seemax.methods.bounds.virtual import (
    Budgets,
    Multipliers,
    Virtual,
    filtered,
    inverse_root,
    spectrum,
)
from seemax.methods.span import CBS, PBS, Span
from seemax.model.arrays import PU, TINY, Complex, Real, adjoint

# Each level has its own best v. The cost of jamming, 1 / r(v), is computed at these values of v and
# is linear between them.
_NODES = np.array([0, 0.05, 0.3, 1.0])


class Softening(NamedTuple):
    order: float  # of the norm that stands in for the largest eigenvalue
    width: float  # of the soft maximum over the levels, in nats
    w: Real  # (IN, levels), the same for all prices of a subcarrier


class Estimate(NamedTuple):
    total: float  # K
    by_filters: Complex  # its gradient
    by_limit_prices: Real
    spent_w: Real  # (station,): a budget's price lowers the surplus at this rate


def _soft_maximum(values: Real, width: float) -> tuple[Real, Real]:
    """Over the axis 1, and the weights that are its gradient."""
    best = values.max(axis=1, keepdims=True)
    weights = np.exp((values - best) / width)
    mass = weights.sum(axis=1, keepdims=True)
    return (best + width * np.log(mass))[:, 0], weights / mass


def _jammers(virtual: Virtual, order: float) -> tuple[Real, Complex, Real, Real]:
    """1 / r(v) at the nodes (IN, nodes), and the streams (IN, station, M, nodes * n) for it.

    Last come what the ED hears and what is paid of each, for a unit of jamming at its node.
    """
    sparing = inverse_root(virtual.user[:, :, None], _NODES)
    _, singular, rows = np.linalg.svd(virtual.ed[:, :, None] @ sparing, full_matrices=False)
    gains = singular**2 + TINY  # (IN, station, nodes, n)
    largest = gains.max(axis=(1, 3), keepdims=True)
    norm = largest * ((gains / largest) ** order).sum(axis=(1, 3), keepdims=True) ** (1 / order)
    streams = virtual.scaling @ adjoint((rows @ sparing).reshape(len(rows), 2, -1, rows.shape[-1]))
    shares = (gains / norm) ** (order - 1) / norm**2
    return 1 / norm[:, 0, :, 0], streams, shares, shares * gains


def estimate(span: Span, budgets: Budgets, at: Multipliers, soft: Softening) -> Estimate:
    virtual = Virtual.of(span, at, budgets.interference)
    link, parts = spectrum(virtual.user[:, CBS], virtual.ed[:, CBS])
    shrink = 1 / (1 + link.ed[..., None] * soft.w[:, None])  # (IN, D, levels)
    gain = np.maximum((link.user[:, None] @ shrink)[:, 0], 1)
    v = 1 - 1 / gain  # the slope of the signal's surplus in d
    costs, jammers, heard_shares, paid_shares = _jammers(virtual, soft.order)
    mixes = np.stack([np.interp(v, _NODES, node) for node in np.eye(len(_NODES))], axis=1)
    slopes = np.diff(costs) / np.diff(_NODES)
    cost_by_v = np.take_along_axis(slopes, np.searchsorted(_NODES[1:-1], v), 1)
    jamming, j = jamming_surplus(soft.w, 1 / (costs[:, None] @ mixes)[:, 0])
    shape = at.limit_prices.shape
    surplus = (signal_surplus(gain) + jamming).reshape(*shape, -1) + at.limit_prices[..., None]
    # Each level takes its best price of interference. The mean keeps that soft minimum above 0.
    negated, of_prices = _soft_maximum(-surplus, soft.width)
    most, of_levels = _soft_maximum(soft.width * np.log(shape[1]) - negated, soft.width)
    weights = (of_prices * of_levels[:, None]).reshape(v.shape)
    total = at.prices[PBS] * budgets.power_w[PBS] + most.sum()

    # The covariances (IN, station, M, M), as the virtual ED and as the prices weigh them.
    at_nodes = (mixes @ (weights * j)[..., None])[:, None]
    heard, paid = (
        (jammers * (shares * at_nodes).reshape(len(v), 2, 1, -1)) @ adjoint(jammers)
        for shares in (heard_shares, paid_shares)
    )
    beams = (virtual.scaling[:, CBS] @ parts.swapaxes(1, 2)) @ shrink  # (IN, M, levels)
    sent = beams * (weights * (v > 0) * (gain - 1 - j * cost_by_v) / gain**2)[:, None]
    paid[:, CBS] += sent @ adjoint(beams)
    heard[:, CBS] -= (sent * soft.w[:, None]) @ adjoint(beams)

    pulls = filtered(span, at.filters) @ heard.reshape(*shape, *heard.shape[1:]).sum(axis=1)
    by_filters = 2 * (span.eds @ pulls.conj()[..., None]).sum(axis=1)[..., 0]
    to_pu = span.users[:, CBS, PU].repeat(shape[1], axis=0)
    interference = (to_pu[:, None] @ paid[:, CBS] @ to_pu.conj()[..., None])[:, 0, 0].real
    room = weights.sum(axis=1) - interference / budgets.interference
    return Estimate(total, by_filters, room.reshape(shape), np.einsum("ismm->s", paid).real)

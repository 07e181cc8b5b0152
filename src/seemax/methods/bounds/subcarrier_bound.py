"""Steps 4 to 6 of the proof: the most that a subcarrier's secrecy rate can exceed its cost.

A `Spectrum` here has the axes (cells or subcarriers, station, D). The symbols are those of the
docs: w prices the ED's received power, and d is the jamming that the CU hears.
"""

from typing import NamedTuple

import numpy as np

from seemax.methods.bounds.virtual import Spectrum, inverse_root
from seemax.methods.span import CBS
from seemax.model.arrays import TINY, Real

# These set only the tightness. Each round halves both sides of a cell, which cuts its error by 4.
_MOST_ROUNDS = 16
_MOST_CELLS = 256  # open on one subcarrier. Only a flat ridge, at a high SNR, has more.


class Cells(NamedTuple):
    """Rectangles in (w, d). Each array has the two ends on its last axis."""

    w: Real
    d: Real


def signal_gain(link: Spectrum, w: Real) -> Real:
    """g(w) = h (I + w A)^-1 h^H, from the CBS's spectrum (n, D) and w (n, m): axes (n, m)."""
    return (link.user[:, None] / (1 + w[..., None] * link.ed[:, None])).sum(axis=-1)


def signal_surplus(gain: Real) -> Real:
    """The most of log(1 + gain * cost) - cost, which is water-filling."""
    excess = np.maximum(gain - 1, 0)
    return np.log1p(excess) - excess / (1 + excess)


def jamming_gain(links: Spectrum, v: Real) -> Real:
    """r(v) of step 4: the largest eigenvalue of either station. v has the axes (n,)."""
    spared = np.sqrt(links.ed)[..., None] * inverse_root(np.sqrt(links.user), v[:, None])
    return np.linalg.svd(spared, compute_uv=False).max(axis=(1, 2)) ** 2 + TINY


def jamming_surplus(w: Real, gain: Real) -> tuple[Real, Real]:
    """The most of log(t) - t + 1 - j / gain with t = w (1 + j), and the j that gives it."""
    j = np.maximum(1 / (w + 1 / gain) - 1, 0)
    t = w * (1 + j)
    return np.log(t) - (t - 1) - j / gain, j


def whole_range(links: Spectrum) -> Cells:
    """One cell for each subcarrier, which holds the best point."""
    gain = np.maximum(links.user[:, CBS].sum(axis=-1), 1)
    least_w = 1 / (1 + links.ed.max(axis=(1, 2)) * np.log(gain))
    ones = np.ones_like(gain)
    return Cells(np.column_stack([least_w, ones]), np.column_stack([0 * ones, gain - 1]))


def _with_middles(cells: Cells) -> tuple[Real, Real]:
    """The ends with the middle between them, on the scales log(w) and log(1 + d): each (n, 3)."""
    w, d = np.sqrt(cells.w.prod(axis=1)), np.expm1(np.log1p(cells.d).mean(axis=1))
    return np.insert(cells.w, 1, w, axis=1), np.insert(cells.d, 1, d, axis=1)


def bound_cells(links: Spectrum, cells: Cells) -> tuple[Real, Real]:
    """An upper bound on the surplus in each cell, and the bounded function at the cell's middle."""
    w, d = _with_middles(cells)
    gain = signal_gain(Spectrum(links.ed[:, CBS], links.user[:, CBS]), w)
    signal = signal_surplus(gain[..., None] / (1 + d[:, None]))  # (n, w, d)
    # Any v >= 0 is valid. With the signal's slope in d, no middle is above the best point.
    v = 1 / (1 + d[:, 1]) - 1 / np.maximum(gain[:, 1], 1 + d[:, 1])
    jamming, j = jamming_surplus(w[:, 1], jamming_gain(links, v))
    tangent = jamming[:, None] + (1 / w[:, [1]] - 1 - j[:, None]) * (w - w[:, [1]])
    surplus = signal + tangent[..., None] + (v[:, None] * d)[:, None]
    # The leakage and the jamming's cost are never negative, so the signal alone is a bound too.
    upper = np.minimum(surplus[:, ::2, ::2].max(axis=(1, 2)), signal[:, 0, 0])
    return upper, np.minimum(surplus[:, 1, 1], signal[:, 1, 1])


def _quarters(cells: Cells) -> Cells:
    w, d = _with_middles(cells)
    halves = slice(0, 2), slice(1, 3)
    parts = [(w[:, first], d[:, second]) for first in halves for second in halves]
    return Cells(*map(np.concatenate, zip(*parts, strict=True)))


def most_surplus(links: Spectrum, limit_prices: Real, tolerance: float) -> Real:
    """An upper bound for each subcarrier, by splitting each cell that may beat the best middle.

    `links` has a row for each of `limit_prices` (I, N). Each cell takes the price that suits it.
    """
    owners, count = np.arange(len(limit_prices)), limit_prices.shape[1]
    cells = whole_range(Spectrum(links.ed[::count], links.user[::count]))
    closed, best = np.zeros((2, len(owners)))  # Silence has the surplus 0.
    for rounds in range(1, _MOST_ROUNDS + 1):
        rows = np.add.outer(count * owners, np.arange(count)).ravel()
        each = Cells(cells.w.repeat(count, axis=0), cells.d.repeat(count, axis=0))
        bounds = bound_cells(Spectrum(links.ed[rows], links.user[rows]), each)
        upper, middle = (np.reshape(bounds, (2, -1, count)) + limit_prices[owners]).min(axis=2)
        np.maximum.at(best, owners, middle)
        is_open = (upper > best[owners] + tolerance) & (rounds < _MOST_ROUNDS)
        is_open &= np.bincount(owners, is_open)[owners] <= _MOST_CELLS
        np.maximum.at(closed, owners[~is_open], upper[~is_open])
        if not is_open.any():
            break
        cells = _quarters(Cells(cells.w[is_open], cells.d[is_open]))
        owners = np.tile(owners[is_open], 4)
    return closed

"""Steps 4 to 7 of the proof: an upper bound on a subcarrier's Lagrangian.

The Lagrangian is the secrecy rate less the multipliers times the powers. Once two numbers are
given, it has a closed maximum. So branch and bound runs over only those two:

    w   1 / (1 + all that the virtual ED hears), which is the multiplier of the leaked signal
    d   the jamming that the CU hears

A third number, v >= 0, is the multiplier of d. A `Spectrum` here has the axes (n, station, D),
where n counts cells or subcarriers.
"""

from typing import NamedTuple

import numpy as np

from seemax.methods.bounds.virtual import Spectrum, inverse_root
from seemax.model.arrays import CBS, TINY, Real

# These two set only the tightness. A round halves both sides of a cell, which cuts its error by 4.
_MOST_ROUNDS = 16
_MOST_OPEN_CELLS = 256  # on one subcarrier. Only a flat ridge, at a high SNR, has more.

# The places on a side of a cell, once `_with_middles` has added the middle
_LOW, _MIDDLE, _HIGH = 0, 1, 2
_ENDS = slice(_LOW, _HIGH + 1, 2)


class Cells(NamedTuple):
    """Rectangles in (w, d). Each array has the axes (n, 2), for the low and the high end."""

    w: Real
    d: Real


def signal_gain(link: Spectrum, w: Real) -> Real:
    """g of step 5 for d = 0, which is h (I + w A)^-1 h^H.

    `link` is the CBS's spectrum (n, D). Both `w` and the result have the axes (n, values).
    """
    return (link.user[:, None] / (1 + w[..., None] * link.ed[:, None])).sum(axis=-1)


def signal_term(gain: Real) -> Real:
    """The signal's term of step 5: the maximum of log(1 + gain * cost) - cost.

    This is water-filling. The best cost is 1 - 1 / gain, or 0 if the gain is below 1.
    """
    best_snr = np.maximum(gain - 1, 0)
    return np.log1p(best_snr) - best_snr / (1 + best_snr)


def jamming_gain(links: Spectrum, v: Real) -> Real:
    """r(v) of step 4, for `v` (n,): the most jamming that either station gets for a cost of 1.

    The generalised eigenvalues of (A, I + v h^H h) are the squared singular values of
    A^(1/2) (I + v h^H h)^(-1/2).
    """
    product = np.sqrt(links.ed)[..., None] * inverse_root(np.sqrt(links.user), v[:, None])
    singular_values = np.linalg.svd(product, compute_uv=False)  # (n, station, D)
    return singular_values.max(axis=(1, 2)) ** 2 + TINY


def jamming_term(w: Real, gain: Real) -> tuple[Real, Real]:
    """The jamming's term of step 5 for d = 0, and the jamming j that reaches it.

    The term is the maximum over j >= 0 of log(t) - t + 1 - j / gain, with t = w (1 + j). Its
    derivative in j is 1 / (1 + j) - w - 1 / gain, and that is 0 at the best j.
    """
    j = np.maximum(1 / (w + 1 / gain) - 1, 0)
    t = w * (1 + j)
    return np.log(t) - (t - 1) - j / gain, j


def first_cells(links: Spectrum) -> Cells:
    """For each subcarrier, the first rectangle of step 6, which holds the best point."""
    user_gain = np.maximum(links.user[:, CBS].sum(axis=-1), 1)  # g0
    largest_ed_gain = links.ed.max(axis=(1, 2))
    least_w = 1 / (1 + largest_ed_gain * np.log(user_gain))
    return Cells(
        w=np.column_stack([least_w, np.ones_like(least_w)]),
        d=np.column_stack([np.zeros_like(user_gain), user_gain - 1]),
    )


def _with_middles(cells: Cells) -> tuple[Real, Real]:
    """w and d with the axes (n, 3). The middles are on the scales log(w) and log(1 + d)."""
    middle_w = np.sqrt(cells.w.prod(axis=1))
    middle_d = np.expm1(np.log1p(cells.d).mean(axis=1))
    w = np.insert(cells.w, _MIDDLE, middle_w, axis=1)
    d = np.insert(cells.d, _MIDDLE, middle_d, axis=1)
    return w, d


def bound_cells(links: Spectrum, cells: Cells) -> tuple[Real, Real]:
    """Step 6: an upper bound on the Lagrangian in each cell, and the value at the cell's middle."""
    w, d = _with_middles(cells)
    middle_w, middle_d = w[:, _MIDDLE], d[:, _MIDDLE]

    gain = signal_gain(links.of_station(CBS), w)
    signal = signal_term(gain[..., None] / (1 + d[:, None]))  # (n, places of w, places of d)

    # Any v >= 0 is valid. This v cancels the slope of the signal's term in d at the middle, so the
    # value at a middle is never above the best point's.
    v = 1 / (1 + middle_d) - 1 / np.maximum(gain[:, _MIDDLE], 1 + middle_d)

    # The jamming's term is concave in w, so it lies below its tangent at the middle. With j held at
    # its best value, the derivative of log(t) - t in w is 1 / w - (1 + j).
    jamming, j = jamming_term(middle_w, jamming_gain(links, v))
    slope = 1 / middle_w - 1 - j
    jamming_tangent = jamming[:, None] + slope[:, None] * (w - middle_w[:, None])

    # This sum is convex in (w, d), so it is largest at a corner.
    both_terms = signal + jamming_tangent[..., None] + (v[:, None] * d)[:, None]
    largest_corner = both_terms[:, _ENDS, _ENDS].max(axis=(1, 2))

    # The leakage and the jamming's cost are never negative, so the signal's term alone is a bound
    # too. It falls with w and with d.
    upper_bound = np.minimum(largest_corner, signal[:, _LOW, _LOW])
    at_middle = np.minimum(both_terms[:, _MIDDLE, _MIDDLE], signal[:, _MIDDLE, _MIDDLE])
    return upper_bound, at_middle


def _quarters(cells: Cells) -> Cells:
    """The first quarter of every cell, then the second quarter of every cell, and so on."""
    w, d = _with_middles(cells)
    halves = [_LOW, _MIDDLE], [_MIDDLE, _HIGH]
    each_w, each_d = [], []
    for half_of_w in halves:
        for half_of_d in halves:
            each_w.append(w[:, half_of_w])
            each_d.append(d[:, half_of_d])
    return Cells(np.concatenate(each_w), np.concatenate(each_d))


def _bound_with_best_multiplier(
    links: Spectrum, multipliers: Real, cells: Cells, subcarriers: np.ndarray
) -> tuple[Real, Real]:
    """Step 7: `bound_cells`, where each cell takes the interference multiplier that suits it."""
    _, count = multipliers.shape
    rows = np.add.outer(count * subcarriers, np.arange(count)).ravel()
    repeated = Cells(cells.w.repeat(count, axis=0), cells.d.repeat(count, axis=0))
    upper_bounds, at_middles = bound_cells(links.of_rows(rows), repeated)

    # The multiplier is in nats for all that the interference limit allows, so it is simply added.
    upper_bounds = upper_bounds.reshape(-1, count) + multipliers[subcarriers]
    at_middles = at_middles.reshape(-1, count) + multipliers[subcarriers]
    return upper_bounds.min(axis=1), at_middles.min(axis=1)


def lagrangian_bounds(links: Spectrum, interference_multipliers: Real, tolerance: float) -> Real:
    """An upper bound on the Lagrangian of each subcarrier, by branch and bound: axes (I,).

    `links` has a row for each of the `interference_multipliers` (I, N). A cell is split while its
    bound is more than `tolerance` above the best middle of its subcarrier.
    """
    subcarrier_count, multiplier_count = interference_multipliers.shape
    with_multiplier_0 = slice(None, None, multiplier_count)
    cells = first_cells(links.of_rows(with_multiplier_0))
    subcarriers = np.arange(subcarrier_count)  # the subcarrier of each cell

    # Both begin at 0, which is the Lagrangian of silence.
    best_middle = np.zeros(subcarrier_count)
    largest_closed_bound = np.zeros(subcarrier_count)

    for round_number in range(1, _MOST_ROUNDS + 1):
        upper_bounds, at_middles = _bound_with_best_multiplier(
            links, interference_multipliers, cells, subcarriers
        )
        np.maximum.at(best_middle, subcarriers, at_middles)

        is_open = upper_bounds > best_middle[subcarriers] + tolerance
        open_cells = np.bincount(subcarriers[is_open], minlength=subcarrier_count)
        is_open &= open_cells[subcarriers] <= _MOST_OPEN_CELLS
        is_open &= round_number < _MOST_ROUNDS

        # Every cell that is not split counts with its bound, so stopping early is safe.
        np.maximum.at(largest_closed_bound, subcarriers[~is_open], upper_bounds[~is_open])
        if not is_open.any():
            break
        cells = _quarters(Cells(cells.w[is_open], cells.d[is_open]))
        subcarriers = np.tile(subcarriers[is_open], 4)
    return largest_closed_bound

"""The default start: the best point of a coarse grid, within the budgets.

D.C. steps cannot leave a basin, and some subcarriers pay only once they are jammed hard. A grid
sees those basins, and leaves the steps to find the powers within them.
"""

import math
from collections.abc import Iterator

import numpy as np

from seemax.engines.conic.feasibility import within_budgets
from seemax.model.arrays import AN, CU, PU, Real
from seemax.model.problem import Problem

_AN_SHARES = np.array([0, 0.08, 0.2, 0.35, 0.5, 0.65, 0.8, 0.92])
_FAINT_NOISE, _FAINT_SIGNAL = np.array([0.01, 0.03]), np.array([0.97, 0.99, 0.997, 0.999])
_PRICES = np.concatenate([[0], np.geomspace(2e-4, 1, 11)])  # as shares of what is at stake
_ZOOM = np.geomspace(0.5, 2, 9)
_POINTS_AT_ONCE = 12_000

_Levels = tuple[np.ndarray, np.ndarray]  # each subcarrier's PBS level and CBS level


def _levels(budget_w: float, least_w: float, ratio: float, most: int) -> Real:
    count = min(max(int(math.log(budget_w / least_w, ratio) + 1), 2), most)
    return np.append(0, budget_w * (least_w / budget_w) ** (np.arange(count)[::-1] / (count - 1)))


def _an_shares(problem: Problem, largest_snr: float, density: int) -> Real:
    between = np.arange(0, len(_AN_SHARES) - 0.99, 1 / density)
    shares = [np.interp(between, np.arange(len(_AN_SHARES)), _AN_SHARES)]
    if largest_snr > 1000:
        shares.append(_FAINT_NOISE)
    # A small minimum rate is met most cheaply by a faint signal under strong noise.
    if largest_snr > 1000 or max(problem.min_rates) > 0 or density > 1:
        shares.append(_FAINT_SIGNAL)
    if problem.min_rates[PU] > 0:  # The CBS may have to jam for the PU alone.
        shares.append(np.ones(1))
    return np.concatenate(shares)


def _grid(problem: Problem, density: int = 1) -> Real:
    """Powers with axes (PBS level, CBS level, AN share, 3)."""
    lower_w, free = problem.lower_w[0], problem.free
    pbs_w, cbs_w = lower_w[:CU], lower_w[CU:].sum(keepdims=True)
    shares = lower_w[AN:] / (cbs_w[0] or 1)
    least_snr = min(min_rate for min_rate in (*problem.min_rates, 0.5) if min_rate > 0) / 2
    strongest = np.maximum(problem.gains.strongest().max(axis=0), 1e-30)
    bend_w = least_snr / strongest
    parts = max(2 * problem.subcarriers, 16)
    if free[PU]:
        least_w = min(problem.pbs_budget_w / parts, bend_w[PU])
        pbs_w = _levels(problem.pbs_budget_w, least_w, 1.6 ** (1 / density), 30 * density)
    if free[CU]:
        useful_w = min(
            problem.cbs_budget_w,
            problem.fixed_cost / problem.cost_per_w if problem.cost_per_w else np.inf,
        )
        least_w = min(useful_w / parts, bend_w[CU])
        cbs_w = _levels(problem.cbs_budget_w, least_w, 1.5 ** (1 / density), 32 * density)
    if free[AN]:
        shares = _an_shares(problem, problem.cbs_budget_w * strongest[CU], density)
    p, total, share = np.meshgrid(pbs_w, cbs_w, shares, indexing="ij")
    return np.stack([p, total * (1 - share), total * share], axis=-1)


def _penalty(secrecy: Real, min_rate: float, miss_bits: Real) -> Real:
    """Silence keeps a minimum rate of 0. A higher one may lie between grid points."""
    cost = miss_bits * (1.05 - secrecy / min_rate) if min_rate > 0 else np.inf
    return np.where(secrecy < min_rate, cost, 0)


def fallback_starts(problem: Problem) -> Iterator[Real]:
    """Starts (I, 3) that aim only at minimum rates above 0, for when the usual one fails."""
    density = 2 if problem.subcarriers <= 32 else 1
    points = _grid(problem, density).reshape(-1, 1, 3)
    spending = points[..., PU] / problem.pbs_budget_w
    spending += points[..., CU:].sum(axis=-1) / problem.cbs_budget_w
    reached = np.ones((len(points), problem.subcarriers))
    for user, min_rate in enumerate(problem.min_rates):
        if min_rate >= 0:
            secrecy = problem.gains.secrecy(points, user)
            share = secrecy / min_rate if min_rate > 0 else np.where(secrecy < 0, -np.inf, 1)
            reached = np.minimum(reached, share)
    # Each subcarrier's cheapest point that meets its minimum rates, or else the one that comes
    # nearest.
    yield within_budgets(problem, points[np.argmax(100 * reached - spending, axis=0), 0])

    if density > 1:
        yield GridStart(problem, density).point(0.0)

    an_share = 0.8 * problem.free[AN]
    spread_w = problem.upper_w * [1, 1 - an_share, an_share] / problem.subcarriers
    yield problem.lowest_powers() + problem.free * spread_w


class GridStart:
    """The rates on the grid, computed once and priced again at each outer iteration."""

    def __init__(self, problem: Problem, density: int = 1) -> None:
        self.problem, self.grid = problem, _grid(problem, density)
        # A few PBS levels at a time, so that memory stays small with many subcarriers.
        each = max(1, _POINTS_AT_ONCE // (self.grid[0, ..., 0].size * problem.subcarriers))
        planes = (self.grid[k : k + each, ..., None, :] for k in range(0, len(self.grid), each))
        rates, shares = zip(*map(self._best_shares, planes), strict=True)
        self.rate = np.concatenate(rates).transpose(2, 0, 1).copy()  # (I, PBS, CBS)
        self.share = np.concatenate(shares).transpose(2, 0, 1)
        self.pbs_w, self.cbs_w = self.grid[:, 0, 0, PU], self.grid[0, :, 0, CU:].sum(axis=-1)
        self.pbs_share = self.pbs_w / problem.pbs_budget_w * (1 - 1e-14)
        self.cbs_share = self.cbs_w / problem.cbs_budget_w * (1 - 1e-14)

    def _best_shares(self, points: Real) -> tuple[Real, np.ndarray]:
        gains, min_rates = self.problem.gains, self.problem.min_rates
        cu_rate = gains.secrecy(points, CU)
        # Ignoring a minimum rate must cost more than the subcarrier could ever earn by it.
        miss_bits = 10 + 4 * np.log2(1 + gains.direct[:, CU] * self.problem.cbs_budget_w)
        rate = cu_rate - _penalty(cu_rate, min_rates[CU], miss_bits)
        if min_rates[PU] > -np.inf:
            rate -= _penalty(gains.secrecy(points, PU), min_rates[PU], miss_bits)
        return rate.max(axis=2), rate.argmax(axis=2)

    def _priced_choice(self, worth: Real) -> _Levels:
        """The best affordable choice of levels among those that some pair of prices makes."""
        subcarriers = len(worth)
        stake = np.sum(worth.max(axis=(1, 2)) - worth[:, 0, 0])
        choice, best = (np.zeros(subcarriers, int), np.zeros(subcarriers, int)), -np.inf
        pbs_prices = cbs_prices = stake * _PRICES
        for _ in range(2):
            paid = worth - pbs_prices[:, None, None, None] * self.pbs_share[:, None]
            paid_twice = paid.max(axis=2)[:, None] - cbs_prices[:, None, None] * self.cbs_share
            cbs = paid_twice.argmax(axis=3)  # (PBS price, CBS price, I)
            pbs = np.take_along_axis(paid.argmax(axis=2).transpose(0, 2, 1), cbs, axis=1)
            totals = worth[np.arange(subcarriers), pbs, cbs].sum(axis=2)
            pbs_used, cbs_used = self.pbs_share[pbs].sum(axis=2), self.cbs_share[cbs].sum(axis=2)
            affordable = np.where((pbs_used <= 1) & (cbs_used <= 1), totals, -np.inf)
            at = np.unravel_index(affordable.argmax(), affordable.shape)
            if affordable[at] > best:
                choice, best = (pbs[at], cbs[at]), affordable[at]
            # The dual function is least at the right prices, so look again around there.
            dual = totals + pbs_prices[:, None] * (1 - pbs_used) + cbs_prices * (1 - cbs_used)
            at = np.unravel_index(np.where(affordable > -np.inf, np.inf, dual).argmin(), dual.shape)
            rival = pbs[at], cbs[at]
            at = np.unravel_index(dual.argmin(), dual.shape)
            pbs_prices, cbs_prices = pbs_prices[at[0]] * _ZOOM, cbs_prices[at[1]] * _ZOOM
        return self._blend(worth, choice, rival)

    def _blend(self, worth: Real, choice: _Levels, rival: _Levels) -> _Levels:
        """Move subcarriers from `choice` to the unaffordable `rival`, best value for power first.

        Prices move like subcarriers all at once, so on a flat channel they leave much unspent.
        """
        rows = np.arange(len(worth))
        gain = worth[rows, *rival] - worth[rows, *choice]
        before, after = (
            np.array([self.pbs_share[p], self.cbs_share[c]]) for p, c in (choice, rival)
        )
        extra = after - before
        order = np.argsort(-gain / np.maximum(extra.max(axis=0), 1e-9), kind="stable")
        fits = np.all(before.sum(axis=1)[:, None] + np.cumsum(extra[:, order], axis=1) <= 1, axis=0)
        count = np.argmax(np.append(0, np.where(fits, np.cumsum(gain[order]), -np.inf)))
        moved = np.isin(rows, order[:count])
        return np.where(moved, rival[0], choice[0]), np.where(moved, rival[1], choice[1])

    def _spend_the_rest(self, worth: Real, pbs: np.ndarray, cbs: np.ndarray) -> None:
        """Make the best affordable change to one subcarrier, a few times over."""
        rows = np.arange(len(worth))
        for _ in range(8 + min(len(worth), 64)):
            pbs_left = 1 - self.pbs_share[pbs].sum() + self.pbs_share[pbs]
            cbs_left = 1 - self.cbs_share[cbs].sum() + self.cbs_share[cbs]
            affordable = (self.pbs_share <= pbs_left[:, None])[..., None]
            affordable = affordable & (self.cbs_share <= cbs_left[:, None])[:, None]
            gain = np.where(affordable, worth - worth[rows, pbs, cbs][:, None, None], 0)
            i, pbs_level, cbs_level = np.unravel_index(gain.argmax(), gain.shape)
            if gain[i, pbs_level, cbs_level] <= 0:
                return
            pbs[i], cbs[i] = pbs_level, cbs_level

    def point(self, efficiency: float) -> Real:
        """A good point (I, 3) for (16). It keeps minimum rates of 0, and may miss higher ones."""
        worth = self.rate - efficiency * self.problem.cost_per_w * self.cbs_w
        pbs, cbs = np.divmod(worth.reshape(len(worth), -1).argmax(axis=1), len(self.cbs_w))
        if max(self.pbs_share[pbs].sum(), self.cbs_share[cbs].sum()) > 1:
            pbs, cbs = self._priced_choice(worth)
            self._spend_the_rest(worth, pbs, cbs)
        return self.grid[pbs, cbs, self.share[np.arange(len(worth)), pbs, cbs]]

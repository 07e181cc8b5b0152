"""Search the beams and the covariance of the artificial noise (AN) together, at given powers.

The subcarriers are searched one by one. Each keeps its place between calls, so that a search at
new powers begins where the last one ended.
"""

from collections.abc import Mapping
from enum import Enum, auto

import numpy as np

from seemax.engines import clock
from seemax.methods.search.ascent import compiled_climb
from seemax.methods.search.merit import Site
from seemax.model.arrays import AN, CU, PU, Complex, Real
from seemax.model.beams import Beams, columns, each_eavesdropper, mrt, receive, unit
from seemax.model.problem import Problem
from seemax.model.units import LN2
from seemax.model.wiretap import Wiretap

# Each stage has a sharpness of the best ED and a relative tolerance. The first keeps the split
# between signal and AN, or a poor start would end with no signal at all.
_ROUGH, _MIDDLE, _FINE = (6, 3e-3), (40, 3e-4), (300, 1e-4)
_FIRST_GUESSES = 24  # The first search is only a draft.
_FIRST_ANGLE = 0.6  # A third of the power goes to the AN.
_QUIET_ANGLE = 0.01  # At exactly 0 the slope is 0, so the AN could never return.
_TINY_RATE = 1e-3  # A search that gives up the signal ends this close to 0 nats.
_WORTH_JAMMING = 1.002  # The PBS's beam must raise the CU's rate by this factor.


class Noise(Enum):
    """What the search may do with the AN."""

    FIXED = auto()  # keep the shape of the beams that it starts from
    ONE_STREAM = auto()  # which neither user hears
    HIDDEN = auto()  # any covariance that neither user hears
    FREE = auto()  # any covariance that the CU does not hear


def _gram(rows: Complex) -> Complex:
    """H^H H for (I, rows, N), or its mean over guesses on a first axis."""
    guesses = rows.reshape(-1, *rows.shape[-3:])
    stacked = guesses.swapaxes(0, 1).reshape(rows.shape[-3], -1, rows.shape[-1])
    return stacked.conj().swapaxes(1, 2) @ stacked / len(guesses)


def _span(rows: Complex) -> Complex:
    """The projector (I, N, N) on the directions that these rows hear."""
    _, singular, basis = np.linalg.svd(unit(rows), full_matrices=False)
    return _gram(basis * (singular > 1e-12)[..., None])


def _avoiding(gram: Complex, allowed: Complex) -> Complex:
    """(I + gram)^(-1/2) within the projector `allowed`. It makes a narrow valley wide."""
    values, vectors = np.linalg.eigh(allowed @ gram @ allowed)
    values = 1 + np.maximum(values, 0)
    scaled = vectors * np.sqrt(values[:, :1] / values)[:, None]
    return allowed @ scaled @ vectors.conj().swapaxes(1, 2) @ allowed


class BeamSearch:
    """`channels` is from `over_noise`, and its EDs' links may be guesses."""

    def __init__(
        self,
        channels: Mapping[str, Complex],
        eavesdroppers: int,
        problem: Problem,
        usual: Beams,
        noise: Noise,
        powers_w: Real,
    ) -> None:
        """`problem` gives the limits. `powers_w` (2,) are typical of the PBS and of the CBS."""
        self._channels, self._count, self._problem = channels, eavesdroppers, problem
        self._usual, self._noise, self._split = usual, noise, channels["h_pp"].shape[1]
        with clock.paused():
            self._climb = compiled_climb()
        self._bases = self._make_bases(powers_w)
        first = self._first_shapes(powers_w[PU])
        self._has_noise = np.abs(self._bases[AN] @ first[AN]).max(axis=(1, 2)) > 1e-9
        rows = self._split + channels["h_cc"].shape[1]
        matrices = np.zeros((problem.subcarriers, rows, 2 + first[AN].shape[2]), complex)
        matrices[:, : self._split, PU], matrices[:, self._split :, CU] = first[PU], first[CU]
        matrices[:, self._split :, AN:] = first[AN] * self._has_noise[:, None, None]
        angle = _FIRST_ANGLE if problem.free[CU] else np.pi / 4
        flat = matrices.reshape(len(matrices), -1).view(float)
        self._points = np.column_stack([flat, angle * self._has_noise])
        self._is_new, self._pbs_sends = True, np.ones(problem.subcarriers, bool)
        self._sites = [self._site(i) for i in range(problem.subcarriers)]
        self.gain = 0.0  # the share of the CU's rate that the last search added
        self.rates = np.zeros((problem.subcarriers, 2))  # the PU's and the CU's, in nats

    def _make_bases(self, powers_w: Real) -> list[Complex]:
        h, problem = self._channels, self._problem
        users = np.stack([h["h_cp"], h["h_cc"]], axis=1)
        identity, at_cu = (
            np.eye(users.shape[2], dtype=complex),
            _gram(h["h_pc"][:, None]) * powers_w[PU],
        )
        at_pu = _gram(users[:, :1]) * powers_w[CU] / problem.interference_limit
        hidden = identity - _span(users[:, 1:] if self._noise is Noise.FREE else users)
        # The exact expectation needs a signal that is orthogonal to AN of a fixed shape.
        allowed = _span(users) if problem.has_average_eds else identity
        return [
            _avoiding(at_cu * problem.free[PU], np.eye(self._split, dtype=complex)),
            _avoiding(at_pu + _gram(h["h_ce"]) * powers_w[CU], allowed),
            hidden if self._noise is Noise.FIXED else _avoiding(at_pu, hidden),
        ]

    def _first_shapes(self, pbs_w: float) -> list[Complex]:
        """Secrecy beams against the mean ED, and AN on the directions that it hears best."""
        h = self._channels
        values, vectors = np.linalg.eigh(_gram(h["h_pe"]))
        mean_ed = np.sqrt(np.maximum(values, 0))[..., None] * vectors.conj().swapaxes(1, 2)
        v_p = Wiretap.between(h["h_pp"], mean_ed).beam(np.full(len(mean_ed), pbs_w))
        v_s = unit(receive(self._bases[CU], mrt(h["h_cc"])))
        if self._noise is Noise.FIXED:
            return [v_p, v_s, columns(self._usual.v_z)]
        gram, antennas = _gram(h["h_ce"]), h["h_cc"].shape[1]
        leak = unit(receive(gram, unit(receive(self._bases[CU], v_s))))
        heard = unit(gram.reshape(len(gram), -1)).reshape(gram.shape) + 1e-3 * np.eye(antennas)
        heard += 10 * _gram(leak.conj()[:, None])
        vectors = np.linalg.eigh(self._bases[AN] @ heard @ self._bases[AN])[1]
        streams = antennas - (1 if self._noise is Noise.FREE else 2)
        if h["h_ce"].ndim == 3:  # Known EDs hear no more directions than they have antennas.
            streams = min(streams, h["h_ce"].shape[1])
        streams = 1 if self._noise is Noise.ONE_STREAM else max(streams, 1)
        return [v_p, v_s, vectors[..., ::-1][..., :streams] / np.sqrt(streams)]

    def _site(self, i: int) -> Site:
        h, problem, split = self._channels, self._problem, self._split
        eds = np.concatenate([h[link][..., i, :, :] for link in ("h_pe", "h_ce")], axis=-1)
        eds = each_eavesdropper(eds.reshape(-1, *eds.shape[-2:]), self._count)
        pu, cu = (np.append(h[f"h_p{u}"][i], h[f"h_c{u}"][i])[None, None, None] for u in "pc")
        bases = np.zeros((3, eds.shape[-1], eds.shape[-1]), complex)
        bases[PU, :split, :split] = self._bases[PU][i]
        bases[CU:, split:, split:] = self._bases[CU][i], self._bases[AN][i]
        may_split = bool(problem.free[CU] and self._has_noise[i])
        moves = bool(problem.free[PU]), True, self._noise is not Noise.FIXED, may_split
        limit, floor = problem.interference_limit, LN2 * problem.floors[PU]
        return Site(pu, cu, eds, bases, split, 0.0, 0.0, limit, floor, 1.0, 1, moves)

    def _rates_at(self, site: Site, point: Real, pbs_w: float) -> Real:
        rates = np.zeros(2)
        self._climb(site._replace(pbs_w=float(pbs_w), sharpness=_FINE[0]), point, np.inf, rates)
        return rates

    def _ascend(self, site: Site, point: Real, pbs_w: float, is_new: bool = False) -> Real:
        """Improve `point` in place, and return the two secrecy rates."""
        most = np.log1p(pbs_w * np.sum(np.abs(site.pu[0, 0, 0, : self._split]) ** 2))
        site = site._replace(pbs_w=float(pbs_w), pu_softness=0.003 * min(float(most), 1.0) + 1e-300)
        rates = np.zeros(2)
        if is_new:
            rough = site._replace(sharpness=_ROUGH[0], moves=(*site.moves[:3], False))
            self._climb(rough, point, _ROUGH[1], rates)
        # The mean over guesses is smooth already.
        is_kinked = self._count > 1 and len(site.eds) == 1
        for sharpness, tolerance in (_MIDDLE, _FINE) if is_kinked else (_MIDDLE,):
            self._climb(site._replace(sharpness=sharpness), point, tolerance, rates)
        return rates

    def _explore(self, site: Site, point: Real, start: Real, pbs_w: float) -> Real:
        """As `_ascend`. Unless AN clearly pays, `start` almost without AN competes."""
        quiet, may_split = np.append(start[:-1], _QUIET_ANGLE), site.moves[-1]
        rates = self._ascend(site, point, pbs_w, is_new=np.array_equal(point, start))
        if may_split and rates[CU] <= max(self._rates_at(site, quiet, pbs_w)[CU], 0) + _TINY_RATE:
            quiet_rates = self._ascend(site, quiet, pbs_w, is_new=True)
            if quiet_rates[CU] > rates[CU] and quiet_rates[PU] >= min(rates[PU], site.pu_floor):
                point[:], rates = quiet, quiet_rates
        return rates

    def _first_search(self, site: Site, point: Real, pbs_w: float) -> tuple[Real, bool]:
        """The two rates, and whether the PBS sends."""
        site, start = site._replace(eds=site.eds[:_FIRST_GUESSES]), point.copy()
        if site.pu_floor != 0:
            return self._explore(site, point, start, pbs_w), True
        # A floor of 0 binds only if the PBS sends, so it is tried both ways.
        silent = self._explore(site, point, start, 0)
        jamming = (point if silent[CU] > _TINY_RATE else start).copy()
        rates = self._explore(site, jamming, start, pbs_w)
        if rates[PU] >= 0 and rates[CU] > _WORTH_JAMMING * max(silent[CU], 0):
            point[:] = jamming
            return rates, True
        return silent, False

    def improve(self, pbs_w: Real, cbs_w: Real) -> Beams:
        """The best beams found for these powers, each (I,)."""
        before = after = 0.0
        for i, point in enumerate(self._points):
            site = self._sites[i]._replace(cbs_w=float(cbs_w[i]))
            if self._is_new:
                self.rates[i], self._pbs_sends[i] = self._first_search(site, point, pbs_w[i])
            else:
                before += max(self._rates_at(site, point, pbs_w[i])[CU], 0)
                self.rates[i] = self._ascend(site, point, pbs_w[i])
            after += max(self.rates[i, CU], 0)
        self.gain = (after - before) / (after or 1)
        self._is_new = False
        return self._beams()

    def _beams(self) -> Beams:
        count, split = len(self._points), self._split
        rows = split + self._channels["h_cc"].shape[1]
        matrices = self._points[:, :-1].copy().view(complex).reshape(count, rows, -1)
        v_p = unit(receive(self._bases[PU], matrices[:, :split, PU])) * self._pbs_sends[:, None]
        v_s = unit(receive(self._bases[CU], matrices[:, split:, CU]))
        if self._noise is Noise.FIXED:
            return Beams(v_p, v_s, self._usual.v_z)
        noise = self._bases[AN] @ matrices[:, split:, AN:]
        v_z = unit(noise.reshape(count, -1)).reshape(noise.shape)
        return Beams(v_p, v_s, v_z[..., 0] if self._noise is Noise.ONE_STREAM else v_z)

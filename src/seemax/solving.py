"""Turn a scheme and one realisation into a problem, solve it, and score the returned powers."""

import logging
import time
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from seemax import engines
from seemax.engines.outcome import Outcome
from seemax.model import AN, CU, PU, Complex, Real
from seemax.model.beams import has_null_space
from seemax.model.eavesdropper import KnownEavesdropper
from seemax.model.expectation import AverageEavesdropper, quadrature
from seemax.model.fading import LINKS
from seemax.model.problem import Problem
from seemax.model.rates import Gains
from seemax.result import POWERS, Result, Status
from seemax.schemes import Scheme
from seemax.study.settings import Settings
from seemax.units import noise_power_w, path_gain, watts

_FIXED_PBS_POWER_DBM = 10
_BROKEN_BY = 1e-6  # bit/s/Hz below a floor
_SERVED_ABOVE_SNR = 1e-6
_PLAUSIBLE_SNR_PER_W = 1e8

logger = logging.getLogger("seemax")


def _noise_w(settings: Settings) -> float:
    return noise_power_w(settings.noise_density_dbm_hz, settings.bandwidth_hz)


def with_path_loss(fading: Mapping[str, Complex], settings: Settings) -> dict[str, Complex]:
    scales = {link: np.sqrt(path_gain(settings.link_distance_m(link))) for link in LINKS}
    return {name: values * scales.get(name, 1.0) for name, values in fading.items()}


def warn_if_path_loss_is_missing(channels: Mapping[str, Complex], settings: Settings) -> None:
    mean_gain = max(float(np.mean(np.abs(channels[link]) ** 2)) for link in LINKS)
    snr_per_w = mean_gain / _noise_w(settings)
    if mean_gain > path_gain(1) and snr_per_w > _PLAUSIBLE_SNR_PER_W:
        logger.warning(
            f"The channels look as if path loss was left out: the mean power gain is "
            f"{mean_gain:.2g}, an SNR of {10 * np.log10(snr_per_w):.0f} dB at 1 W. Multiply the "
            f"amplitudes by the root of the path gain ({np.sqrt(path_gain(500)):.3g} at 500 m)."
        )


def _average_eavesdropper(gains: Gains, settings: Settings) -> AverageEavesdropper:
    from_pbs, from_cbs = (
        path_gain(settings.link_distance_m(link)) / _noise_w(settings) for link in ("h_pe", "h_ce")
    )
    mean_gain = np.array([[from_pbs, from_cbs, from_cbs]])
    if not gains.direct.all():  # A blocked link has no beam, so its station sends nothing there.
        mean_gain = mean_gain * np.column_stack([gains.direct > 0, np.ones(len(gains.direct))])
    largest_snr = max(
        from_pbs * watts(settings.pbs_power_dbm), from_cbs * watts(settings.cbs_power_dbm)
    )
    antennas = settings.ed_antennas
    return AverageEavesdropper(mean_gain, antennas, quadrature(antennas, largest_snr))


def true_gains(realisation: Mapping[str, Complex], scheme: Scheme, settings: Settings) -> Gains:
    """The gains of one realisation, whose amplitudes include path loss, under a scheme's beams."""
    scale = 1 / np.sqrt(_noise_w(settings))
    scaled = {name: h * scale if name in LINKS else h for name, h in realisation.items()}
    an_beam = "blind" if scheme.eavesdropper == "statistical" else settings.an_beam
    return Gains.from_channels(scaled, an_beam)


def pose(gains: Gains, scheme: Scheme, settings: Settings) -> Problem:
    """The problem that the scheme solves, with the ED as the scheme sees it."""
    subcarriers = settings.subcarriers
    if scheme.eavesdropper == "statistical":
        gains = replace(gains, eavesdropper=_average_eavesdropper(gains, settings))
    elif scheme.eavesdropper == "ignored":
        gains = replace(gains, eavesdropper=KnownEavesdropper.absent(subcarriers))

    pbs_w, cbs_w = watts(settings.pbs_power_dbm), watts(settings.cbs_power_dbm)
    jams = scheme.artificial_noise and has_null_space(settings.cbs_antennas)
    lower_w, upper_w = np.zeros(3), np.array([pbs_w, cbs_w, cbs_w * jams])
    if scheme.pbs_fixed:
        lower_w[PU] = upper_w[PU] = min(watts(_FIXED_PBS_POWER_DBM), pbs_w / subcarriers)
    if scheme.cbs_fixed:
        lower_w[CU:] = upper_w[CU:] = upper_w[CU:] / (subcarriers * (1 + jams))
    floors = (
        -np.inf if scheme.pbs_fixed else settings.pu_min_rate,
        -np.inf if scheme.cbs_fixed else settings.cu_min_rate,
    )
    costs = (1.0, 0.0) if scheme.objective == "rate" else (watts(settings.circuit_power_dbm), 1.0)
    return Problem(gains, lower_w, upper_w, pbs_w, cbs_w, floors, *costs)


def _measure(powers: Real, judged: Gains, drawn: Gains, settings: Settings) -> dict[str, float]:
    """Equations (11) to (13) on the ED that the scheme is judged by, and on the one drawn."""
    pu_rates, cu_rates = judged.secrecy(powers, PU), judged.secrecy(powers, CU)
    cbs_w = powers[:, CU:].sum()
    consumed_w = cbs_w + watts(settings.circuit_power_dbm)
    rate = np.maximum(cu_rates, 0).sum()
    measures = {
        "see": rate / consumed_w,
        "see_realised": np.maximum(drawn.secrecy(powers, CU), 0).sum() / consumed_w,
        "secrecy_rate": rate,
        "cbs_power_w": cbs_w,
        "pbs_power_w": powers[:, PU].sum(),
        "an_share": powers[:, AN].sum() / cbs_w if cbs_w > 0 else 0,
        "pu_served_share": np.mean(powers[:, PU] * drawn.direct[:, PU] > _SERVED_ABOVE_SNR),
        "cu_floor_broken_share": np.mean(cu_rates < settings.cu_min_rate - _BROKEN_BY),
        "pu_floor_broken_share": np.mean(pu_rates < settings.pu_min_rate - _BROKEN_BY),
    }
    return {name: float(value) for name, value in measures.items()}


def _solve_one(
    realisation: Mapping[str, Complex], scheme: Scheme, settings: Settings, engine: engines.Engine
) -> Result:
    started = time.perf_counter()
    drawn = true_gains(realisation, scheme, settings)
    problem = pose(drawn, scheme, settings)
    outcome = engine(problem)
    measures: dict = {}
    if (powers := outcome.powers) is not None:
        judged = problem.gains if scheme.eavesdropper == "statistical" else drawn
        measures = _measure(powers, judged, drawn, settings)
        measures |= dict(zip(POWERS, powers.T.copy(), strict=True))
        measures["objective"] = problem.objective(powers)
    return Result(
        status=outcome.status.value,
        message=outcome.message,
        upper_bound=outcome.upper_bound,
        history=outcome.history,
        steps=outcome.steps,
        seconds=time.perf_counter() - started,
        **measures,
    )


def _keep_fixed_powers(problem: Problem) -> Outcome:
    return Outcome(Status.FIXED, problem.lowest_powers())


def solve_each(
    channels: Mapping[str, Complex], scheme: Scheme, settings: Settings
) -> Iterator[Result]:
    """Solve the realisations one by one. `channels` holds every variable of `model.fading`."""
    if scheme.artificial_noise and not has_null_space(settings.cbs_antennas):
        logger.warning("No artificial noise is sent: it needs at least 3 CBS antennas.")
    engine: engines.Engine = _keep_fixed_powers
    if scheme.optimises:
        engine = engines.load(settings.engine, **settings.engine_options())
    for index in range(len(channels["h_pp"])):
        yield _solve_one({name: h[index] for name, h in channels.items()}, scheme, settings, engine)

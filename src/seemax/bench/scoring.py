"""The one scorer. It judges every method's answer on the true channels."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from seemax.bench import validity
from seemax.engines.outcome import Outcome
from seemax.engines.threads import one_blas_thread
from seemax.methods.answer import Answer, summed_rate
from seemax.methods.environment import Environment
from seemax.methods.knowledge import Knowledge
from seemax.model.arrays import AN, CBS_POWERS, CU, PU, Real
from seemax.model.rates import over_noise
from seemax.model.reception import Reception
from seemax.result import BEAMS, OWN_BEAMS, POWERS, Result, Status
from seemax.settings.declarations import Settings

# A minimum rate or a target rate may be missed by this many bit/s/Hz.
TOLERANCE = 1e-6
_HEARD_ABOVE_SNR = 1e-6  # Below this SNR, a subcarrier counts as not serving its user.
# Without an allocation, each of these fields is 0. For an upper bound, each is NaN.
_REACHED = ("see", "see_realised", "secrecy_rate", "secrecy_rate_realised", "least_user_rate")
_NOT_ALLOWED = "the design is not allowed, because links returned None for it"


def is_outage(realised_rates: Real, target_rate: float) -> np.ndarray:
    """Which realisations miss the target, in bit/s/Hz. A rate of 0 misses even the target 0."""
    misses_the_target = realised_rates < target_rate - TOLERANCE
    return misses_the_target | (realised_rates <= 0)


def _measure(
    powers: Real, true: Reception, true_extra_w: float, known: Knowledge, answer: Answer
) -> dict[str, float]:
    """The numbers of a result, for the `powers` (I, 3) in watts.

    They follow the paper's equations (11) to (13):

        secrecy rate = sum over the subcarriers and the CUs of max(CU's rate - ED's rate, 0)
        SEE = secrecy rate / the power that the CBS consumes

    Each is given twice: as the method expects it, and as it is realised on the `true` channels.
    `true_extra_w` is what the design really consumes.
    """
    settings, realised = known.settings, true.secrecy(powers, CU)
    knows_the_truth = known.is_exact and not (answer.samples or answer.on_average)
    expected = realised if knows_the_truth else answer.expected_rates(powers, known)
    if answer.on_average:  # Problem (24) asks for the minimum rates in expectation only.
        pu_rates, cu_rates = answer.on_average(powers, PU), answer.on_average(powers, CU)
    else:
        pu_rates, cu_rates = true.secrecy(powers, PU), realised
    cbs_w = powers[:, CBS_POWERS].sum()
    expected_w = known.power_model.consumed_w(cbs_w)
    consumed_w = known.power_model._replace(extra_w=true_extra_w).consumed_w(cbs_w)
    rate = summed_rate(expected)
    realised_by_user = np.maximum(realised, 0).sum(axis=0)
    serves_pu = powers[:, [PU]] * true.own_gains(PU) > _HEARD_ABOVE_SNR
    serves_cu = powers[:, [CU]] * true.own_gains(CU) > _HEARD_ABOVE_SNR
    measures = {
        "see": rate / expected_w,
        "see_realised": realised_by_user.sum() / consumed_w,
        "secrecy_rate": rate,
        "secrecy_rate_realised": realised_by_user.sum(),
        "least_user_rate": realised_by_user.min(),
        "objective": expected.sum(axis=(-2, -1)).mean() / expected_w,
        "cbs_power_w": cbs_w,
        "pbs_power_w": powers[:, PU].sum(),
        "an_share": powers[:, AN].sum() / cbs_w if cbs_w > 0 else 0,
        "pu_served_share": serves_pu.mean(),
        "intercepted_share": np.mean(realised[serves_cu] <= 0) if serves_cu.any() else 0,
        "cu_floor_broken_share": np.mean(cu_rates < settings.cu_min_rate - TOLERANCE),
        "pu_floor_broken_share": np.mean(pu_rates < settings.pu_min_rate - TOLERANCE),
    }
    return {name: float(value) for name, value in measures.items()}


def _verdict(
    measures: Mapping[str, float], rates_as_given: Callable[[int], Real], settings: Settings
) -> tuple[Status, list[str]]:
    """The status of a user's valid allocation, and remarks on it.

    `measures` are those after the repair of round-off. `rates_as_given` gives a user's secrecy
    rates before the repair, and those rates decide the status.
    """
    status, remarks = Status.FEASIBLE, []
    for user, name, min_rate in (
        (CU, "cu", settings.cu_min_rate),
        (PU, "pu", settings.pu_min_rate),
    ):
        if measures[f"{name}_floor_broken_share"] > 0:
            remarks.append(f"the {name.upper()}'s secrecy rate is below {name}_min_rate")
            if np.all(rates_as_given(user) >= min_rate - TOLERANCE):
                remarks[-1] += ", but only through the repair"
            else:
                status = Status.FLOOR_BROKEN
    return status, remarks


def _reported(outcome: Outcome) -> dict[str, Any]:
    """The fields of a result that a built-in scheme reports itself."""
    fields: dict[str, Any] = {
        "status": outcome.status.value,
        "message": outcome.message,
        "upper_bound": outcome.upper_bound,
        "history": outcome.history,
        "steps": outcome.steps,
    }
    if outcome.status == Status.BOUND:
        fields |= dict.fromkeys(_REACHED, np.nan)
    return fields


@one_blas_thread()
def score(truth: Environment, known: Knowledge, answer: Answer, seconds: float) -> Result:
    """Judge a method's `answer` on the true channels. The method took this many `seconds`."""
    settings, outcome = known.settings, answer.outcome
    fields: dict[str, Any] = {"seconds": seconds} | dict.fromkeys(_REACHED, 0.0)
    if answer.design is not None:
        truth, known = truth.with_design(answer.design), known.with_design(answer.design)
    if truth.design is not None and np.isfinite(truth.design).all():
        fields["design"] = truth.design.copy()
    if not truth.is_allowed:
        fields |= {"status": Status.INVALID.value, "message": answer.fault or _NOT_ALLOWED}
        return Result(**fields)

    if outcome:
        fields |= _reported(outcome)
    powers, beams = answer.powers, answer.beams
    if powers is None or beams is None:
        return Result(**fields)

    channels = over_noise(truth.arrays, settings.noise_w)
    true = Reception.of(channels, beams, settings.sizes())
    if fault := validity.fault(answer, channels, settings):
        fields |= {"status": Status.INVALID.value, "message": fault}
        return Result(**fields)

    if outcome:  # A built-in scheme has set the status itself.
        measures = _measure(powers, true, truth.extra_power_w, known, answer)
        if answer.objective is not None:
            measures["objective"] = answer.objective
    else:  # A user's answer is repaired first, and gets its status here.
        powers, was_repaired = validity.repair(answer, true, settings)
        measures = _measure(powers, true, truth.extra_power_w, known, answer)
        as_given = partial(validity.secrecy_as_given, answer, channels, settings)
        status, remarks = _verdict(measures, as_given, settings)
        if answer.has_own_beams:
            remarks.append(OWN_BEAMS)
        if was_repaired:
            remarks.append(validity.REPAIRED)
        fields |= {"status": status.value, "message": "; ".join(remarks)}
        fields |= {"history": answer.history, "steps": len(answer.history)}
    fields |= zip(POWERS, powers.T.copy(), strict=True)
    fields |= zip(BEAMS, beams, strict=True)
    fields |= measures
    return Result(**fields)

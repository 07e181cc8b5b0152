"""Whether a user's powers can be sent, and the repair of a solver's round-off.

A constraint is judged on the answer as it was given, so that no repair can break it.
"""

from collections.abc import Mapping

import numpy as np

from seemax.methods.answer import Answer
from seemax.model.arrays import AN, CU, PU, Complex, Real, adjoint
from seemax.model.beams import Beams, at_users
from seemax.model.reception import Reception, share_allowed
from seemax.model.units import LN2, decibels
from seemax.result import COVARIANCES, POWERS
from seemax.settings.declarations import Settings

# Up to this share of a budget or of the interference limit, negative powers and excess count as
# round-off. First-order solvers such as SCS stop about ten times nearer than that.
ROUND_OFF = 1e-3
_WORTH_A_REMARK = 1e-6  # of a budget
REPAIRED = "round-off was repaired"


def _stations(settings: Settings) -> list[tuple[str, slice, float]]:
    """Each with its columns of the powers, and its budget in watts."""
    return [
        ("PBS", slice(PU, CU), settings.pbs_budget_w),
        ("CBS", slice(CU, None), settings.cbs_budget_w),
    ]


def _dropped(answer: Answer) -> Beams:
    assert answer.beams is not None
    pairs = zip(answer.dropped, answer.beams, strict=True)
    return Beams(*(np.zeros(beam.shape[:2], complex) if d is None else d for d, beam in pairs))


def _dropped_w(answer: Answer) -> Real:
    """The size of the negative eigenvalues of each of (p, s, z)."""
    return np.array([0 if d is None else np.vdot(d, d).real for d in answer.dropped])


def _about_units(powers: Real, budget_w: float) -> str:
    """A hint, if a station's powers would use a fair part of its budget in another unit."""
    sent = powers[:, powers.any(axis=0)]
    with np.errstate(over="ignore"):
        share = np.sum(10 ** (sent / 10 - 3)) / budget_w
    # Any small number is about a milliwatt in dBm, so small numbers need stronger evidence.
    least_share = 0.01 if np.abs(sent).max() >= 10 else 0.25
    # An idle subcarrier has exactly 0 in watts, and seldom in dBm.
    is_watts = not sent.all() and 0 < sent.sum() < 3 * budget_w
    if least_share <= share <= 1 + ROUND_OFF and not is_watts:
        return "; the powers look like dBm, but must be in watts"
    if sent.min() >= 0 and 0.05 <= sent.sum() / 1000 / budget_w <= 1 + ROUND_OFF:
        return "; if the powers are in milliwatts, divide them by 1000"
    return ""


def _station_fault(answer: Answer, station: str, columns: slice, budget_w: float) -> str:
    assert answer.powers is not None
    powers, names = answer.powers[:, columns], POWERS[columns]
    dropped_w = _dropped_w(answer)[columns]
    for name, values in zip(names, powers.T, strict=True):
        if not np.isfinite(values).all():
            return f"{name} has entries that are NaN or infinite{_about_units(powers, budget_w)}"
    negative_w = -np.minimum(powers, 0).sum()
    if negative_w + sum(dropped_w) > ROUND_OFF * budget_w:
        if sum(dropped_w) > negative_w:
            return (
                f"{COVARIANCES[columns][np.argmax(dropped_w)]} is not positive semidefinite: its "
                f"negative eigenvalues sum to {-max(dropped_w):.3g} W, which is more than round-off"
            )
        name = names[powers.min(axis=0).argmin()]
        hint = _about_units(powers, budget_w)
        return f"{name} has a negative power, {powers.min():.3g} W, more than round-off{hint}"
    if (spent_w := powers.sum() - sum(dropped_w)) > (1 + ROUND_OFF) * budget_w:
        hint = _about_units(powers, budget_w)
        return f"the {station} spends {spent_w:.7g} W, over its budget of {budget_w:.7g} W{hint}"
    return ""


def _heard_as_given(answer: Answer, true: Reception, channels: Mapping[str, Complex]) -> Real:
    """What each user hears of (p, s, z) over the noise, with the negative parts, axes (I, 2, 3)."""
    assert answer.powers is not None
    return true.users * answer.powers[:, None] - at_users(channels, _dropped(answer))


def secrecy_as_given(
    answer: Answer, true: Reception, channels: Mapping[str, Complex], user: int
) -> Real:
    """As `Reception.secrecy`, with the negative parts. It is NaN where they outweigh the noise."""
    assert answer.powers is not None
    lost = Reception.of(channels, _dropped(answer), true.eavesdroppers[CU].shape[1]).eavesdroppers
    at_eds = [
        power_w[:, None, None, None] * (sent @ adjoint(sent)) - dropped @ adjoint(dropped)
        for power_w, sent, dropped in zip(answer.powers.T, true.eavesdroppers, lost, strict=True)
    ]
    rest = np.eye(at_eds[AN].shape[-1]) + at_eds[1 - user] + at_eds[AN]
    heard = _heard_as_given(answer, true, channels)[:, user]
    with np.errstate(invalid="ignore", divide="ignore"):
        log_dets = np.log(np.linalg.eigvalsh([rest + at_eds[user], rest])).sum(axis=-1)
        rate = np.log1p(heard.sum(axis=1)) - np.log1p(heard[:, 1 - user] + heard[:, AN])
        return (rate - (log_dets[0] - log_dets[1]).max(axis=1)) / LN2


def fault(
    answer: Answer, true: Reception, channels: Mapping[str, Complex], settings: Settings
) -> str:
    """Why an answer is invalid, or nothing."""
    assert answer.powers is not None
    if answer.fault:
        return answer.fault
    if np.isnan(answer.powers[:, CU]).all():
        return "p_s is all NaN or None, as after a solver's failure"
    for station, columns, budget_w in _stations(settings):
        if cause := _station_fault(answer, station, columns, budget_w):
            return cause
    if (limit := settings.pu_interference_limit) is not None:
        heard = _heard_as_given(answer, true, channels)[:, PU, CU:].sum(axis=1)
        if heard.max() > (1 + ROUND_OFF) * limit:
            return (
                f"the PU hears the CBS at {decibels(heard.max()):.2f} dB over the noise on "
                f"subcarrier {heard.argmax()} (from 0), above pu_interference_limit_db"
            )
    return ""


def repair(answer: Answer, true: Reception, settings: Settings) -> tuple[Real, bool]:
    """A valid answer's powers without their round-off, and whether that is worth a remark."""
    assert answer.powers is not None
    repaired, is_notable = np.maximum(answer.powers, 0), False
    if (limit := settings.pu_interference_limit) is not None:
        heard = np.sum(true.users[:, PU, CU:] * repaired[:, CU:], axis=1)
        repaired[:, CU:] *= share_allowed(heard, limit)[:, None]
    for _, columns, budget_w in _stations(settings):
        repaired[:, columns] *= budget_w / max(repaired[:, columns].sum(), budget_w)
        change_w = np.abs(repaired - answer.powers).sum(axis=0) + _dropped_w(answer)
        is_notable |= bool(change_w[columns].sum() > _WORTH_A_REMARK * budget_w)
    return repaired, is_notable

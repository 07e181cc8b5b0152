"""Whether a user's powers can be sent, and the repair of a solver's round-off.

A constraint is judged on the answer as it was given, so that no repair can break it.
"""

from collections.abc import Mapping

import numpy as np

from seemax.methods.answer import Answer
from seemax.model.arrays import CU, PU, Complex, Real
from seemax.model.beams import Beams, by_user, columns
from seemax.model.reception import Reception, share_allowed
from seemax.model.units import decibels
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


def _station_fault(answer: Answer, station: str, axes: slice, budget_w: float) -> str:
    assert answer.powers is not None
    powers, names = answer.powers[:, axes], POWERS[axes]
    dropped_w = _dropped_w(answer)[axes]
    for name, values in zip(names, powers.T, strict=True):
        if not np.isfinite(values).all():
            return f"{name} has entries that are NaN or infinite{_about_units(powers, budget_w)}"
    negative_w = -np.minimum(powers, 0).sum()
    if negative_w + sum(dropped_w) > ROUND_OFF * budget_w:
        if sum(dropped_w) > negative_w:
            return (
                f"{COVARIANCES[axes][np.argmax(dropped_w)]} is not positive semidefinite: its "
                f"negative eigenvalues sum to {-max(dropped_w):.3g} W, which is more than round-off"
            )
        name = names[powers.min(axis=0).argmin()]
        hint = _about_units(powers, budget_w)
        return f"{name} has a negative power, {powers.min():.3g} W, more than round-off{hint}"
    if (spent_w := powers.sum() - sum(dropped_w)) > (1 + ROUND_OFF) * budget_w:
        hint = _about_units(powers, budget_w)
        return f"the {station} spends {spent_w:.7g} W, over its budget of {budget_w:.7g} W{hint}"
    return ""


def _as_given(
    answer: Answer, channels: Mapping[str, Complex], settings: Settings
) -> tuple[Reception, Real]:
    """The answer's streams, and the power of each, axes (I, S).

    A covariance's negative part counts as further streams, which have the power -1.
    """
    assert answer.powers is not None and answer.beams is not None
    messages = 1, settings.cognitive_users, 1  # in each of (p, s, z)
    beams, stream_powers = [], []
    for axis, (beam, dropped) in enumerate(zip(answer.beams, answer.dropped, strict=True)):
        sent = by_user(columns(beam), messages[axis])  # (I, N, messages, r)
        power_w = np.broadcast_to(answer.powers[:, axis, None, None], sent[:, 0].shape)
        if dropped is not None:
            negative = by_user(dropped, messages[axis])
            sent = np.concatenate([sent, negative], axis=-1)
            power_w = np.concatenate([power_w, np.full(negative[:, 0].shape, -1)], axis=-1)
        beams.append(sent.reshape(*beam.shape[:2], -1))
        stream_powers.append(power_w.reshape(len(beam), -1))
    reception = Reception.of(channels, Beams(*beams), settings.sizes())
    return reception, np.concatenate(stream_powers, axis=1)


def secrecy_as_given(
    answer: Answer, channels: Mapping[str, Complex], settings: Settings, user: int
) -> Real:
    """As `Reception.secrecy`, with the negative parts. It is NaN where they outweigh the noise."""
    reception, stream_powers = _as_given(answer, channels, settings)
    with np.errstate(invalid="ignore", divide="ignore"):
        return reception.secrecy_by_stream(stream_powers, user)


def fault(answer: Answer, channels: Mapping[str, Complex], settings: Settings) -> str:
    """Why an answer is invalid, or nothing."""
    assert answer.powers is not None
    if answer.fault:
        return answer.fault
    if np.isnan(answer.powers[:, CU]).all():
        return "p_s is all NaN or None, as after a solver's failure"
    for station, axes, budget_w in _stations(settings):
        if cause := _station_fault(answer, station, axes, budget_w):
            return cause
    if (limit := settings.pu_interference_limit) is not None:
        reception, stream_powers = _as_given(answer, channels, settings)
        heard = reception.interference(stream_powers)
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
        heard = true.interference(true.by_stream(repaired))
        repaired[:, CU:] *= share_allowed(heard, limit)[:, None]
    for _, axes, budget_w in _stations(settings):
        repaired[:, axes] *= budget_w / max(repaired[:, axes].sum(), budget_w)
        change_w = np.abs(repaired - answer.powers).sum(axis=0) + _dropped_w(answer)
        is_notable |= bool(change_w[axes].sum() > _WORTH_A_REMARK * budget_w)
    return repaired, is_notable

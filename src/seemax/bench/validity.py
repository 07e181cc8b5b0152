"""Whether a user's powers can be sent, and the repair of a solver's round-off.

A constraint is judged on the answer as it was given, so that no repair can break it.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from seemax.methods.answer import Answer
from seemax.model.arrays import CBS_POWERS, CU, PU, Complex, Real
from seemax.model.beams import Beams, by_user, columns
from seemax.model.reception import Reception, share_allowed
from seemax.model.units import decibels
from seemax.result import COVARIANCES, POWERS
from seemax.settings.declarations import Settings

# Up to this share of a budget or of the interference limit, negative powers and excess count as
# round-off. First-order solvers such as SCS stop about ten times nearer than that.
ROUND_OFF = 1e-3
_NOTABLE_REPAIR = 1e-6  # A repair gets a remark if it changes more than this share of a budget.
REPAIRED = "round-off was repaired"

# Wrong powers get a hint about their unit if, read in that unit, they would use at least this share
# of the budget. These values are rules of thumb.
_LEAST_SHARE_IN_MILLIWATTS = 0.05
_LEAST_SHARE_IN_DBM = 0.01
# Any small number is about a milliwatt in dBm, so small numbers need stronger evidence.
_SMALL_NUMBER = 10
_LEAST_SHARE_IN_SMALL_DBM = 0.25
_MOST_BUDGETS_IN_WATTS = 3  # Powers that were meant as watts seldom exceed this many budgets.


class _Station(NamedTuple):
    name: str
    transmissions: slice  # its places among (p, s, z)
    budget_w: float


def _stations(settings: Settings) -> list[_Station]:
    return [
        _Station("PBS", slice(PU, CU), settings.pbs_budget_w),
        _Station("CBS", slice(CU, None), settings.cbs_budget_w),
    ]


def _dropped_w(answer: Answer) -> Real:
    """For each of (p, s, z), the sum of the magnitudes of its covariances' negative eigenvalues."""
    return np.array([0 if part is None else np.vdot(part, part).real for part in answer.dropped])


def _about_units(powers: Real, budget_w: float) -> str:
    """A hint, if a station's powers would use a fair part of its budget in dBm or in milliwatts."""
    sent = powers[:, powers.any(axis=0)]
    with np.errstate(over="ignore"):
        share_if_dbm = np.sum(10 ** (sent / 10 - 3)) / budget_w
    is_large = np.abs(sent).max() >= _SMALL_NUMBER
    least_share = _LEAST_SHARE_IN_DBM if is_large else _LEAST_SHARE_IN_SMALL_DBM
    # An idle subcarrier has exactly 0 in watts, and seldom in dBm.
    has_an_idle_subcarrier = not sent.all()
    looks_like_watts = has_an_idle_subcarrier and 0 < sent.sum() < _MOST_BUDGETS_IN_WATTS * budget_w
    if least_share <= share_if_dbm <= 1 + ROUND_OFF and not looks_like_watts:
        return "; the powers look like dBm, but must be in watts"
    if sent.min() >= 0:
        share_if_milliwatts = sent.sum() / 1000 / budget_w
        if _LEAST_SHARE_IN_MILLIWATTS <= share_if_milliwatts <= 1 + ROUND_OFF:
            return "; if the powers are in milliwatts, divide them by 1000"
    return ""


def _station_fault(answer: Answer, station: _Station) -> str:
    """Why this station cannot send its part of the answer, or "" if it can."""
    assert answer.powers is not None
    own, budget_w = station.transmissions, station.budget_w
    powers, names, dropped_w = answer.powers[:, own], POWERS[own], _dropped_w(answer)[own]
    for name, values in zip(names, powers.T, strict=True):
        if not np.isfinite(values).all():
            return f"{name} has entries that are NaN or infinite{_about_units(powers, budget_w)}"

    negative_w = -np.minimum(powers, 0).sum()
    if negative_w + sum(dropped_w) > ROUND_OFF * budget_w:
        if sum(dropped_w) > negative_w:
            return (
                f"{COVARIANCES[own][np.argmax(dropped_w)]} is not positive semidefinite: its "
                f"negative eigenvalues sum to {-max(dropped_w):.3g} W, which is more than round-off"
            )
        name = names[powers.min(axis=0).argmin()]
        hint = _about_units(powers, budget_w)
        return f"{name} has a negative power, {powers.min():.3g} W, more than round-off{hint}"

    spent_w = powers.sum() - sum(dropped_w)
    if spent_w > (1 + ROUND_OFF) * budget_w:
        hint = _about_units(powers, budget_w)
        return (
            f"the {station.name} spends {spent_w:.7g} W, over its budget of {budget_w:.7g} W{hint}"
        )
    return ""


def _as_given(
    answer: Answer, channels: Mapping[str, Complex], settings: Settings
) -> tuple[Reception, Real]:
    """How the answer's S streams are received, and their powers with the axes (I, S).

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
    """A user's secrecy rates before the repair, with the axes of `Reception.secrecy`.

    Negative powers and eigenvalues count here. Where they outweigh the noise, the rate is NaN.
    """
    reception, stream_powers = _as_given(answer, channels, settings)
    with np.errstate(invalid="ignore", divide="ignore"):
        return reception.secrecy_by_stream(stream_powers, user)


def fault(answer: Answer, channels: Mapping[str, Complex], settings: Settings) -> str:
    """Why an answer is invalid, or "" if it is valid."""
    assert answer.powers is not None
    if answer.fault:
        return answer.fault
    if np.isnan(answer.powers[:, CU]).all():
        return "p_s is all NaN or None, as after a solver's failure"
    for station in _stations(settings):
        if cause := _station_fault(answer, station):
            return cause
    interference_limit = settings.pu_interference_limit
    if interference_limit is not None:
        reception, stream_powers = _as_given(answer, channels, settings)
        heard = reception.interference(stream_powers)
        if heard.max() > (1 + ROUND_OFF) * interference_limit:
            return (
                f"the PU hears the CBS at {decibels(heard.max()):.2f} dB over the noise on "
                f"subcarrier {heard.argmax()} (from 0), above pu_interference_limit_db"
            )
    return ""


def repair(answer: Answer, true: Reception, settings: Settings) -> tuple[Real, bool]:
    """A valid answer's powers (I, 3) without their round-off, and whether the change is notable.

    Negative powers become 0. The powers are then scaled back to the interference limit, and last to
    each station's budget.
    """
    assert answer.powers is not None
    repaired, is_notable = np.maximum(answer.powers, 0), False
    interference_limit = settings.pu_interference_limit
    if interference_limit is not None:
        heard = true.interference(true.by_stream(repaired))
        repaired[:, CBS_POWERS] *= share_allowed(heard, interference_limit)[:, None]
    for station in _stations(settings):
        own, budget_w = station.transmissions, station.budget_w
        repaired[:, own] *= budget_w / max(repaired[:, own].sum(), budget_w)
        change_w = np.abs(repaired - answer.powers).sum(axis=0) + _dropped_w(answer)
        if change_w[own].sum() > _NOTABLE_REPAIR * budget_w:
            is_notable = True
    return repaired, is_notable

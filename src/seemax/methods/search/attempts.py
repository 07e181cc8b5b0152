"""`beams: secrecy` and `beams: covariance`: an engine sets the powers for the searched beams.

It does so for the beams that need no search too, and the best answer wins.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seemax.engines import Engine
from seemax.engines.outcome import Outcome
from seemax.methods.guesses import design_guesses
from seemax.methods.knowledge import Knowledge
from seemax.methods.posing import gains_seen, pose, uncertainty, usual_beams
from seemax.methods.search.space import Noise, Space
from seemax.methods.search.stages import search
from seemax.methods.span import Span
from seemax.model.arrays import CU, PU
from seemax.model.beams import Beams, columns, isotropic
from seemax.model.csi_error import Guesses
from seemax.model.problem import Problem
from seemax.model.reception import Reception
from seemax.result import Status
from seemax.schemes import Scheme

# Results have N_C - 1 streams of noise, with zeros for those not needed, but no more zeros than
# reach this count. Their size would otherwise grow as the square of the antennas.
_MOST_PADDED_STREAMS = 31


class Attempt(NamedTuple):
    beams: Beams
    problem: Problem
    outcome: Outcome


def _unsearched(known: Knowledge, scheme: Scheme) -> list[Beams]:
    """The paper's beams. With mean gains alone, isotropic noise is best, over one of two spaces."""
    if scheme.eavesdropper != "statistical":
        return [usual_beams(known, scheme)]
    spaces = [known.normalised]
    if not _must_spare_the_pu(known, scheme):
        spaces.append(known.normalised | {"h_cp": 0 * known.normalised["h_cp"]})
    return [known.paper_beams._replace(v_z=isotropic(channels)) for channels in spaces]


def _must_spare_the_pu(known: Knowledge, scheme: Scheme) -> bool:
    """Fixed powers keep an interference limit by lowering the signal alone."""
    return scheme.cbs_fixed and known.settings.pu_interference_limit is not None


def _noise(known: Knowledge, scheme: Scheme, usual: Beams, guesses: Guesses | None) -> Noise:
    settings = known.settings
    is_isotropic = settings.beams == "secrecy" and settings.an_beam == "isotropic"
    if not scheme.artificial_noise:
        return Noise(fixed=columns(usual.v_z)[..., :0])
    if is_isotropic or scheme.eavesdropper == "statistical":
        return Noise(fixed=usual.v_z)
    if settings.beams == "secrecy":
        return Noise(1, (PU, CU))
    # Each known ED has one best filter for each of the two signals, and only those need jamming.
    streams = settings.cbs_antennas if guesses else 2 * settings.eavesdroppers
    streams = max(min(streams, settings.cbs_antennas - 1), 1)
    return Noise(streams, (PU,) if _must_spare_the_pu(known, scheme) else ())


def _mean_objective(one: Attempt, known: Knowledge, guesses: Guesses | None) -> float:
    """With the clipping of (11) in each guess of the true channels, as it will be realised."""
    if (powers := one.outcome.powers) is None:
        return -1
    count, gains = known.settings.eavesdroppers, one.problem.gains
    heard = Reception.of(known.normalised, one.beams, count, guesses) if guesses else gains
    return float(heard.secrecy(powers, CU).clip(0).sum() / one.problem.cost(powers))


def _with_equal_streams(beams: Beams, attempts: list[Attempt], antennas: int) -> Beams:
    """Whichever attempt wins, every realisation's noise has the same shape."""
    widths = [columns(one.beams.v_z).shape[2] for one in attempts]
    width, v_z = max(*widths, min(antennas - 1, _MOST_PADDED_STREAMS)), columns(beams.v_z)
    return beams._replace(v_z=np.pad(v_z, ((0, 0), (0, 0), (0, width - v_z.shape[2]))))


def best_attempt(known: Knowledge, scheme: Scheme, engine: Engine) -> Attempt:
    settings, error = known.settings, uncertainty(known, scheme)
    if error == 1 and settings.beams == "covariance":
        scheme = replace(scheme, eavesdropper="statistical")
    guesses = design_guesses(known, error) if error else None

    def attempt(beams: Beams, guesses: Guesses | None) -> Attempt:
        problem = pose(gains_seen(known, beams, scheme, guesses), scheme, settings)
        return Attempt(beams, problem, engine(problem))

    # The paper's beams trust the estimate, which wins at times. But a floor must hold on average.
    on_average = guesses if scheme.eavesdropper == "known" else None  # (24) needs no guesses.
    has_floors = max(settings.pu_min_rate, settings.cu_min_rate) > 0
    attempts = [attempt(v, on_average if has_floors else None) for v in _unsearched(known, scheme)]
    usual, problem, _ = attempts[0]
    span = Span.of(known.normalised, settings.ed_antennas, guesses)
    noise = _noise(known, scheme, usual, guesses)
    beams = search(Space(span, problem, settings.eavesdroppers, noise))
    if not scheme.artificial_noise:
        beams = beams._replace(v_z=usual.v_z)
    if settings.beams == "secrecy":  # These have the shapes and the norms of the paper's.
        v_p = np.where(beams.v_p.any(axis=1, keepdims=True), beams.v_p, usual.v_p)
        beams = Beams(v_p, beams.v_s, beams.v_z.reshape(usual.v_z.shape))
    attempts.insert(0, attempt(beams, on_average))
    beams, problem, outcome = max(attempts, key=lambda one: _mean_objective(one, known, on_average))
    outcome = replace(outcome, steps=sum(one.outcome.steps for one in attempts))
    if outcome.status == Status.INFEASIBLE:
        outcome = replace(outcome, message=f"{outcome.message}; this holds for the beams tried")
    if settings.beams == "covariance":
        beams = _with_equal_streams(beams, attempts, settings.cbs_antennas)
    return Attempt(beams, problem, outcome)

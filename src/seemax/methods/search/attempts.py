"""`beams: secrecy` and `beams: covariance`: an engine sets the powers for the searched beams.

It does so for the beams that need no search too, and the best answer wins.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seemax.engines import Engine
from seemax.engines.outcome import Outcome
from seemax.methods.knowledge import Knowledge
from seemax.methods.posing import gains_seen, pose, uncertainty, usual_beams
from seemax.methods.search.space import Freedom, space_of, useful_noise_streams, with_padded_noise
from seemax.methods.search.stages import Search
from seemax.model.arrays import CU, PU
from seemax.model.beams import Beams, columns, isotropic
from seemax.model.csi_error import EdSamples
from seemax.model.problem import Problem
from seemax.result import Status
from seemax.schemes import Scheme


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


def _freedom(known: Knowledge, scheme: Scheme, usual: Beams) -> Freedom:
    settings = known.settings
    if scheme.eavesdropper == "statistical":
        # The exact expectation needs a signal that is orthogonal to the noise.
        return Freedom(fixed_noise=usual.v_z, signal_in_users_span=True)
    if not scheme.artificial_noise:
        return Freedom()
    if settings.beams == "secrecy" and settings.an_beam == "isotropic":
        return Freedom(fixed_noise=usual.v_z)
    if settings.beams == "secrecy":
        return Freedom(noise_streams=1, noise_avoids=(PU, CU))
    noise_avoids = (PU,) if _must_spare_the_pu(known, scheme) else ()
    return Freedom(useful_noise_streams(known, scheme), noise_avoids)


def _mean_objective(one: Attempt, known: Knowledge, samples: EdSamples | None) -> float:
    """With the clipping of (11) in each sample of the true channels, as it will be realised."""
    if (powers := one.outcome.powers) is None:
        return -1
    heard = known.reception(one.beams, samples) if samples else one.problem.gains
    return float(heard.secrecy(powers, CU).clip(0).sum() / one.problem.cost(powers))


def best_attempt(known: Knowledge, scheme: Scheme, engine: Engine) -> Attempt:
    settings, error = known.settings, uncertainty(known, scheme)
    if error == 1 and settings.beams == "covariance":
        scheme = replace(scheme, eavesdropper="statistical")
    unsearched = _unsearched(known, scheme)
    usual = unsearched[0]
    space = space_of(known, scheme, _freedom(known, scheme, usual))

    def attempt(beams: Beams, samples: EdSamples | None) -> Attempt:
        problem = pose(
            gains_seen(known, beams, scheme, samples), scheme, settings, known.power_model
        )
        return Attempt(beams, problem, engine(problem))

    # The paper's beams trust the estimate, which wins at times. But a minimum rate must hold on
    # average.
    on_average = space.samples if scheme.eavesdropper == "known" else None  # (24) needs no samples.
    has_min_rates = max(settings.pu_min_rate, settings.cu_min_rate) > 0
    attempts = [attempt(v, on_average if has_min_rates else None) for v in unsearched]
    v_p, v_s, v_z = space.at_the_antennas(Search(space, sets_the_powers=False).best)
    beams = Beams(v_p[..., 0], v_s[..., 0], v_z)  # Each signal has one stream.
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
        widest = max(columns(one.beams.v_z).shape[2] for one in attempts)
        beams = with_padded_noise(beams, settings.cbs_antennas - 1, least=widest)
    return Attempt(beams, problem, outcome)

"""`beams: secrecy` and `beams: covariance`: an engine sets the powers for the searched beams.

The engine also sets the powers for the paper's beams, and the best answer wins.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seemax.engines import Engine
from seemax.engines.outcome import Outcome
from seemax.methods.knowledge import Knowledge
from seemax.methods.posing import gains_seen, pose, uncertainty, usual_beams
from seemax.methods.search.space import (
    Freedom,
    Space,
    space_of,
    useful_noise_streams,
    with_padded_noise,
)
from seemax.methods.search.stages import Search
from seemax.model.arrays import CU, PU
from seemax.model.beams import Beams, columns, isotropic
from seemax.model.csi_error import EdSamples
from seemax.model.problem import Problem
from seemax.result import Status
from seemax.schemes import Scheme

_WITHOUT_POWERS = -1  # It ranks below every objective, because an objective is at least 0.


class Attempt(NamedTuple):
    """One set of beams, the problem of their powers, and the engine's answer to that problem."""

    beams: Beams
    problem: Problem
    outcome: Outcome


def _unsearched(known: Knowledge, scheme: Scheme) -> list[Beams]:
    """The beams that need no search. They are the paper's beams, if the scheme knows the ED.

    A scheme with mean gains alone gets the paper's signal beams with isotropic noise. That noise
    avoids both users, or only the CU. Noise that the CU hears is not tried, although it can help a
    CU that is weaker than the mean ED. docs/explanation/beams.md has an example.
    """
    if scheme.eavesdropper != "statistical":
        return [usual_beams(known, scheme)]
    noise_beams = [isotropic(known.normalised)]
    if not _must_spare_the_pu(known, scheme):
        without_the_pu = known.normalised | {"h_cp": 0 * known.normalised["h_cp"]}
        noise_beams.append(isotropic(without_the_pu))
    return [known.paper_beams._replace(v_z=v_z) for v_z in noise_beams]


def _must_spare_the_pu(known: Knowledge, scheme: Scheme) -> bool:
    """Whether the noise must avoid the PU.

    Fixed powers keep an interference limit by lowering the signal alone.
    """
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
    """The objective as it will be realised: (11) counts a negative rate as 0 in each sample."""
    powers = one.outcome.powers
    if powers is None:
        return _WITHOUT_POWERS
    heard = known.reception(one.beams, samples) if samples else one.problem.gains
    return float(heard.secrecy(powers, CU).clip(0).sum() / one.problem.cost(powers))


def _searched_beams(space: Space, known: Knowledge, scheme: Scheme, usual: Beams) -> Beams:
    """Run the search. The `usual` beams fill in where it sends nothing."""
    search = Search(space, sets_the_powers=False)
    v_p, v_s, v_z = space.at_the_antennas(search.best)
    v_p, v_s = v_p[..., 0], v_s[..., 0]  # Each signal has one stream.
    if not scheme.artificial_noise:
        v_z = usual.v_z
    if known.settings.beams == "secrecy":  # These beams have the shapes and norms of the paper's.
        pbs_sends = v_p.any(axis=1, keepdims=True)
        v_p = np.where(pbs_sends, v_p, usual.v_p)
        v_z = v_z.reshape(usual.v_z.shape)
    return Beams(v_p, v_s, v_z)


def best_attempt(known: Knowledge, scheme: Scheme, engine: Engine) -> Attempt:
    """The better of the searched and the unsearched beams, each with the `engine`'s powers."""
    settings = known.settings
    if uncertainty(known, scheme) == 1 and settings.beams == "covariance":
        scheme = replace(scheme, eavesdropper="statistical")
    unsearched = _unsearched(known, scheme)
    usual = unsearched[0]
    space = space_of(known, scheme, _freedom(known, scheme, usual))

    def attempt(beams: Beams, samples: EdSamples | None) -> Attempt:
        gains = gains_seen(known, beams, scheme, samples)
        problem = pose(gains, scheme, settings, known.power_model)
        return Attempt(beams, problem, engine(problem))

    samples = space.samples if scheme.eavesdropper == "known" else None  # (24) needs no samples.
    # The paper's beams get their powers on the estimate alone, because that wins at times. But a
    # minimum rate must hold in the mean over the samples.
    has_min_rates = max(settings.pu_min_rate, settings.cu_min_rate) > 0
    samples_for_unsearched = samples if has_min_rates else None
    attempts = [attempt(beams, samples_for_unsearched) for beams in unsearched]
    searched = attempt(_searched_beams(space, known, scheme, usual), samples)
    attempts.insert(0, searched)  # The first attempt wins a tie.

    beams, problem, outcome = max(attempts, key=lambda one: _mean_objective(one, known, samples))
    outcome = replace(outcome, steps=sum(one.outcome.steps for one in attempts))
    if outcome.status == Status.INFEASIBLE:
        outcome = replace(outcome, message=f"{outcome.message}; this holds for the beams tried")
    if settings.beams == "covariance":
        widest = max(columns(one.beams.v_z).shape[2] for one in attempts)
        beams = with_padded_noise(beams, settings.cbs_antennas - 1, least=widest)
    return Attempt(beams, problem, outcome)

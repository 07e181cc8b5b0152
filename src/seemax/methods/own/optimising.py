"""`task.optimise`: a built-in scheme, run from inside a user's method."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from seemax.engines.threads import one_blas_thread
from seemax.errors import InputError, suggest
from seemax.methods.answer import Answer
from seemax.methods.builtin import engine_of, scheme_method, without_an_engine
from seemax.methods.ed_samples import training_samples
from seemax.methods.knowledge import Knowledge
from seemax.methods.own.allocations import read_array
from seemax.methods.own.forms import normalised
from seemax.methods.posing import gains_seen, pose, usual_beams
from seemax.model.arrays import Complex, Real, adjoint
from seemax.model.beams import Beams, columns
from seemax.model.links import DESIGN
from seemax.result import BEAMS, POWERS
from seemax.schemes import SCHEMES, Scheme
from seemax.settings.declarations import ABOUT, Scope, Settings
from seemax.settings.reading import choose, read_values, spelling
from seemax.settings.usage import (
    Use,
    check_design_size,
    check_use,
    only_searches,
    searches_the_design,
    used_settings,
)

_OF_THE_CHANNELS = (Scope.DRAWN, Scope.ED_DISTANCE, Scope.MEAN_GAIN)
_ORTHOGONAL = 1e-5  # Single precision leaves less between two orthogonal beams.


def _settings(known: Knowledge, name: str, values: Mapping[str, Any]) -> Settings:
    """The settings that the scheme of this `name` uses. The given `values` replace the task's."""
    for key, value in values.items():
        about = ABOUT[key]
        made_the_channels = (
            about.shapes_fading or about.scope in _OF_THE_CHANNELS or key == "primary_network"
        )
        if made_the_channels and value != getattr(known.settings, key):
            raise InputError(f"it cannot change {key}, because the channels are already drawn.")
        if about.scope is Scope.CONIC or (key, value) == ("engine", "conic"):
            raise InputError(f"it always uses the global engine. Remove {key}.")
    settings = replace(replace(known.settings, **values), engine="global")
    asked = Use(SCHEMES[name], settings, from_file=True, has_links=known.design is not None)
    check_use(name, asked)
    if known.design is not None and searches_the_design(asked):
        check_design_size(known.design.size, settings)
    used = used_settings(asked)
    if only_searches(asked):  # The search ignores an_beam, but held beams may need it.
        used["an_beam"] = asked.settings.an_beam
    return Settings(**used)


def _own_beam(name: str, value: Any, settings: Settings) -> Complex:
    beam = read_array(name, value, settings.sizes()).astype(complex)
    if not np.isfinite(beam).all():
        raise InputError(f"{name} has entries that are NaN or infinite. A beam may be 0.")
    if name == "v_z" or (name == "v_s" and settings.cu_rows > 1):
        return normalised(beam)
    streams = columns(beam).shape[2]
    if streams > 1:
        raise InputError(
            f"{name} has {streams} streams, but a signal must have one. Give the shape "
            f"{beam.shape[:2]}. Only the artificial noise v_z may have several, and v_s where "
            "cognitive_users or cu_antennas is above 1."
        )
    return normalised(columns(beam)[..., 0])


def _own_beams(given: Mapping[str, Any], known: Knowledge, scheme: Scheme) -> Beams:
    for key in given:
        if key not in BEAMS:
            raise InputError(f"there is no beam '{key}'. {suggest(str(key), BEAMS)}")
    own = {
        name: _own_beam(name, beam, known.settings)
        for name, beam in given.items()
        if beam is not None
    }
    return usual_beams(known, scheme)._replace(**own)


def _has_exact_expectation(beams: Beams) -> bool:
    """Whether the exact mean rates of problem (24) hold for these beams.

    They need streams of noise that have equal powers, and are orthogonal to each other and to the
    signal. So the Gram matrix of [v_s, v_z] must be diag(1, 1/r, ..., 1/r) for r streams of noise.
    A column of zeros is no stream, and has a 0 on that diagonal.
    """
    signal, noise = columns(beams.v_s), columns(beams.v_z)
    signal_shares = signal.any(axis=1).astype(float)  # (I, 1)
    is_a_stream = noise.any(axis=1)  # (I, columns)
    noise_shares = is_a_stream / np.maximum(is_a_stream.sum(axis=1, keepdims=True), 1)
    shares = np.concatenate([signal_shares, noise_shares], axis=1)
    wanted = shares[..., None] * np.eye(shares.shape[1])
    streams = np.concatenate([signal, noise], axis=2)
    return bool(np.abs(adjoint(streams) @ streams - wanted).max() <= _ORTHOGONAL)


@one_blas_thread()
def _powers_for(beams: Beams, known: Knowledge, scheme: Scheme) -> Real | None:
    """The engine's powers (I, 3) for these beams, or None without a feasible point."""
    samples = None
    if scheme.eavesdropper == "statistical" and not _has_exact_expectation(beams):
        # Take the mean over samples instead. An error of 1 says that nothing is known of the EDs.
        scheme = replace(scheme, eavesdropper="known")
        samples = training_samples(known, error=1)
    gains = gains_seen(known, beams, scheme, samples)
    problem = pose(gains, scheme, known.settings, known.power_model)
    return engine_of(scheme, known.settings)(problem).powers


def _held_beams(
    beams: str | Mapping[str, Any] | None, known: Knowledge, scheme: Scheme
) -> Beams | None:
    """The beams that the scheme must find powers for, or None if the scheme chooses its beams."""
    if isinstance(beams, Mapping):
        return _own_beams(beams, known, scheme)
    # With several users or antennas, a scheme would search whatever its setting says.
    if known.settings.cu_rows > 1 and beams is not None and spelling(beams) == "paper":
        return usual_beams(known, scheme)
    return None


def _check_the_design_is_searched(known: Knowledge, held: Beams | None) -> None:
    """Refuse design="search" if it has no effect. `known` has only the settings that are used."""
    if known.design is None:
        raise InputError('design="search" needs channels with links. Remove it.')
    if held or known.settings.design != "search":
        raise InputError(
            'design="search" needs a scheme that searches beams too. Give beams="covariance", '
            "and no beams of your own."
        )


def _answer(scheme: Scheme, known: Knowledge, held: Beams | None) -> Answer:
    if held is None:
        return scheme_method(scheme, known.settings)(known)
    if known.settings.cu_rows > 1:
        return without_an_engine(scheme, known, held)
    return Answer(_powers_for(held, known, scheme), held)


def optimise(
    known: Knowledge, name: str, beams: str | Mapping[str, Any] | None, typed: Mapping[str, Any]
) -> dict[str, np.ndarray]:
    """The work of `Task.optimise`. `typed` has the settings as the user wrote them."""
    try:
        if not isinstance(beams, str | Mapping | None):
            raise InputError('beams must be a name such as "covariance", or look like {"v_s": v}.')
        name = choose(name, SCHEMES, "scheme")
        scheme = SCHEMES[name]
        values = read_values({**typed, "beams": beams} if isinstance(beams, str) else typed)
        known = replace(known, settings=_settings(known, name, values))
        held = _held_beams(beams, known, scheme)
        if values.get("design") == "search":
            _check_the_design_is_searched(known, held)
    except InputError as error:
        raise InputError(f"task.optimise: {error}") from None

    answer = _answer(scheme, known, held)
    powers = answer.powers
    if powers is None:  # Without a feasible point, nothing is sent.
        powers = np.zeros((known.settings.subcarriers, len(POWERS)))
    sent = answer.beams or held or usual_beams(known, scheme)
    allocation = dict(zip((*POWERS, *BEAMS), (*powers.T, *sent), strict=True))
    design = known.design if answer.design is None else answer.design
    if design is not None:
        allocation[DESIGN] = design
    return {key: array.copy() for key, array in allocation.items()}

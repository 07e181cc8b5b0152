"""Warnings about input that can be solved, but whose answer would be misread.

Each function `about_...` checks one thing, and gives its texts only if they apply. A `Use` is one
scheme with its settings, and `typed` has the settings that the user gave.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from seemax.errors import counted, listed
from seemax.model.links import ED_LINKS, KNOWN, describe_users
from seemax.model.propagation import distance_m, path_gain
from seemax.model.units import decibels
from seemax.settings.declarations import ABOUT, Scope, Settings
from seemax.settings.reading import as_number
from seemax.settings.usage import (
    Use,
    has_effect,
    leaves_conic,
    only_searches,
    searches_the_design,
    uses_estimates,
)
from seemax.settings.words import number

if TYPE_CHECKING:
    from seemax.storage.channel_files import GivenChannels

# No radio link loses less than 20 dB, and none at 1 W is 60 dB below the noise.
_LARGEST_PLAUSIBLE_GAIN = 0.01
_LEAST_PLAUSIBLE_SNR_DB = -60
_LARGEST_PLAUSIBLE_SNR_DB = 80
_LEAST_PLAUSIBLE_SPREAD_NS = 1e-3  # Radio waves travel 0.3 mm in this time.
_LEAST_PLAUSIBLE_BANDWIDTH_HZ = 1000  # Radio systems have wider subcarriers.
# A file's mean gain may differ by this much from the gain that a scheme assumes. The mean of n
# fading entries is itself uncertain, so a further _FADING_MARGIN_DB / sqrt(n) is allowed.
_GAIN_MARGIN_DB = 3
_FADING_MARGIN_DB = 6


def _mean_gains(given: GivenChannels, settings: Settings) -> dict[str, float]:
    return {
        link: gain * (settings.link_gain(link) if given.lacks_path_loss else 1)
        for link, gain in given.mean_gains.items()
        if link not in settings.absent
    }


def what_was_read(given: GivenChannels, settings: Settings) -> str:
    snrs = (
        f"{link} {decibels(gain / settings.noise_w):.1f} dB" if gain else f"{link} blocked"
        for link, gain in _mean_gains(given, settings).items()
    )
    added = " It is a stored block, so path loss was added." if given.lacks_path_loss else ""
    if settings.eavesdroppers != given.sizes.get("eavesdroppers", 1):
        each = counted(settings.ed_antennas, "antenna")
        added += f" Those are {settings.eavesdroppers} eavesdroppers with {each} each."
    if settings.cu_rows > 1 and given.sizes.get("cognitive_users", 1) == 1:
        added += f" The rows of h_cc are {describe_users(settings.sizes())}."
    lines = [f"Read {given.description}{added}"]
    lines.append(f"Mean SNR at 1 W, per antenna: {', '.join(snrs)}.")
    if estimates := given.users_estimates:
        lines.append(f"Methods design on {listed(estimates)}, and are scored on the true links.")
    return "\n".join(lines)


def about_scale(gain: float, settings: Settings) -> Iterator[str]:
    snr_db = decibels(gain / settings.noise_w)
    if gain > _LARGEST_PLAUSIBLE_GAIN and snr_db > _LARGEST_PLAUSIBLE_SNR_DB:
        yield (
            f"The channels look as if path loss was left out: the mean power gain is {gain:.2g}, "
            f"an SNR of {snr_db:.0f} dB at 1 W. Multiply the amplitudes by the root of the path "
            f"gain ({math.sqrt(path_gain(500)):.3g} at 500 m). If you mean the noise to be 1, "
            "set noise_power_w=1."
        )
    elif snr_db < _LEAST_PLAUSIBLE_SNR_DB:
        yield (
            f"The SNR is implausibly low: {snr_db:.0f} dB at 1 W on the strongest link. Were power "
            "gains used as amplitudes? An amplitude has the square root of the path gain. If not, "
            "check the noise (noise_power_w)."
        )


def _about_assumed_ed(given: GivenChannels, settings: Settings) -> Iterator[str]:
    """Warn if the channels' eavesdropper is much nearer or further than the settings say."""
    entries = given.sizes["realisations"] * settings.subcarriers * settings.ed_antennas
    allowed_db = _GAIN_MARGIN_DB + _FADING_MARGIN_DB / math.sqrt(entries)
    links = [link for link in ED_LINKS if link not in settings.absent]
    differences = []
    for link in links:
        gain = given.mean_gains[link]
        if gain == 0:
            differences.append(f"{link} is blocked")
            continue
        excess_db = decibels(gain / settings.link_gain(link))
        if abs(excess_db) > allowed_db:
            side = "stronger" if excess_db > 0 else "weaker"
            differences.append(
                f"{link} is {abs(excess_db):.0f} dB {side} (as at {distance_m(gain):.3g} m)"
            )
    if differences:
        assumed_m = dict.fromkeys(f"{settings.link_distance_m(k):g}" for k in links)
        yield (
            f"The statistical scheme assumes an eavesdropper at {' and '.join(assumed_m)} m, but "
            f"in these channels {' and '.join(differences)}. Set ed_mean_gain=channels, or the "
            "distances."
        )


def _assumes_distances(names: Collection[str], use: Use) -> bool:
    """With arrays of these `names`, whether the EDs' mean gains come from the distances."""
    is_statistical = use.scheme.eavesdropper == "statistical"
    has_mean_gains = "mean_gain_ce" in names
    return is_statistical and use.settings.ed_mean_gain == "distance" and not has_mean_gains


def about_file(given: GivenChannels, use: Use) -> Iterator[str]:
    yield from given.warnings
    if given.beams and use.scheme.kind != "answers":
        yield (
            f"Not used: {', '.join(given.beams)}. A scheme chooses its own beams. To use yours, "
            "return them from a method, or give them to evaluate with their powers."
        )
    if given.lacks_path_loss:
        return
    strongest = max(_mean_gains(given, use.settings).values())
    if use.from_file and strongest > 0 and not given.looks_like_decibels:
        yield from about_scale(strongest, use.settings)
    if _assumes_distances(given.arrays, use):
        yield from _about_assumed_ed(given, use.settings)


def about_mean_gains(names: Collection[str], use: Use) -> Iterator[str]:
    """Warn if a scheme needs mean gains, and a channel model returned none among its `names`."""
    if _assumes_distances(names, use):
        yield (
            "it assumes an eavesdropper at the distances of the settings. Return mean_gain_pe and "
            "mean_gain_ce from your channel model, or set ed_mean_gain=channels."
        )


def about_estimates_from_links(names: Collection[str], use: Use) -> Iterator[str]:
    """Warn if the arrays of these `names`, which a user's `links` returned, have estimates."""
    estimates = [name for name in names if name.startswith(KNOWN)]
    if estimates and use.scheme.kind == "function":
        yield (
            f"links returns {listed(estimates)}, so task.channels has the estimate, but task.parts "
            "may still show the truth. To hide it, return estimates of the parts from the channel "
            "model instead."
        )


def about_repeats(fingerprints: Sequence[str]) -> Iterator[str]:
    """Warn if a channel model gave the same channels, and so the same fingerprint, twice."""
    count = len(fingerprints) - len(set(fingerprints))
    if count > 0:
        yield (
            f"{count:,} of {len(fingerprints):,} realisations repeat the channels of another, so "
            "the intervals are too narrow. In the channel model, draw from scene.rng."
        )


def about_noise(use: Use) -> str:
    """Why a scheme sends less artificial noise than it is meant to, or "" if it does not."""
    settings = use.settings
    wants = use.scheme.kind == "allocation" and use.scheme.artificial_noise
    if not wants or only_searches(use) or settings.cbs_antennas > settings.users_antennas:
        return ""
    # The search's noise need not avoid any user. For the statistical scheme, it avoids only the CU.
    is_statistical = use.scheme.eavesdropper == "statistical"
    if settings.beams == "covariance" and (settings.cbs_antennas == 2 or not is_statistical):
        return ""
    is_the_papers_pair = settings.cbs_antennas == 2 and settings.cu_rows == 1
    if use.from_file and settings.an_beam == "isotropic" and is_the_papers_pair:
        return "With 2 CBS antennas, artificial noise is sent only where a user's link is blocked."
    needed = settings.users_antennas + 1
    return f"No artificial noise is sent: these beams need at least {needed} CBS antennas for it."


def about_beams(uses: Iterable[Use]) -> Iterator[str]:
    aimed = (
        use.settings for use in uses if use.settings.beams == "secrecy" and has_effect("beams", use)
    )
    if any(settings.ed_csi_error > 0 or settings.eavesdroppers > 1 for settings in aimed):
        yield (
            "Secrecy beams do not search the covariance of the artificial noise. With a CSI error "
            "or several eavesdroppers, beams: covariance does, and is often far better."
        )


def about_engine(uses: Iterable[Use]) -> Iterator[str]:
    """Warn if another engine will run. `uses` must have the engine that the user asked for."""
    if any(map(leaves_conic, uses)):
        yield (
            "The conic engine is the paper's algorithm, for the paper's model. With several "
            "eavesdroppers, isotropic noise, an interference limit or beams: covariance, schemes "
            "run on the global engine."
        )


def about_local_answers(uses: Sequence[Use]) -> Iterator[str]:
    if any(map(searches_the_design, uses)):
        yield "A searched design comes from a local search. Another design may do better."
    if any(map(only_searches, uses)):
        yield (
            "With several cognitive users or antennas, the built-in schemes that optimise come "
            "from a local search. Their distance from the optimum is not known."
        )


def about_the_search(uses: Iterable[Use], typed: Collection[str]) -> Iterator[str]:
    """Warn if the setting `beams` is overruled. `uses` must have the value that the user gave."""
    if "beams" in typed and any(
        only_searches(u) and u.settings.beams != "covariance" for u in uses
    ):
        yield (
            "With several cognitive users or antennas, a scheme that optimises always runs the "
            "search, as with beams: covariance. To hold other beams, give them to task.optimise."
        )


def about_kept_designs(uses: Sequence[Use]) -> Iterator[str]:
    """Warn if some schemes follow `design: search`, and others ignore it."""
    asked = (use for use in uses if use.settings.design == "search")
    follow = {searches_the_design(use) for use in asked if use.scheme.kind == "allocation"}
    if follow == {True, False}:
        yield (
            "A scheme that does not search beams keeps the default design, even with design: "
            "search. Set beams: covariance for it."
        )


def about_idle_settings(typed: Iterable[str], uses: Sequence[Use]) -> Iterator[str]:
    """One warning for each setting that can change none of these cases."""
    has_function = any(use.scheme.kind == "function" for use in uses)
    unless = ", unless your function reads it or calls task.optimise" if has_function else ""
    for name in typed:
        about = ABOUT[name]
        if not about.scope.reaches_methods or any(has_effect(name, use) for use in uses):
            continue
        if about.of_primary and not uses[0].settings.primary_network:
            yield f"{name} has no effect here. It applies to runs with a primary network."
        else:
            yield f"{name} has no effect here{unless}. It applies to {about.scope.value}."


def about_stored_fading(typed: Mapping[str, object], given: GivenChannels) -> Iterator[str]:
    if not given.lacks_path_loss:  # Only a block that the pipeline stored lacks its path loss.
        return
    for name, value in typed.items():
        is_fading = ABOUT[name].shapes_fading and ABOUT[name].scope is Scope.DRAWN
        if is_fading and value != given.settings.get(name, getattr(Settings, name)):
            yield f"{name} has no effect here. A stored block keeps the fading that it has."


def _listed(values: Mapping[str, object]) -> str:
    return ", ".join(f"{name}={number(value)}" for name, value in values.items())


def _not_the_papers(values: Mapping[str, object]) -> dict[str, object]:
    return {name: value for name, value in values.items() if value != getattr(Settings, name)}


def about_recorded_settings(
    recorded: Mapping[str, object], typed: Mapping[str, object]
) -> Iterator[str]:
    changed = _not_the_papers(recorded)
    kept = {name: value for name, value in changed.items() if name not in typed}
    replaced = {name: value for name, value in changed.items() if typed.get(name, value) != value}
    if kept:
        yield f"Using the settings that the file records: {_listed(kept)}. You can set others."
    if replaced:
        yield f"Your settings replace these, which the file records: {_listed(replaced)}."


def about_mixed_settings(mixed: Iterable[str], typed: Collection[str], use: Use) -> Iterator[str]:
    """Warn if joined files record different settings. Different seeds do no harm."""
    names = [name for name in mixed if name not in (*typed, "seed") and has_effect(name, use)]
    if names:
        yield (
            f"The realisations record different values of {listed(names)}, but one call takes one "
            "value for all, and that is now the default. Set a value, or take each part by itself."
        )


def about_unused_record(recorded: Mapping[str, object], uses: Sequence[Use]) -> Iterator[str]:
    """Warn if an experiment ignores settings that its channel file records."""
    unused = {
        name: value
        for name, value in _not_the_papers(recorded).items()
        if all(getattr(use.settings, name) == getattr(Settings, name) for use in uses)
        and any(has_effect(name, use) for use in uses)
    }
    if unused:
        yield (
            f"The file was drawn with {_listed(unused)}, but an experiment takes its settings from "
            "the study. To use the file's, put them under set."
        )


def about_estimates(file_has_them: bool, drawn_error: float | None, use: Use) -> Iterator[str]:
    if uses_estimates(file_has_them, drawn_error, use):
        yield "Methods design on known_h_pe and known_h_ce, and are scored on h_pe and h_ce."
    elif file_has_them and has_effect("ed_csi_error", use):
        yield f"The file's estimates are not used: they are for an ed_csi_error of {drawn_error:g}."


def about_foreign_estimates(are_used: bool, use: Use) -> Iterator[str]:
    if are_used and use.settings.ed_csi_error > 0:
        yield (
            "known_h_pe and known_h_ce are used as they are, so ed_csi_error only says how far to "
            "trust them. To have estimates drawn for that error, remove those two."
        )


def about_units(settings: Settings) -> Iterator[str]:
    """Values that are allowed, but were most likely meant in another unit."""
    spread_ns = settings.delay_spread_ns or 0
    if 0 < spread_ns < _LEAST_PLAUSIBLE_SPREAD_NS:
        yield (
            f"delay_spread_ns is {spread_ns:g} nanoseconds, which gives flat fading. If you meant "
            f"seconds, write {1e9 * spread_ns:g}."
        )
    # 1 Hz is a common normalisation.
    if 1 < settings.bandwidth_hz < _LEAST_PLAUSIBLE_BANDWIDTH_HZ:
        yield (
            f"bandwidth_hz is {settings.bandwidth_hz:g} hertz. If you meant MHz, write "
            f"{1e6 * settings.bandwidth_hz:.0f}."
        )


def _texts(value: object) -> Iterator[str]:
    """Every string in an option's value, at any depth."""
    if isinstance(value, str):
        yield value
    elif isinstance(value, Mapping | list | tuple):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _texts(item)


def about_options(options: Mapping[str, object]) -> Iterator[str]:
    for name, value in options.items():
        for text in _texts(value):
            bare = text.strip("'\" ").lower()
            arrives = f"The option {name} is the text {text!r}"
            if as_number(bare) is not None:
                yield f"{arrives}. If you meant a number, remove the quotes."
            elif bare in ("true", "false", "yes", "no", "on", "off"):
                yield (
                    f"{arrives}, and any text counts as true in Python. If you meant a boolean, "
                    "write true or false without quotes."
                )

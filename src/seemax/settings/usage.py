"""Which settings can change the result of a case."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from seemax.errors import InputError, listed
from seemax.model.links import channels_mb
from seemax.schemes import SCHEMES, Scheme
from seemax.settings.declarations import ABOUT, ENGINE_SETTINGS, Scope, Settings
from seemax.settings.reading import as_number, check_cu_rows

# For the users' antennas times a station's. At this size, one subcarrier takes many seconds.
LARGEST_SEARCH = 2048
# The search calls `links` 100 times for each entry. At this size, that takes half a minute or more.
LARGEST_DESIGN = 1024
LARGEST_MODEL_MB = 1000  # for its model of the links
NO_ERROR_WITH_LINKS = (
    "ed_csi_error cannot be used with links, because seemax does not know which parts lead to an "
    "eavesdropper. Leave it at 0, and give an estimate known_NAME beside each uncertain part."
)
# These settings say how a built-in scheme works. They are no part of the channels or the model.
METHOD_SETTINGS = (*ENGINE_SETTINGS, "beams", "an_beam", "design")
_LINK_DISTANCES = {f"distance_{link}_m": link for link in ("pp", "pc", "pe", "cp", "cc", "ce")}


class Use(NamedTuple):
    """What decides whether a setting can change a result."""

    scheme: Scheme
    settings: Settings
    from_file: bool  # the channels are a user's, and bring their own fading and path loss
    has_links: bool = False  # they follow from a design


def only_searches(use: Use) -> bool:
    """Whether the search sets the powers too. The engines need one user with one antenna."""
    return use.scheme.optimises and use.settings.cu_rows > 1


def _holds(scope: Scope, use: Use) -> bool:
    """Whether the settings of this `scope` can change the result."""
    scheme, settings, from_file = use.scheme, use.settings, use.from_file
    # A user's function can read any setting. Where the search sets the powers, no engine runs.
    has_an_engine = scheme.kind == "function" or (scheme.optimises and not only_searches(use))
    is_statistical = scheme.eavesdropper == "statistical"
    knows_the_ed = scheme.kind != "bound" and scheme.eavesdropper == "known"
    is_thermal = settings.noise_power_w is None
    match scope:
        case Scope.ALWAYS:
            return True
        case Scope.JOBS | Scope.OUTAGE:
            return False
        case Scope.DRAWN:
            return not from_file
        case Scope.ED_DISTANCE:
            return not from_file or (is_statistical and settings.ed_mean_gain == "distance")
        case Scope.THERMAL:
            return is_thermal
        case Scope.BANDWIDTH:
            return is_thermal or settings.delay_spread_ns is not None
        case Scope.ALLOCATING:
            return scheme.kind != "bound"
        case Scope.KNOWING:
            return knows_the_ed
        case Scope.AIMED_SIGNALS if settings.cu_rows > 1:
            return only_searches(use)
        case Scope.AIMED_NOISE if only_searches(use):
            return False
        case Scope.AIMED_SIGNALS:
            is_searched = is_statistical and settings.beams == "covariance"
            return (knows_the_ed or is_searched) and scheme.kind == "allocation"
        case Scope.AIMED_NOISE:
            is_isotropic = is_statistical and settings.an_beam == "isotropic"
            return (knows_the_ed or is_isotropic) and scheme.artificial_noise
        case Scope.DESIGNING:
            return use.has_links and searches_beams(use)
        case Scope.MEAN_GAIN:
            return is_statistical or (knows_the_ed and settings.ed_csi_error > 0)
        case Scope.OPTIMISED:
            return has_an_engine
        case Scope.CONIC:
            return has_an_engine and settings.engine == "conic"
        case Scope.GLOBAL:
            return has_an_engine and settings.engine == "global"


def searches_beams(use: Use) -> bool:
    is_asked_to = use.settings.beams != "paper" and _holds(Scope.AIMED_SIGNALS, use)
    return only_searches(use) or is_asked_to


def searches_the_design(use: Use) -> bool:
    return use.settings.design == "search" and _holds(Scope.DESIGNING, use)


def has_effect(name: str, use: Use) -> bool:
    """Whether the setting of this `name` can change the result."""
    if ABOUT[name].of_primary and not use.settings.primary_network:
        return False
    if name == "distance_m":  # It is the length of each link that has no length of its own.
        unset = (other for other in _LINK_DISTANCES if getattr(use.settings, other) is None)
        return any(has_effect(other, use) for other in unset)
    return _holds(ABOUT[name].scope, use)


def visible_settings(settings: Settings) -> dict[str, Any]:
    """What a user's function may read: all but those of the run and of the outage."""
    return {
        name: value for name, value in vars(settings).items() if ABOUT[name].scope.reaches_methods
    }


def used_settings(use: Use) -> dict[str, Any]:
    """The settings that can change a result, with each link's length spelled out.

    A solve job is told these and no others, so no other setting can change what it stores.
    """
    settings = use.settings
    values = dict(vars(settings))
    values |= {name: settings.link_distance_m(link) for name, link in _LINK_DISTANCES.items()}
    if use.scheme.kind == "function":
        if not settings.primary_network:
            values |= {k: getattr(Settings, k) for k, about in ABOUT.items() if about.of_primary}
        return visible_settings(Settings(**values))
    del values["distance_m"]
    return {name: value for name, value in values.items() if has_effect(name, use)}


def uses_estimates(file_has_them: bool, drawn_error: float | None, use: Use) -> bool:
    """Whether a method gets a file's channel estimates.

    Estimates that seemax drew are used only if `ed_csi_error` is the error they were drawn with.
    """
    error = use.settings.ed_csi_error
    fits = drawn_error is None or math.isclose(drawn_error, error, abs_tol=1e-11)
    return file_has_them and fits and has_effect("ed_csi_error", use)


def target_rate(settings: Settings, options: Mapping[str, Any]) -> float:
    """The target of the outage. A function's option of that name sets it too."""
    option = as_number(options.get("target_rate"))
    return settings.target_rate if option is None else float(option)


def leaves_conic(use: Use) -> bool:
    """Whether the conic engine was asked for a model that is wider than the paper's."""
    scheme, settings = use.scheme, use.settings
    is_wider = (
        (settings.eavesdroppers > 1 and scheme.eavesdropper != "ignored")
        or (settings.an_beam == "isotropic" and has_effect("an_beam", use))
        or (settings.beams == "covariance" and has_effect("beams", use))
        or (settings.pu_interference_limit_db is not None and settings.primary_network)
    )
    has_an_engine = scheme.optimises and not only_searches(use)
    return is_wider and has_an_engine and settings.engine == "conic"


def on_its_engine(use: Use) -> Use:
    """The `use`, with the settings `engine` and `beams` changed to what really runs."""
    if only_searches(use):
        return use._replace(settings=replace(use.settings, beams="covariance"))
    if leaves_conic(use):
        return use._replace(settings=replace(use.settings, engine="global"))
    return use


def check_use(name: str, use: Use) -> None:
    """Refuse the scheme of this `name`, if it cannot serve these channels and cognitive users."""
    scheme, settings = use.scheme, use.settings
    if use.has_links and settings.ed_csi_error > 0:
        raise InputError(NO_ERROR_WITH_LINKS)
    check_cu_rows(settings)
    if settings.cu_rows == 1:
        return
    if not scheme.serves_any_users:
        others = listed([other for other, row in SCHEMES.items() if row.serves_any_users])
        instead = "seemax has no bound for that. " if scheme.kind == "bound" else ""
        raise InputError(
            f"{name} needs one cognitive user with one antenna, but cognitive_users is "
            f"{settings.cognitive_users} and cu_antennas is {settings.cu_antennas}. {instead}"
            f"Use your own method, or one of {others}."
        )
    antennas = settings.cbs_antennas
    if settings.primary_network:
        antennas = max(antennas, settings.pbs_antennas)
    if only_searches(use) and settings.cu_rows * antennas > LARGEST_SEARCH:
        raise InputError(
            "The search is too large: cognitive_users times cu_antennas times a station's antennas "
            f"is {settings.cu_rows * antennas:,}, and the size limit is {LARGEST_SEARCH:,}. "
            "Lower one of them."
        )


def links_model_mb(entries: int, settings: Settings) -> float:
    """The memory of `design: search`, which keeps two arrays like the links for each entry."""
    return 2 * entries * channels_mb(settings.sizes(), realisations=1)


def check_design_size(entries: int, settings: Settings) -> None:
    """Refuse a design that has too many entries for `design: search`."""
    most = min(LARGEST_DESIGN, int(LARGEST_MODEL_MB / links_model_mb(1, settings)))
    if entries > most:
        where = " with these subcarriers and antennas" if most < LARGEST_DESIGN else ""
        raise InputError(
            f"design: search takes a design of at most {most:,} numbers{where}, and this one has "
            f"{entries:,}. Let groups of elements share one number, or use your own method."
        )


def scene_settings(settings: Settings) -> dict[str, Any]:
    """The settings that a channel model may read.

    All methods get the same channels, so the settings of a method are left out.
    """
    visible = visible_settings(settings)
    return {name: value for name, value in visible.items() if name not in METHOD_SETTINGS}

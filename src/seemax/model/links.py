"""The names and sizes of a realisation's arrays.

The six links are the channels of (3) to (5). In a name such as h_ce, the first letter is the
station that sends: p for the PBS, or c for the CBS. The second letter is the receiver: p for the
PU, c for the CU, or e for the ED.
"""

import math
from collections.abc import Mapping
from typing import TypeVar

from seemax.errors import counted

_Array = TypeVar("_Array")

LINKS = ("h_pp", "h_pc", "h_pe", "h_cp", "h_cc", "h_ce")
CU_LINKS = ("h_pc", "h_cc")
ED_LINKS = ("h_pe", "h_ce")
# Each eavesdropper's mean power gain in its two links, where a file or a channel model says so.
MEAN_GAINS = ("mean_gain_pe", "mean_gain_ce")
# An array known_NAME is an estimate. Methods see it in place of the true array NAME.
KNOWN = "known_"
ESTIMATES = {KNOWN + link: link for link in LINKS}
ED_ESTIMATES = {KNOWN + link: link for link in ED_LINKS}  # ed_csi_error is about these two.
USERS_ESTIMATES = tuple(name for name in ESTIMATES if name not in ED_ESTIMATES)
_PRIMARY_LINKS = ("h_pp", "h_pc", "h_pe", "h_cp")
OF_THE_PRIMARY_NETWORK = (
    *_PRIMARY_LINKS,
    *(KNOWN + link for link in _PRIMARY_LINKS),
    "mean_gain_pe",
)

# These arrays exist if a user's function `links` gives the channels. The design is what a method
# may choose, and the extra power is what that design consumes.
DESIGN, EXTRA_POWER = "design", "extra_power_w"

# The axes after (R, I). `w` is the vector of (8); `blind` points the AN when the ED is unknown.
ANTENNA_AXES = {
    "h_pp": ("pbs_antennas",),
    "h_pc": ("cu_antennas", "pbs_antennas"),
    "h_pe": ("ed_antennas", "pbs_antennas"),
    "h_cp": ("cbs_antennas",),
    "h_cc": ("cu_antennas", "cbs_antennas"),
    "h_ce": ("ed_antennas", "cbs_antennas"),
    "w": ("ed_antennas",),
    "blind": ("cbs_antennas",),
}
# The antennas of several receivers are stacked along one axis. For each axis of that kind, this is
# the setting that counts the receivers.
RECEIVERS = {"cu_antennas": "cognitive_users", "ed_antennas": "eavesdroppers"}
_MB_PER_COMPLEX_NUMBER = 16e-6


def without_estimates(arrays: Mapping[str, _Array]) -> dict[str, _Array]:
    return {name: values for name, values in arrays.items() if not name.startswith(KNOWN)}


def as_known(arrays: Mapping[str, _Array]) -> dict[str, _Array]:
    """The arrays as a method sees them: each estimate known_NAME replaces the true array NAME."""
    return {
        name: arrays.get(KNOWN + name, true) for name, true in without_estimates(arrays).items()
    }


def antenna_axes(name: str) -> tuple[str, ...]:
    return ANTENNA_AXES[ESTIMATES.get(name, name)]


def cu_rows(sizes: Mapping[str, int]) -> int:
    """U N_U: the antennas of all cognitive users together."""
    return sizes.get("cognitive_users", 1) * sizes.get("cu_antennas", 1)


def describe_users(sizes: Mapping[str, int]) -> str:
    users, antennas = sizes.get("cognitive_users", 1), sizes.get("cu_antennas", 1)
    each = " each" if users > 1 else ""
    return f"{counted(users, 'cognitive user')} with {counted(antennas, 'antenna')}{each}"


def antenna_shape(name: str, sizes: Mapping[str, int]) -> tuple[int, ...]:
    """The lengths of the axes after (R, I). One user with one antenna has no axis of rows."""
    shape = []
    for axis in antenna_axes(name):
        if axis == "ed_antennas":
            shape.append(sizes.get("eavesdroppers", 1) * sizes["ed_antennas"])
        elif axis == "cu_antennas":
            if cu_rows(sizes) > 1:
                shape.append(cu_rows(sizes))
        else:
            shape.append(sizes[axis])
    return tuple(shape)


def channels_mb(sizes: Mapping[str, int], realisations: int) -> float:
    """The memory that these channels take, in megabytes."""
    entries = sum(math.prod(antenna_shape(name, sizes)) for name in ANTENNA_AXES)
    return _MB_PER_COMPLEX_NUMBER * realisations * sizes["subcarriers"] * entries

"""A drone with one antenna chooses where to hover. The design is its position (x, y), in metres.

The user stands at (0, 0). The user and each eavesdropper have one antenna too.
"""

import numpy as np

USER_M = np.zeros(2)
RANGE_M = 300  # The drone may not fly further from the user, along the ground.
AMPLITUDE_AT_ONE_METRE = 1e-3  # a path gain of -60 dB


def draw(scene, ed_distance_m=100, height_m=100):
    """The channel model: the eavesdroppers (EDs) stand in random directions from the user.

    It returns the parts that `links` needs, and the default design.
    """
    angles = scene.rng.uniform(0, 2 * np.pi, scene.settings.eavesdroppers)
    directions = np.column_stack([np.cos(angles), np.sin(angles)])  # (eavesdroppers, 2)
    return {
        "eds_m": ed_distance_m * directions,
        "height_m": height_m,
        "subcarriers": scene.settings.subcarriers,
        "design": np.zeros(2),  # above the user
    }


def links(parts, position_m):
    """The channels in free space from a drone at `position_m`. All subcarriers have the same."""
    if np.linalg.norm(position_m) > RANGE_M:
        return None  # None tells seemax that this design is not allowed.

    def amplitudes(receivers_m):
        """The amplitude at each receiver, with the axes (subcarriers, receivers)."""
        along_the_ground_m = np.linalg.norm(receivers_m - position_m, axis=-1)
        distance_m = np.hypot(along_the_ground_m, parts["height_m"])
        return np.tile(AMPLITUDE_AT_ONE_METRE / distance_m, (parts["subcarriers"], 1))

    return {"h_cc": amplitudes(USER_M), "h_ce": amplitudes(parts["eds_m"])}


def away_from_the_eavesdroppers(task, offset_m=50):
    """A rule of thumb: fly a fixed distance from the user, away from the eavesdroppers' centre."""
    centre_m = task.parts["eds_m"].mean(axis=0)
    position_m = -offset_m * centre_m / np.linalg.norm(centre_m)
    return task.with_design(position_m).optimise()


def offset_m(trial):
    """A measure: how far from the user the drone hovers, along the ground."""
    return np.linalg.norm(trial.result.design)

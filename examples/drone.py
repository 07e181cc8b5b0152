"""A drone with one antenna chooses where to hover. The design is its position (x, y), in metres.

The user stands at (0, 0). Each eavesdropper has one antenna too.
"""

import numpy as np


def draw(scene, ed_distance_m=100, height_m=100):
    """The channel model. The eavesdroppers stand in random directions from the user."""
    angles = scene.rng.uniform(0, 2 * np.pi, scene.settings.eavesdroppers)
    eds_m = ed_distance_m * np.column_stack([np.cos(angles), np.sin(angles)])
    return {
        "eds_m": eds_m,
        "height_m": height_m,
        "subcarriers": scene.settings.subcarriers,
        "design": np.zeros(2),  # above the user
    }


def links(parts, position_m):
    """Free space, with a path gain of -60 dB at 1 m, on every subcarrier."""
    if np.linalg.norm(position_m) > 300:
        return None  # The drone may not fly further from the user.

    def amplitude(receivers_m):
        along_the_ground_m = np.linalg.norm(receivers_m - position_m, axis=-1)
        distance_m = np.hypot(along_the_ground_m, parts["height_m"])
        return np.tile(1e-3 / distance_m, (parts["subcarriers"], 1))

    return {"h_cc": amplitude(np.zeros(2)), "h_ce": amplitude(parts["eds_m"])}


def away_from_the_eavesdroppers(task, offset_m=50):
    """A rule of thumb: fly a fixed distance from the user, away from the eavesdroppers' centre."""
    centre_m = task.parts["eds_m"].mean(axis=0)
    position_m = -offset_m * centre_m / np.linalg.norm(centre_m)
    return task.with_design(position_m).optimise()


def offset_m(trial):
    """A measure: how far from the user the drone hovers, along the ground."""
    return np.linalg.norm(trial.result.design)

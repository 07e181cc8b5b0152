"""A reflecting surface near the users. The design is the phase of each element, in radians."""

import numpy as np

# An element with this phase is switched off: it reflects nothing, and consumes nothing.
SWITCHED_OFF = 1000.0


def amplitude(distance_m, exponent):
    """The root of the path gain, which is -30 dB at 1 m."""
    return np.sqrt(1e-3 * distance_m**-exponent)


def rayleigh(rng, *shape):
    real_and_imaginary = rng.standard_normal((*shape, 2))
    return real_and_imaginary @ [1, 1j] / np.sqrt(2)


def draw(scene, elements=32, element_w=0.02):
    """The channel model. It returns the parts for `links`, and the default design."""
    settings = scene.settings
    to_surface, to_users, to_eds, for_phases = scene.rng.spawn(4)
    user_rows = settings.cognitive_users * settings.cu_antennas
    ed_rows = settings.eavesdroppers * settings.ed_antennas

    def fading(rng, antennas):
        """Axes (subcarrier, antenna, element). A larger surface begins with a smaller one."""
        return rayleigh(rng, elements, settings.subcarriers, antennas).transpose(1, 2, 0)

    direct = amplitude(200, exponent=3.8)  # Buildings are in the way.
    return {
        "direct_to_users": direct * scene.fading["h_cc"],
        "direct_to_eds": direct * scene.fading["h_ce"],
        "to_surface": amplitude(200, 2.2) * fading(to_surface, settings.cbs_antennas),
        "surface_to_users": amplitude(10, 2.4) * fading(to_users, user_rows),
        "surface_to_eds": amplitude(15, 2.4) * fading(to_eds, ed_rows),
        "element_w": element_w,
        "design": for_phases.uniform(0, 2 * np.pi, elements),
    }


def links(parts, phases):
    """Each link is the direct path plus the paths through all elements."""
    is_on = phases != SWITCHED_OFF
    reflected = (is_on * np.exp(1j * phases) * parts["to_surface"]).swapaxes(1, 2)
    via_surface = parts["surface_to_users"] @ reflected
    return {
        "h_cc": parts["direct_to_users"].reshape(via_surface.shape) + via_surface,
        "h_ce": parts["direct_to_eds"] + parts["surface_to_eds"] @ reflected,
        "extra_power_w": parts["element_w"] * is_on.sum(),
    }


def no_surface(task):
    switched_off = np.full_like(task.design, SWITCHED_OFF)
    return task.with_design(switched_off).optimise(beams="covariance")


def rounded(task, bits=2):
    """Round the searched phases to 2^bits levels, and then find the beams again."""
    searched = task.optimise(beams="covariance", design="search")
    step = 2 * np.pi / 2**bits
    phases = step * np.round(searched["design"] / step)
    return task.with_design(phases).optimise(beams="covariance")

"""A reflecting surface near the users. The design is the phase of each element, in radians.

ED stands for eavesdropper. In the shapes, `antennas` are those of the base station. A link to the
users or to the EDs has one row for each of their antennas.
"""

import numpy as np

# An element with this phase is switched off: it reflects nothing, and consumes nothing.
SWITCHED_OFF = 1000.0
GAIN_AT_ONE_METRE = 1e-3  # -30 dB


def amplitude(distance_m, exponent):
    """The square root of the path gain."""
    return np.sqrt(GAIN_AT_ONE_METRE * distance_m**-exponent)


def rayleigh(rng, *shape):
    """Complex Gaussian numbers with a mean power of one."""
    pairs = rng.standard_normal((*shape, 2))
    return (pairs[..., 0] + 1j * pairs[..., 1]) / np.sqrt(2)


def draw(scene, elements=32, element_w=0.02):
    """The channel model. It returns the parts that `links` needs, and the default design."""
    settings = scene.settings
    user_rows = settings.cognitive_users * settings.cu_antennas
    ed_rows = settings.eavesdroppers * settings.ed_antennas

    # Each part has its own generator, and is drawn element by element. A larger surface then
    # begins with the elements of a smaller one, so a sweep of `elements` compares like with like.
    station_rng, users_rng, eds_rng, phases_rng = scene.rng.spawn(4)

    def fading(rng, rows):
        by_element = rayleigh(rng, elements, settings.subcarriers, rows)
        return by_element.transpose(1, 2, 0)  # (subcarriers, rows, elements)

    direct = amplitude(200, exponent=3.8)  # Buildings are in the way.
    return {
        "direct_to_users": direct * scene.fading["h_cc"],
        "direct_to_eds": direct * scene.fading["h_ce"],
        "to_surface": amplitude(200, exponent=2.2) * fading(station_rng, settings.cbs_antennas),
        "surface_to_users": amplitude(10, exponent=2.4) * fading(users_rng, user_rows),
        "surface_to_eds": amplitude(15, exponent=2.4) * fading(eds_rng, ed_rows),
        "element_w": element_w,
        "design": phases_rng.uniform(0, 2 * np.pi, elements),
    }


def links(parts, phases):
    """Each link is the direct path plus the paths through all elements."""
    is_on = phases != SWITCHED_OFF
    coefficients = np.where(is_on, np.exp(1j * phases), 0)  # (elements,)
    reflected = coefficients * parts["to_surface"]  # (subcarriers, antennas, elements)
    reflected = reflected.swapaxes(1, 2)  # (subcarriers, elements, antennas)

    reflected_to_users = parts["surface_to_users"] @ reflected  # (subcarriers, rows, antennas)
    reflected_to_eds = parts["surface_to_eds"] @ reflected  # (subcarriers, rows, antennas)
    # For one user with one antenna, the direct link has no axis of rows.
    direct_to_users = parts["direct_to_users"].reshape(reflected_to_users.shape)
    return {
        "h_cc": direct_to_users + reflected_to_users,
        "h_ce": parts["direct_to_eds"] + reflected_to_eds,
        "extra_power_w": parts["element_w"] * np.count_nonzero(is_on),
    }


def no_surface(task):
    """Switch every element off, and search the beams for the direct paths."""
    switched_off = np.full_like(task.design, SWITCHED_OFF)
    return task.with_design(switched_off).optimise(beams="covariance")


def rounded(task, bits=2):
    """Round the searched phases to 2^bits levels, and then search the beams again."""
    searched = task.optimise(beams="covariance", design="search")
    step = 2 * np.pi / 2**bits
    phases = step * np.round(searched["design"] / step)
    return task.with_design(phases).optimise(beams="covariance")

"""Channels that follow from a design: a reflecting surface, and a drone."""

import numpy as np

import oracle

PLAIN = {"primary_network": False}


def surface_links(parts, phases):
    reflected = np.exp(1j * phases)[:, None] * parts["to_surface"]
    return {
        "h_cc": parts["h_cc"] + parts["surface_to_user"] @ reflected,
        "h_ce": parts["h_ce"] + parts["surface_to_ed"] @ reflected,
        "extra_power_w": parts.get("element_w", 0) * len(phases),
    }


def surface_parts(seed, count=1, i=2, users=1, ed_rows=2, n_c=3, elements=6):
    """With the realisation first. The reflected path is about as strong as the direct one."""
    rng, amplitude = np.random.default_rng(seed), np.sqrt(oracle.mean_gain(400))
    return {
        "h_cc": amplitude * oracle.gaussian(rng, count, i, users, n_c),
        "h_ce": amplitude * oracle.gaussian(rng, count, i, ed_rows, n_c),
        "to_surface": amplitude * oracle.gaussian(rng, count, i, elements, n_c) / np.sqrt(elements),
        "surface_to_user": oracle.gaussian(rng, count, i, users, elements),
        "surface_to_ed": oracle.gaussian(rng, count, i, ed_rows, elements),
        "design": rng.uniform(0, 2 * np.pi, (count, elements)),
    }


def row_of(parts, k):
    return {name: values[k] for name, values in parts.items()}


def channels_at(links, parts, designs):
    """Plain channels (R, I, rows, N), with zeros for a primary network of one antenna."""
    rows = [links(row_of(parts, k), design) for k, design in enumerate(designs)]
    h_cc, h_ce = (np.array([row[name] for row in rows]) for name in ("h_cc", "h_ce"))
    blocked = {"h_pc": 0 * h_cc[..., :1], "h_pe": 0 * h_ce[..., :1], "h_cp": 0 * h_cc[:, :, 0]}
    return {"h_cc": h_cc, "h_ce": h_ce, "h_pp": 0 * h_cc[:, :, 0, :1]} | blocked


def true_see(links, parts, k, result, users=1, eavesdroppers=1):
    """(13) from a result's own design, powers and beams, by the oracle's determinants."""
    one = {name: values[[k]] for name, values in parts.items()}
    q_p, q_s, q_z = oracle.user_covariances(result, users)
    channels = channels_at(links, one, [result.design])
    rates = oracle.users_secrecy(channels, 0, (q_p[:, :1, :1], q_s, q_z), eavesdroppers)[1]
    extra_w = links(row_of(parts, k), result.design).get("extra_power_w", 0)
    return rates.clip(0).sum() / (10 + extra_w + np.sum(result.p_s + result.p_z))


def drone_parts(seed, ed_count=2, n_c=2):
    """One realisation. The user is at the origin, and the drone starts far away."""
    rng = np.random.default_rng(seed)
    on_the_ground = np.concatenate([[[0, 0]], rng.uniform(-120, 120, (ed_count, 2))])
    return {
        "receivers_m": on_the_ground[None],
        "fading": oracle.gaussian(rng, 1, 1, 1 + ed_count, n_c),
        "design": np.array([[150.0, 100.0]]),
    }


def drone_links(parts, position_m, height_m=100, wavelength_m=0.01):
    distances_m = np.hypot(np.linalg.norm(parts["receivers_m"] - position_m, axis=1), height_m)
    carrier = np.exp(-2j * np.pi * distances_m / wavelength_m)
    rows = (np.sqrt(oracle.mean_gain(distances_m)) * carrier)[:, None] * parts["fading"]
    return {"h_cc": rows[:, :1], "h_ce": rows[:, 1:]}


# Each takes the two coordinates in metres, as numbers or as arrays.
DRONE_AREAS = {
    "anywhere": lambda x, y: np.isfinite(x + y),
    "in a square": lambda x, y: np.maximum(abs(x - 150), abs(y - 100)) <= 130,
    "in a circle": lambda x, y: np.hypot(x - 150, y - 100) <= 150,
    "outside a circle": lambda x, y: np.hypot(x, y) >= 90,
}


def drone_within(is_allowed):
    return lambda parts, at_m: drone_links(parts, at_m) if is_allowed(*at_m) else None


def best_see_on_a_grid(parts, is_allowed):
    """For a drone with one antenna, from positions 2 m apart and 100 powers."""
    x, y = np.mgrid[-400:401:2, -400:401:2]
    allowed = is_allowed(x, y)
    to_receivers_m = np.stack([x[allowed], y[allowed]], axis=1)[:, None] - parts["receivers_m"][0]
    distances_m = np.hypot(np.linalg.norm(to_receivers_m, axis=2), 100)
    snrs = oracle.mean_gain(distances_m) * np.abs(parts["fading"].ravel()) ** 2 / oracle.NOISE_W
    user, ed = snrs[:, 0], snrs[:, 1:].max(axis=1)
    return max(
        np.log2((1 + user * power_w) / (1 + ed * power_w)).max().clip(0) / (10 + power_w)
        for power_w in np.geomspace(0.01, 10, 100)
    )


def two_network_links(parts, phases):
    """The surface reflects both stations' signals, to all receivers."""
    turns = np.exp(1j * phases)[:, None]
    return {
        f"h_{a}{b}": parts[f"h_{a}{b}"] + parts[f"to_{b}"] @ (turns * parts[f"from_{a}"])
        for a in "pc"
        for b in "pce"
    }


def two_network_parts(seed, users=1, elements=8, ed_scale=1):
    """One realisation, with two subcarriers and two rows for the eavesdroppers."""
    rng, amplitude = np.random.default_rng(seed), np.sqrt(oracle.mean_gain(300))
    parts = {"design": np.zeros((1, elements))}
    for receiver, rows, scale in (("p", 1, 1), ("c", users, 1), ("e", 2, ed_scale)):
        parts[f"to_{receiver}"] = scale * oracle.gaussian(rng, 1, 2, rows, elements)
        for station, antennas in (("p", 2), ("c", 3)):
            fading = oracle.gaussian(rng, 1, 2, rows, antennas)
            parts[f"h_{station}{receiver}"] = scale * amplitude * fading
    for station, antennas in (("p", 2), ("c", 3)):
        fading = oracle.gaussian(rng, 1, 2, elements, antennas)
        parts[f"from_{station}"] = amplitude * fading / np.sqrt(elements)
    return parts

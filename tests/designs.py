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

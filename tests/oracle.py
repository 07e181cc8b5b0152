"""The paper's equations on the full matrices. This shares no code with seemax."""

import math
from fractions import Fraction
from pathlib import Path

import numpy as np
from scipy.linalg import eigh, null_space

DATA = Path(__file__).parent / "data"
NOISE_W = 10 ** (-174 / 10) / 1000 * 1e7
LINKS = ("h_pp", "h_pc", "h_pe", "h_cp", "h_cc", "h_ce")


def watts(dbm):
    return 10 ** (dbm / 10) / 1000


def mean_gain(distance_m):
    return 10 ** (-3.45) * distance_m**-3.8


def gaussian(rng, *shape):
    return (rng.normal(size=shape) + 1j * rng.normal(size=shape)) / np.sqrt(2)


def draw(seed, count=1, i=8, n_p=4, n_c=4, n_e=3, distance_m=500, ed_distance_m=None, rician=0):
    """Channels with path loss. A large `rician` factor gives a flat line-of-sight channel."""
    rng = np.random.default_rng(seed)
    channels = {"w": gaussian(rng, count, i, n_e)}
    for link in LINKS:
        to_ed = link.endswith("e")
        antennas = (*[n_e] * to_ed, n_p if link[2] == "p" else n_c)
        angles = rng.uniform(-np.pi, np.pi, len(antennas))
        steering = np.exp(1j * np.tensordot(angles, np.indices(antennas), 1))
        share = 1 / (1 + rician)
        fading = np.sqrt(1 - share) * steering + np.sqrt(share) * gaussian(rng, count, i, *antennas)
        channels[link] = fading * np.sqrt(mean_gain((to_ed and ed_distance_m) or distance_m))
    return channels


def unit(vector):
    return vector / (np.linalg.norm(vector) or 1)


def beams(h, aligned=False):
    """v_p, v_s and v_z on one subcarrier."""
    v_p, v_s = unit(h["h_pp"].conj()), unit(h["h_cc"].conj())
    if len(v_s) <= 2:
        return v_p, v_s, 0 * v_s
    basis = null_space(np.array([unit(h["h_cp"]), unit(h["h_cc"])]), rcond=1e-12)
    w = h["h_ce"] @ v_s if aligned else h["w"]
    return v_p, v_s, unit(basis @ basis.conj().T @ h["h_ce"].conj().T @ w)


def rates(channels, realisation, powers, aligned=False, own_beams=None):
    """R_pp, R_pe, R_cc and R_ce of (6), (7), (9) and (10), for `powers` (..., I, 3).

    `own_beams` are v_p, v_s and v_z, each (I, antennas), in place of the paper's.
    """
    columns = []
    for i in range(powers.shape[-2]):
        h = {name: values[realisation, i] for name, values in channels.items()}
        v_p, v_s, v_z = [unit(v[i]) for v in own_beams] if own_beams else beams(h, aligned)
        p, s, z = np.moveaxis(powers[..., i, :], -1, 0) / NOISE_W

        def heard(link, beam, power, h=h):
            u = np.atleast_1d(h[link] @ beam)
            return np.multiply.outer(power, np.outer(u, u.conj()))

        def rate(signal, interference):
            noisy = interference + np.eye(signal.shape[-1])
            return (np.linalg.slogdet(signal + noisy)[1] - np.linalg.slogdet(noisy)[1]) / np.log(2)

        c, f, g = heard("h_pe", v_p, p), heard("h_ce", v_s, s), heard("h_ce", v_z, z)
        r_pp = rate(heard("h_pp", v_p, p), heard("h_cp", v_s, s) + heard("h_cp", v_z, z))
        r_cc = rate(heard("h_cc", v_s, s), heard("h_pc", v_p, p) + heard("h_cc", v_z, z))
        columns.append([r_pp, rate(c, f + g), r_cc, rate(f, c + g)])
    return np.stack(columns, axis=-1)


def secrecy(channels, realisation, powers, aligned=False, own_beams=None):
    """The PU's and the CU's secrecy rates, unclipped."""
    r_pp, r_pe, r_cc, r_ce = rates(channels, realisation, powers, aligned, own_beams)
    return r_pp - r_pe, r_cc - r_ce


def sampled_leakage(rng, snrs, antennas, draws):
    """Monte Carlo mean and standard error of the rate of the first of three signals at the ED."""
    return sampled_best_leakage(rng, snrs[:1], [snrs[1:]], antennas, draws)


def powers_of(result):
    return np.stack([result.p_p, result.p_s, result.p_z], axis=-1)


def beams_of(result):
    return result.v_p, result.v_s, result.v_z


def see_of(channels, realisation, result, fixed_w=10, efficiency=1):
    """(13) from a result's own powers and beams."""
    powers = powers_of(result)
    rates = secrecy(channels, realisation, powers, own_beams=beams_of(result))[1]
    return np.maximum(rates, 0).sum() / (powers[:, 1:].sum() / efficiency + fixed_w)


def secrecy_capacity(h, g, power):
    """Khisti and Wornell's formula, by a general eigensolver."""
    user, ed = (np.eye(len(h)) + power * m.conj().T @ m for m in (h[None], g))
    return max(np.log2(eigh(user, ed, eigvals_only=True)[-1]), 0)


def log_det(matrix):
    """Of a Hermitian matrix, in bits."""
    return np.linalg.slogdet(matrix)[1] / np.log(2)


def covariance_of(power, beam):
    """p V V^H for each subcarrier."""
    v = np.reshape(beam, (*np.shape(beam)[:2], -1))
    return np.asarray(power)[..., None, None] * (v @ v.conj().swapaxes(-1, -2))


def covariances_of(result):
    return [
        covariance_of(*pair) for pair in zip(powers_of(result).T, beams_of(result), strict=True)
    ]


def covariance_secrecy(channels, realisation, covariances, eavesdroppers=1):
    """The PU's and the CU's secrecy rates for (Q_p, Q_s, Q_z), each (..., I, N, N)."""
    h = {link: channels[link][realisation] / np.sqrt(NOISE_W) for link in LINKS}

    def rate(from_pbs, from_cbs, own):
        links = from_pbs, from_cbs, from_cbs
        heard = [g @ q @ g.conj().swapaxes(1, 2) for g, q in zip(links, covariances, strict=True)]
        noise = np.eye(from_cbs.shape[1]) + heard[1 - own] + heard[2]
        return log_det(noise + heard[own]) - log_det(noise)

    eds = list(zip(*(np.split(h[k], eavesdroppers, axis=1) for k in ("h_pe", "h_ce")), strict=True))
    users = [(h[f"h_p{user}"][:, None], h[f"h_c{user}"][:, None]) for user in "pc"]
    return [rate(*users[k], k) - np.max([rate(*ed, k) for ed in eds], axis=0) for k in (0, 1)]


def exact_log_det(*pairs):
    """log2 det(I + the sum of H Q H^H), in rational arithmetic and so exact at any SNR."""

    def exactly(m):  # As a real matrix, whose determinant is the square.
        return np.vectorize(Fraction, otypes=[object])(
            np.block([[m.real, -m.imag], [m.imag, m.real]])
        )

    rows = sum(exactly(h) @ exactly(q) @ exactly(h).T for h, q in pairs)
    rows, determinant = rows + np.eye(len(rows), dtype=int), 1
    for k in range(len(rows)):
        determinant *= rows[k, k]
        rows[k + 1 :] -= np.outer(rows[k + 1 :, k] / rows[k, k], rows[k])
    return math.log2(determinant) / 2


def sampled_best_leakage(rng, signal_snrs, interfering_snrs, antennas, draws):
    """Mean and standard error of the best ED's rate. Both lists have an entry for each ED."""
    sinrs = []
    for signal, interfering in zip(signal_snrs, interfering_snrs, strict=True):
        u = gaussian(rng, draws, antennas, 1) * np.sqrt(signal)
        b = gaussian(rng, draws, antennas, len(interfering)) * np.sqrt(interfering)
        noise = np.eye(antennas) + b @ b.conj().swapaxes(1, 2)
        sinrs.append(np.sum(u.conj() * np.linalg.solve(noise, u), axis=(1, 2)).real)
    rate = np.log2(1 + np.max(sinrs, axis=0))
    return rate.mean(), rate.std() / np.sqrt(draws)


def interference(channels, k, covariances):
    """What the PU hears of the CBS, over the noise."""
    h = channels["h_cp"][k][:, None]
    heard = h @ (covariances[1] + covariances[2]) @ h.conj().swapaxes(1, 2)
    return heard[..., 0, 0].real / NOISE_W


def user_covariances(result, users):
    """Q_p (I, N, N), each user's Q_s (I, U, N, N), and Q_z."""
    streams = np.split(np.reshape(result.v_s, (*result.v_s.shape[:2], -1)), users, axis=2)
    each = np.stack([covariance_of(result.p_s, own) for own in streams], axis=1)
    return covariance_of(result.p_p, result.v_p), each, covariance_of(result.p_z, result.v_z)


def users_secrecy(channels, realisation, covariances, eavesdroppers=1, noise_w=NOISE_W):
    """The PU's secrecy rates (I,) and the CUs' (I, U), for covariances as above."""
    q_p, q_s, q_z = covariances
    subcarriers, users = q_s.shape[:2]
    rates = np.zeros((subcarriers, 1 + users))
    for i in range(subcarriers):
        h = {link: np.atleast_2d(channels[link][realisation][i]) for link in LINKS}
        receivers = [
            list(zip(np.split(h[f"h_p{end}"], count), np.split(h[f"h_c{end}"], count), strict=True))
            for end, count in (("p", 1), ("c", users), ("e", eavesdroppers))
        ]

        def rate(receiver, message, i=i):
            from_pbs, from_cbs = receiver
            heard = [from_pbs @ q_p[i] @ from_pbs.conj().T]
            heard += [from_cbs @ q @ from_cbs.conj().T for q in (*q_s[i], q_z[i])]
            noise = noise_w * np.eye(len(from_cbs))
            others = sum(heard[:message] + heard[message + 1 :])
            return log_det(noise + sum(heard)) - log_det(noise + others)

        for message, user in enumerate(receivers[0] + receivers[1]):
            rates[i, message] = rate(user, message) - max(rate(ed, message) for ed in receivers[2])
    return rates[:, 0], rates[:, 1:]


def users_channels(rng, count, i, users, n_u, eavesdroppers, n_e, n_p, n_c):
    """Rayleigh links of mean power one, with stacked rows."""
    cu_rows = (users * n_u,) if users * n_u > 1 else ()
    rows = {"p": (), "c": cu_rows, "e": (eavesdroppers * n_e,)}
    antennas = {"p": n_p, "c": n_c}
    return {link: gaussian(rng, count, i, *rows[link[3]], antennas[link[2]]) for link in LINKS}

"""Transmit beams for one realisation. Each has axes (I, N), or (I, N, r) with r streams."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from seemax.model.arrays import Complex, Real, library_of, squares
from seemax.model.csi_error import Guesses

# Below this share of the vector that it came from, a projection is rounding noise.
_NEGLIGIBLE = 1e-12


class Beams(NamedTuple):
    """The PBS's signal, the CBS's signal and its artificial noise. Each has norm one, or is 0.

    With the power p, a beam V sends the covariance p V V^H.
    """

    v_p: Complex
    v_s: Complex
    v_z: Complex


def columns(beam: Complex) -> Complex:
    """With the axes (I, N, r), whether or not it has the last."""
    return beam.reshape(*beam.shape[:2], -1)


def at_users(channels: Mapping[str, Complex], beams: Beams) -> Real:
    """The power gains of (p, s, z) at the PU and at the CU, axes (I, 2, 3)."""
    xp = library_of(*beams)
    from_pbs = xp.stack([channels["h_pp"], channels["h_pc"]], axis=1)
    from_cbs = xp.stack([channels["h_cp"], channels["h_cc"]], axis=1)
    heard = (h @ columns(v) for h, v in zip((from_pbs, from_cbs, from_cbs), beams, strict=True))
    return xp.stack([xp.sum(squares(u), axis=2) for u in heard], axis=2)


def each_eavesdropper(rows: Complex, count: int) -> Complex:
    """Stacked rows (..., K N_E, N) with the axes (..., K, N_E, N)."""
    return rows.reshape(*rows.shape[:-2], count, -1, rows.shape[-1])


def at_eavesdroppers(
    channels: Mapping[str, Complex], beams: Beams, count: int, guesses: Guesses | None
) -> list[Complex]:
    """The three beams as the eavesdroppers hear them, each with the axes (I, K, N_E, r).

    `guesses` replace the eavesdroppers' links, and add a first axis.
    """
    h_pe, h_ce = guesses or (channels["h_pe"], channels["h_ce"])
    pairs = zip((h_pe, h_ce, h_ce), beams, strict=True)
    return [each_eavesdropper(link @ columns(beam), count) for link, beam in pairs]


def _norm(vectors: Complex) -> Real:
    return np.sqrt(squares(vectors).sum(axis=-1, keepdims=True))


def unit(vectors: Complex) -> Complex:
    """Scaled to norm one along the last axis. A zero vector stays zero."""
    norm = _norm(vectors)
    return vectors / (norm + (norm == 0))


def mrt(channel: Complex) -> Complex:
    """h^H / |h|, below (7). A blocked link gets the zero beam."""
    return unit(channel.conj())


def _users_rows(channels: Mapping[str, Complex], complete: bool) -> tuple[Complex, np.ndarray]:
    """Orthonormal rows (I, 2, N_C), or (I, N_C, N_C) if `complete`, and which a user hears."""
    users = unit(np.stack([channels["h_cp"], channels["h_cc"]], axis=1))
    _, singular, rows = np.linalg.svd(users, full_matrices=complete)
    rank = np.sum(singular > _NEGLIGIBLE, axis=1, keepdims=True)
    return rows, np.arange(rows.shape[1]) < rank


def _hide_from_users(channels: Mapping[str, Complex], vectors: Complex) -> Complex:
    """Psi of (8) times `vectors`, as the projector on the null space of both users' rows."""
    rows, is_heard = _users_rows(channels, complete=False)
    rows = rows * is_heard[..., None]
    # The second pass removes what rounding left of a vector that lay close to the rows.
    for _ in range(2):
        vectors = vectors - np.einsum("ikn,ik->in", rows.conj(), receive(rows, vectors))
    return vectors


def isotropic(channels: Mapping[str, Complex]) -> Complex:
    """One stream for each direction that neither user hears (Goel and Negi), axes (I, N_C, r)."""
    rows, is_heard = _users_rows(channels, complete=True)
    streams = np.sum(~is_heard, axis=1)
    shares = ~is_heard / np.maximum(streams, 1)[:, None]
    beam = rows.conj().swapaxes(1, 2) * np.sqrt(shares)[:, None]
    return beam[..., ::-1][..., : max(streams.max(), 1)].copy()


def receive(channel: Complex, beam: Complex) -> Complex:
    """A beam as a receiver with several antennas hears it: (I, K, N) and (I, N) give (I, K)."""
    return np.einsum("ikn,in->ik", channel, beam)


def noise_beam(channels: Mapping[str, Complex], kind: str, users: int) -> Complex:
    """v_z of (8) with norm one, or zero where there is no null space.

    `paper` takes w as drawn. `blind` and `isotropic` do not use h_ce. `aligned` takes for w the
    CU's signal as the EDs hear it under the paper's beam.
    """
    if kind == "isotropic":
        return isotropic(channels)
    h_cc, h_ce = channels["h_cc"], channels["h_ce"]
    if h_cc.shape[-1] <= users:
        return np.zeros_like(h_cc)
    if kind == "blind":
        return unit(_hide_from_users(channels, channels["blind"]))
    w = receive(h_ce, mrt(h_cc)) if kind == "aligned" else channels["w"]
    aimed = _hide_from_users(channels, unit(np.einsum("ien,ie->in", h_ce.conj(), w)))
    # (8) is 0/0 when w points at nothing in the null space; any direction there will do.
    defined = _norm(aimed) > _NEGLIGIBLE
    return unit(
        aimed if defined.all() else np.where(defined, aimed, noise_beam(channels, "blind", users))
    )


def paper_beams(channels: Mapping[str, Complex], an_beam: str, users: int = 2) -> Beams:
    """Maximum ratio transmission for both signals, and (8) for the artificial noise."""
    return Beams(mrt(channels["h_pp"]), mrt(channels["h_cc"]), noise_beam(channels, an_beam, users))

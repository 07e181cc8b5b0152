"""Transmit beams for one realisation. Each has axes (I, N), or (I, N, r) with r streams."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from seemax.model.arrays import Complex, Real, adjoint, squares
from seemax.model.csi_error import EdSamples

# Below this share of the vector that it came from, a projection is rounding noise.
_NEGLIGIBLE = 1e-12


class Beams(NamedTuple):
    """The PBS's signal, the CBS's signal and its artificial noise. Each has norm one, or is 0.

    With the power p, a beam V sends the covariance p V V^H. With U cognitive users, `v_s` has the
    axes (I, N_C, U r), and each user's r streams stand together.
    """

    v_p: Complex
    v_s: Complex
    v_z: Complex


def columns(beam: Complex) -> Complex:
    """With the axes (I, N, r), whether or not it has the last."""
    return beam[..., None] if beam.ndim == 2 else beam


def by_user(beam: Complex, users: int) -> Complex:
    """The CBS's signal (..., N_C, U r) with the axes (..., N_C, U, r)."""
    return beam.reshape(*beam.shape[:-1], users, -1)


def rows_of(link: Complex) -> Complex:
    """With the axes (I, rows, N), whether or not it has the axis of rows."""
    return link.reshape(link.shape[0], -1, link.shape[-1])


def each_receiver(rows: Complex, count: int) -> Complex:
    """Stacked rows (..., count * antennas, N) with the axes (..., count, antennas, N)."""
    return rows.reshape(*rows.shape[:-2], count, rows.shape[-2] // count, rows.shape[-1])


def users_rows(channels: Mapping[str, Complex], station: str) -> Complex:
    """From the station `p` or `c` to the PU and then to all CUs, axes (I, 1 + U N_U, N)."""
    to_pu, to_cus = channels[f"h_{station}p"], channels[f"h_{station}c"]
    return np.concatenate([rows_of(to_pu), rows_of(to_cus)], axis=1)


def at_eavesdroppers(
    channels: Mapping[str, Complex], beams: Beams, count: int, samples: EdSamples | None
) -> list[Complex]:
    """The three beams as the eavesdroppers hear them, each with the axes (I, K, N_E, r).

    `samples` replace the eavesdroppers' links, and add a first axis.
    """
    h_pe, h_ce = samples or (channels["h_pe"], channels["h_ce"])
    pairs = zip((h_pe, h_ce, h_ce), beams, strict=True)
    return [each_receiver(link @ columns(beam), count) for link, beam in pairs]


def _norm(vectors: Complex) -> Real:
    return np.sqrt(squares(vectors).sum(axis=-1, keepdims=True))


def unit(vectors: Complex) -> Complex:
    """Scaled to norm one along the last axis. A zero vector stays zero."""
    norm = _norm(vectors)
    return vectors / (norm + (norm == 0))


def mrt(channel: Complex) -> Complex:
    """h^H / |h|, below (7). A blocked link gets the zero beam."""
    return unit(channel.conj())


def strongest_directions(user_rows: Complex) -> Complex:
    """A user's rows (..., N_U, N), turned so that they are orthogonal and the strongest is first.

    The user can turn what it receives in the same way, so its rates stay. The axes are (..., r, N),
    where r is the lesser of N_U and N. A direction that the user does not hear is 0.
    """
    gains, combiners = np.linalg.eigh(user_rows @ adjoint(user_rows))
    is_heard = gains > _NEGLIGIBLE * gains[..., -1:]
    weakest_first = (adjoint(combiners) @ user_rows) * is_heard[..., None]
    return weakest_first[..., ::-1, :][..., : user_rows.shape[-1], :]


def maximum_ratio(h_cc: Complex, users: int) -> Complex:
    """v_s: one stream in each direction that a user hears, all with equal powers."""
    if h_cc.ndim == 2:  # One user with one antenna has no axis of rows, and gets none of streams.
        return mrt(h_cc)
    directions = mrt(strongest_directions(each_receiver(h_cc, users)))  # (I, U, r, N_C)
    of_norm_one = unit(directions.reshape(len(h_cc), -1))
    return of_norm_one.reshape(len(h_cc), -1, h_cc.shape[-1]).swapaxes(1, 2).copy()


def _users_basis(channels: Mapping[str, Complex], complete: bool) -> tuple[Complex, np.ndarray]:
    """Orthonormal rows (I, rows, N_C), with N_C rows if `complete`, and which a user hears."""
    _, singular, rows = np.linalg.svd(unit(users_rows(channels, "c")), full_matrices=complete)
    rank = np.sum(singular > _NEGLIGIBLE, axis=1, keepdims=True)
    return rows, np.arange(rows.shape[1]) < rank


def _hide_from_users(channels: Mapping[str, Complex], vectors: Complex) -> Complex:
    """Psi of (8) times `vectors`, as the projector on the null space of all users' rows."""
    rows, is_heard = _users_basis(channels, complete=False)
    rows = rows * is_heard[..., None]
    # The second pass removes what rounding left of a vector that lay close to the rows.
    for _ in range(2):
        vectors = vectors - np.einsum("ikn,ik->in", rows.conj(), receive(rows, vectors))
    return vectors


def isotropic(channels: Mapping[str, Complex]) -> Complex:
    """One stream for each direction that no user hears (Goel and Negi), axes (I, N_C, r)."""
    rows, is_heard = _users_basis(channels, complete=True)
    streams = np.sum(~is_heard, axis=1)
    shares = ~is_heard / np.maximum(streams, 1)[:, None]
    beam = rows.conj().swapaxes(1, 2) * np.sqrt(shares)[:, None]
    return beam[..., ::-1][..., : max(streams.max(), 1)].copy()


def receive(channel: Complex, beam: Complex) -> Complex:
    """A beam as a receiver with several antennas hears it: (I, K, N) and (I, N) give (I, K)."""
    return np.einsum("ikn,in->ik", channel, beam)


def _best_heard(h_ce: Complex, v_s: Complex) -> Complex:
    """The stream of the signal that the EDs hear best, as they hear it, axes (I, K N_E)."""
    heard = h_ce @ columns(v_s)
    loudest = squares(heard).sum(axis=1).argmax(axis=1)
    return heard[np.arange(len(heard)), :, loudest]


def noise_beam(channels: Mapping[str, Complex], kind: str, v_s: Complex, avoided: int) -> Complex:
    """v_z of (8) with norm one, or zero where there is no null space.

    `paper` takes w as drawn. `blind` and `isotropic` do not use h_ce. `aligned` takes for w the
    signal `v_s` as the EDs hear it. `avoided` counts the users' antennas.
    """
    if kind == "isotropic":
        return isotropic(channels)
    h_ce = channels["h_ce"]
    if h_ce.shape[-1] <= avoided:
        return np.zeros_like(channels["h_cp"])
    if kind == "blind":
        return unit(_hide_from_users(channels, channels["blind"]))
    w = _best_heard(h_ce, v_s) if kind == "aligned" else channels["w"]
    aimed = _hide_from_users(channels, unit(np.einsum("ien,ie->in", h_ce.conj(), w)))
    # (8) is 0/0 when w points at nothing in the null space; any direction there will do.
    is_defined = _norm(aimed) > _NEGLIGIBLE
    if not is_defined.all():
        aimed = np.where(is_defined, aimed, noise_beam(channels, "blind", v_s, avoided))
    return unit(aimed)


def paper_beams(
    channels: Mapping[str, Complex], an_beam: str, users: int = 1, avoided: int = 2
) -> Beams:
    """Maximum ratio transmission for the signals of the PU and the `users` CUs, and (8) for AN."""
    v_s = maximum_ratio(channels["h_cc"], users)
    return Beams(mrt(channels["h_pp"]), v_s, noise_beam(channels, an_beam, v_s, avoided))

"""The transmit beams v_p, v_s and v_z of (1) and (2), for one realisation.

`paper_beams`, at the end of this file, gives the paper's choice:

    v_p = h_pp^H / |h_pp|,    v_s = h_cc^H / |h_cc|,    as defined below (7),
    v_z = Psi h_ce^H w, scaled to norm one.             (8)

Psi projects on the directions that no user hears, and w is a random vector.
docs/explanation/departures.md says where this reading of (8) differs from the printed one.

A beam has the axes (I, N), or (I, N, r) with r streams. N counts the station's antennas.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from seemax.model.arrays import Complex, Real, adjoint, squares
from seemax.model.csi_error import EdSamples

# Below this share of the vector that it came from, a projection is rounding noise.
_NEGLIGIBLE = 1e-12
# A second pass removes what rounding left of a vector that lay close to the users' rows.
_PROJECTION_PASSES = 2


class Beams(NamedTuple):
    """The beams of the PBS's signal, of the CBS's signal, and of the artificial noise (AN).

    Each beam has norm one, or is 0. With the power p, a beam V sends the covariance p V V^H. With U
    cognitive users, `v_s` has the axes (I, N_C, U r), and each user's r streams stand together.
    """

    v_p: Complex
    v_s: Complex
    v_z: Complex


def columns(beam: Complex) -> Complex:
    """The beam with the axes (I, N, r). A beam with the axes (I, N) gets r = 1."""
    return beam[..., None] if beam.ndim == 2 else beam


def by_user(beam: Complex, users: int) -> Complex:
    """Split the streams of v_s by user: (..., N_C, U r) gives (..., N_C, U, r)."""
    return beam.reshape(*beam.shape[:-1], users, -1)


def rows_of(link: Complex) -> Complex:
    """The link with the axes (I, rows, N). A link with the axes (I, N) gets one row."""
    subcarriers, *_, antennas = link.shape
    return link.reshape(subcarriers, -1, antennas)


def each_receiver(rows: Complex, count: int) -> Complex:
    """Split the rows by receiver: (..., count * antennas, N) gives (..., count, antennas, N)."""
    *first_axes, all_antennas, width = rows.shape
    return rows.reshape(*first_axes, count, all_antennas // count, width)


def users_rows(channels: Mapping[str, Complex], station: str) -> Complex:
    """The links from the station "p" or "c" to the PU and to all CUs, axes (I, 1 + U N_U, N)."""
    to_pu, to_cus = channels[f"h_{station}p"], channels[f"h_{station}c"]
    return np.concatenate([rows_of(to_pu), rows_of(to_cus)], axis=1)


def at_eavesdroppers(
    channels: Mapping[str, Complex], beams: Beams, count: int, samples: EdSamples | None
) -> list[Complex]:
    """h_pe v_p, h_ce v_s and h_ce v_z at `count` eavesdroppers, each with axes (I, K, N_E, r).

    `samples` replace the eavesdroppers' links, and add a first axis.
    """
    h_pe, h_ce = samples or (channels["h_pe"], channels["h_ce"])
    pairs = zip((h_pe, h_ce, h_ce), beams, strict=True)
    return [each_receiver(link @ columns(beam), count) for link, beam in pairs]


def _norm(vectors: Complex) -> Real:
    return np.sqrt(squares(vectors).sum(axis=-1, keepdims=True))


def unit(vectors: Complex) -> Complex:
    """The vectors on the last axis, scaled to norm one. A zero vector stays zero."""
    norm = _norm(vectors)
    return vectors / np.where(norm == 0, 1, norm)


def mrt(channel: Complex) -> Complex:
    """Maximum ratio transmission (MRT), h^H / |h|. A blocked link gets the zero beam."""
    return unit(channel.conj())


def strongest_directions(user_rows: Complex) -> Complex:
    """A user's rows (..., N_U, N), turned so that they are orthogonal and the strongest is first.

    With the user's channel H, the result is W^H H, where W has the eigenvectors of H H^H. The user
    can multiply what it receives by W^H, so its rates do not change. The axes are (..., r, N),
    where r is the lesser of N_U and N. A direction that the user does not hear is 0.
    """
    gains, combiners = np.linalg.eigh(user_rows @ adjoint(user_rows))  # in rising order
    largest_gain = gains[..., -1:]
    is_heard = gains > _NEGLIGIBLE * largest_gain
    weakest_first = (adjoint(combiners) @ user_rows) * is_heard[..., None]
    strongest_first = np.flip(weakest_first, axis=-2)
    station_antennas = user_rows.shape[-1]
    return strongest_first[..., :station_antennas, :]


def maximum_ratio(h_cc: Complex, users: int) -> Complex:
    """The beam v_s, with one stream in each direction that a user hears, all at equal powers."""
    if h_cc.ndim == 2:  # One user with one antenna has no axis of rows, so v_s has none of streams.
        return mrt(h_cc)
    subcarriers, _, antennas = h_cc.shape
    directions = mrt(strongest_directions(each_receiver(h_cc, users)))  # (I, U, r, N_C)
    all_streams = unit(directions.reshape(subcarriers, -1))  # Together, they have norm one.
    streams_as_rows = all_streams.reshape(subcarriers, -1, antennas)
    return streams_as_rows.swapaxes(1, 2).copy()


def _users_basis(channels: Mapping[str, Complex], complete: bool) -> tuple[Complex, np.ndarray]:
    """Orthonormal rows (I, rows, N_C), and for each row whether some user hears that direction.

    The heard rows come first, and span h_cp and h_cc. A `complete` basis has all N_C rows.
    """
    _, singular, rows = np.linalg.svd(unit(users_rows(channels, "c")), full_matrices=complete)
    rank = np.sum(singular > _NEGLIGIBLE, axis=1, keepdims=True)
    is_heard = np.arange(rows.shape[1]) < rank
    return rows, is_heard


def _hide_from_users(channels: Mapping[str, Complex], vectors: Complex) -> Complex:
    """Psi of (8) times `vectors` (I, N_C). Psi = I - B^H B, where B has the heard rows."""
    rows, is_heard = _users_basis(channels, complete=False)
    heard_rows = rows * is_heard[..., None]
    for _ in range(_PROJECTION_PASSES):
        heard_part = np.einsum("ikn,ik->in", heard_rows.conj(), receive(heard_rows, vectors))
        vectors = vectors - heard_part
    return vectors


def isotropic(channels: Mapping[str, Complex]) -> Complex:
    """AN with equal power in each direction that no user hears (Goel and Negi): (I, N_C, r)."""
    rows, is_heard = _users_basis(channels, complete=True)
    streams = np.sum(~is_heard, axis=1)
    share_of_a_stream = 1 / np.maximum(streams, 1)
    shares = np.where(is_heard, 0.0, share_of_a_stream[:, None])  # (I, N_C)
    heard_first = adjoint(rows) * np.sqrt(shares)[:, None]
    hidden_first = np.flip(heard_first, axis=-1)
    most_streams = max(streams.max(), 1)  # Without a null space, the beam is one stream of zeros.
    return hidden_first[..., :most_streams].copy()


def receive(channel: Complex, beam: Complex) -> Complex:
    """The product h v on each subcarrier: h (I, rows, N) and v (I, N) give (I, rows)."""
    return np.einsum("ikn,in->ik", channel, beam)


def _best_heard(h_ce: Complex, v_s: Complex) -> Complex:
    """h_ce v_s for the stream of v_s that the EDs hear best, axes (I, K N_E)."""
    heard = h_ce @ columns(v_s)
    loudest = squares(heard).sum(axis=1).argmax(axis=1)
    return heard[np.arange(len(heard)), :, loudest]


def noise_beam(channels: Mapping[str, Complex], kind: str, v_s: Complex, avoided: int) -> Complex:
    """The beam v_z of the AN, with norm one. The `kind` is one of these:

        paper      Psi h_ce^H w of (8), with the drawn vector w
        aligned    Psi h_ce^H w, with w = h_ce v_s: the signal as the EDs hear it
        blind      Psi times a drawn vector, which needs no h_ce
        isotropic  all directions that no user hears, which needs no h_ce either

    `avoided` counts the antennas of all users. If the CBS has no more antennas than that, there is
    no null space, and the beam is 0.
    """
    if kind == "isotropic":
        return isotropic(channels)
    h_ce = channels["h_ce"]
    cbs_antennas = h_ce.shape[-1]
    if cbs_antennas <= avoided:
        return np.zeros_like(channels["h_cp"])
    if kind == "blind":
        return unit(_hide_from_users(channels, channels["blind"]))
    w = _best_heard(h_ce, v_s) if kind == "aligned" else channels["w"]
    towards_eds = unit(np.einsum("ien,ie->in", h_ce.conj(), w))  # h_ce^H w
    aimed = _hide_from_users(channels, towards_eds)
    # (8) is 0/0 when w points at nothing in the null space; any direction there will do.
    is_defined = _norm(aimed) > _NEGLIGIBLE
    if not is_defined.all():
        aimed = np.where(is_defined, aimed, noise_beam(channels, "blind", v_s, avoided))
    return unit(aimed)


def paper_beams(
    channels: Mapping[str, Complex], an_beam: str, users: int = 1, avoided: int = 2
) -> Beams:
    """Maximum ratio transmission for the signals of the PU and the `users` CUs, and (8) for AN."""
    v_p = mrt(channels["h_pp"])
    v_s = maximum_ratio(channels["h_cc"], users)
    v_z = noise_beam(channels, an_beam, v_s, avoided)
    return Beams(v_p, v_s, v_z)

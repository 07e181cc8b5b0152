"""From the vector x of `link_vector` to the links that the compiled rate takes, and back.

Each entry of those links is one entry of x, times a fixed factor. The factor divides by the noise
amplitude. For a scheme with statistical knowledge, the factor also has the seeded fading of the
eavesdroppers (EDs).

So the links are A x, for a sparse matrix A. If T is a gradient in their conjugate, then
2 Re <T, A dx> = 2 Re <A^H T, dx>. The gradient in conj(x) is therefore A^H T.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from seemax.methods.design.link_vector import LinkVector
from seemax.methods.ed_samples import training_samples
from seemax.methods.knowledge import Knowledge
from seemax.methods.search.budgets import Links
from seemax.model.arrays import ALL_CUS, CBS, FIRST_ANTENNA, PBS, PU, Complex
from seemax.model.beams import each_receiver, rows_of
from seemax.model.links import ED_LINKS

_SAMPLES = 16  # as in the first stages of the search for beams


class _Entries(NamedTuple):
    """Both arrays have the axes (I, station, receiver, its antenna, the station's antenna)."""

    places: np.ndarray  # in x
    factors: Complex  # They are 0 where a station or the primary user has fewer antennas.


def _blank(known: Knowledge, receivers: int, their_antennas: int) -> _Entries:
    settings = known.settings
    antennas = max(settings.pbs_antennas, settings.cbs_antennas)
    shape = settings.subcarriers, 2, receivers, their_antennas, antennas
    return _Entries(np.zeros(shape, int), np.zeros(shape, complex))


def _users_entries(links: LinkVector, known: Knowledge) -> _Entries:
    users = known.settings.cognitive_users
    places, factors = _blank(known, 1 + users, known.settings.cu_antennas)
    for station, to_pu, to_cus in ((PBS, "h_pp", "h_pc"), (CBS, "h_cp", "h_cc")):
        antennas = slice(links.places[to_pu].shape[-1])  # those that this station has
        places[:, station, PU, FIRST_ANTENNA, antennas] = links.places[to_pu]
        factors[:, station, PU, FIRST_ANTENNA, antennas] = 1
        places[:, station, ALL_CUS, :, antennas] = each_receiver(
            rows_of(links.places[to_cus]), users
        )
        factors[:, station, ALL_CUS, :, antennas] = 1
    return _Entries(places, factors)


def _known_eds_entries(links: LinkVector, known: Knowledge) -> _Entries:
    eds = known.settings.eavesdroppers
    places, factors = _blank(known, eds, known.settings.ed_antennas)
    for station, link in zip((PBS, CBS), ED_LINKS, strict=True):
        antennas = slice(links.places[link].shape[-1])
        places[:, station, :, :, antennas] = each_receiver(links.places[link], eds)
        factors[:, station, :, :, antennas] = 1
    return _Entries(places, factors)


def _sampled_eds_entries(links: LinkVector, known: Knowledge) -> _Entries:
    """Each sample of each ED is a receiver: the root of that ED's mean gain, times fading."""
    eds = known.settings.eavesdroppers
    # Samples are over the noise amplitude, so those for this gain have the mean power one.
    unit_gain = np.full_like(known.ed_mean_gain, known.settings.noise_w)
    samples = training_samples(replace(known, ed_mean_gain=unit_gain), error=1)
    places, factors = _blank(known, _SAMPLES * eds, known.settings.ed_antennas)
    for station, link, fading in zip((PBS, CBS), ED_LINKS, samples, strict=True):
        antennas = slice(fading.shape[-1])
        stacked_rows = np.concatenate(fading[:_SAMPLES], axis=1)
        places[:, station, :, :, antennas] = np.tile(links.places[link], (_SAMPLES, 1))[..., None]
        factors[:, station, :, :, antennas] = each_receiver(stacked_rows, _SAMPLES * eds)
    return _Entries(places, factors)


class LinkMap:
    def __init__(self, links: LinkVector, known: Knowledge) -> None:
        users = _users_entries(links, known)
        if links.is_statistical:
            eds = _sampled_eds_entries(links, known)
        else:
            eds = _known_eds_entries(links, known)
        self._users_shape, self._eds_shape = users.places.shape, eds.places.shape

        columns = np.concatenate([users.places, eds.places], axis=None)
        rows = np.arange(len(columns))
        factors = np.concatenate([users.factors, eds.factors], axis=None)
        over_the_noise = factors / math.sqrt(known.settings.noise_w)
        shape = len(rows), len(links.at_the_default)
        self._matrix = csr_array((over_the_noise, (rows, columns)), shape=shape)
        self._adjoint = csr_array(self._matrix.conj().T)

    def entries(self, vector: Complex) -> Complex:
        """A x, which has the entries of all links in one axis."""
        return self._matrix @ vector

    def as_links(self, entries: Complex) -> Links:
        """Views of the `entries`, with the axes that the compiled rate takes."""
        first_ed = math.prod(self._users_shape)
        of_users, of_eds = entries[:first_ed], entries[first_ed:]
        return Links(of_users.reshape(self._users_shape), of_eds.reshape(self._eds_shape))

    def gradient_in_vector(self, entry_gradient: Complex) -> Complex:
        """A^H T, for the gradient T in the conjugate of the entries."""
        return self._adjoint @ entry_gradient

"""What the transmitter knows of one realisation. A method sees nothing else."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seemax.model.arrays import Complex, Real
from seemax.model.beams import Beams, each_receiver, paper_beams
from seemax.model.csi_error import Guesses, with_error
from seemax.model.fading import ERRORS, draw
from seemax.model.links import ANTENNA_AXES, ED_ESTIMATES, ED_LINKS, MEAN_GAINS, as_known
from seemax.model.rates import over_noise
from seemax.model.reception import Reception
from seemax.settings.declarations import Settings


@dataclass(frozen=True)
class Knowledge:
    realisation: int
    settings: Settings
    channels: Mapping[str, Complex]  # amplitudes with path loss, axes (I, antennas)
    ed_mean_gain: Real  # (K, 2): each eavesdropper's mean power gain in h_pe and in h_ce
    is_exact: bool  # `channels` are the true ones

    @cached_property
    def normalised(self) -> dict[str, Complex]:
        return over_noise(self.channels, self.settings.noise_w)

    @cached_property
    def paper_beams(self) -> Beams:
        return self.beams_with(self.settings.an_beam)

    def beams_with(self, an_beam: str) -> Beams:
        """The paper's signal beams, with this kind of artificial noise."""
        users, avoided = self.settings.cognitive_users, self.settings.users_antennas
        return paper_beams(self.normalised, an_beam, users, avoided)

    def reception(self, beams: Beams, guesses: Guesses | None = None) -> Reception:
        """These beams as the transmitter expects them to arrive."""
        return Reception.of(self.normalised, beams, self.settings.sizes(), guesses)


def by_row(mean_gain: Real, settings: Settings) -> Real:
    """Gains (K, 2) as factors for the rows of h_pe and of h_ce, axes (2, K N_E, 1)."""
    return np.repeat(mean_gain.T, settings.ed_antennas, axis=1)[..., None]


def _for_each_ed(gains: Real, settings: Settings) -> Real:
    """If the rows are shared out otherwise than the gains are, each ED takes its rows' mean."""
    count = settings.eavesdroppers
    return np.repeat(gains, count).reshape(count, -1).mean(axis=1) if len(gains) != count else gains


def estimation_error(link: str, realisation: int, settings: Settings) -> Complex:
    """The seeded Rayleigh draw n of `csi_error`, with mean power one."""
    return draw(ERRORS[link], settings.seed, [realisation], settings.sizes())[0]


def know(
    arrays: Mapping[str, Complex], realisation: int, settings: Settings, from_file: bool
) -> Knowledge:
    """The EDs' links are known with the CSI error. An estimate in `arrays` stays as it is."""
    error, seen = settings.ed_csi_error, as_known(arrays)
    if settings.ed_mean_gain == "distance" and MEAN_GAINS[0] in arrays:
        mean_gain = np.column_stack([_for_each_ed(arrays[k].real, settings) for k in MEAN_GAINS])
    # Otherwise a file does not say what they are, and an error of another size would mean nothing.
    elif settings.ed_mean_gain == "channels" or (error > 0 and from_file):
        # The model of the error needs the true mean gain. Without one, the truth stays hidden.
        measured = arrays if error > 0 else seen
        links = (each_receiver(measured[link], settings.eavesdroppers) for link in ED_LINKS)
        mean_gain = np.column_stack([np.mean(np.abs(h) ** 2, axis=(0, 2, 3)) for h in links])
    else:
        mean_gain = np.tile([settings.link_gain(k) for k in ED_LINKS], (settings.eavesdroppers, 1))
    channels = {name: values for name, values in seen.items() if name in ANTENNA_AXES}
    for (name, link), gain in zip(ED_ESTIMATES.items(), by_row(mean_gain, settings), strict=True):
        if error > 0 and name not in arrays:
            fading = estimation_error(link, realisation, settings)
            channels[link] = with_error(arrays[link], error, gain, fading)
    is_exact = all(values is arrays[name] for name, values in channels.items())
    return Knowledge(realisation, settings, channels, mean_gain, is_exact)

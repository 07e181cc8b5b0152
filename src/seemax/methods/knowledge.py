"""What the transmitter knows of one realisation. A method sees nothing else."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from seemax.methods.environment import Environment, Named
from seemax.model.arrays import Complex, Real
from seemax.model.beams import Beams, each_receiver, paper_beams
from seemax.model.csi_error import EdSamples, with_error
from seemax.model.fading import ERRORS, draw
from seemax.model.links import ANTENNA_AXES, ED_ESTIMATES, ED_LINKS, MEAN_GAINS
from seemax.model.power import PowerModel
from seemax.model.rates import over_noise
from seemax.model.reception import Reception
from seemax.settings.declarations import Settings


@dataclass(frozen=True)
class Knowledge:
    realisation: int
    settings: Settings
    environment: Environment  # with each estimate in place of the truth
    ed_mean_gain: Real  # (K, 2): each eavesdropper's mean power gain in h_pe and in h_ce
    is_exact: bool  # `channels` are the true ones

    @cached_property
    def channels(self) -> dict[str, Complex]:
        """Amplitudes with path loss, axes (I, antennas)."""
        return {k: values for k, values in self.environment.arrays.items() if k in ANTENNA_AXES}

    @property
    def design(self) -> Real | None:
        return self.environment.design

    @property
    def power_model(self) -> PowerModel:
        return self.settings.power_model._replace(extra_w=self.environment.extra_power_w)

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

    def reception(self, beams: Beams, samples: EdSamples | None = None) -> Reception:
        """These beams as the transmitter expects them to arrive."""
        return Reception.of(self.normalised, beams, self.settings.sizes(), samples)

    def with_design(self, design: Real) -> Self:
        if self.design is not None and np.array_equal(design, self.design):
            return self
        environment = self.environment.with_design(design)
        mean_gain = ed_mean_gains(environment.arrays, self.settings)
        return replace(self, environment=environment, ed_mean_gain=mean_gain)

    def with_arrays(self, arrays: Named) -> Self:
        """With other links. The EDs' mean gains follow only if they come from what was replaced."""
        environment, mean_gain = self.environment.with_arrays(arrays), self.ed_mean_gain
        sources = ED_LINKS if self.settings.ed_mean_gain == "channels" else MEAN_GAINS
        if not arrays.keys().isdisjoint(sources):
            mean_gain = ed_mean_gains(environment.arrays, self.settings)
        return replace(self, environment=environment, ed_mean_gain=mean_gain)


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


def _measured_gains(arrays: Named, settings: Settings) -> Real:
    links = (each_receiver(arrays[link], settings.eavesdroppers) for link in ED_LINKS)
    return np.column_stack([np.mean(np.abs(h) ** 2, axis=(0, 2, 3)) for h in links])


def ed_mean_gains(arrays: Named, settings: Settings, are_distances_known: bool = True) -> Real:
    """Each ED's mean power gain in h_pe and in h_ce, axes (K, 2)."""
    if settings.ed_mean_gain == "distance" and MEAN_GAINS[0] in arrays:
        return np.column_stack([_for_each_ed(arrays[k].real, settings) for k in MEAN_GAINS])
    if settings.ed_mean_gain == "channels" or not are_distances_known:
        return _measured_gains(arrays, settings)
    return np.tile([settings.link_gain(link) for link in ED_LINKS], (settings.eavesdroppers, 1))


def know(truth: Environment, realisation: int, settings: Settings, from_file: bool) -> Knowledge:
    """The EDs' links are known with the CSI error. An estimate in `truth` stays as it is."""
    error, seen = settings.ed_csi_error, truth.as_known()
    if error == 0:
        mean_gain = ed_mean_gains(seen.arrays, settings)
        return Knowledge(realisation, settings, seen, mean_gain, not truth.has_estimates)

    # The error is a share of the true mean gain. The distances do not describe a file's channels.
    mean_gain = ed_mean_gains(truth.arrays, settings, are_distances_known=not from_file)
    drawn = {}
    for (name, link), gain in zip(ED_ESTIMATES.items(), by_row(mean_gain, settings), strict=True):
        if name not in truth.arrays:
            fading = estimation_error(link, realisation, settings)
            drawn[link] = with_error(truth.arrays[link], error, gain, fading)
    return Knowledge(realisation, settings, seen.with_arrays(drawn), mean_gain, is_exact=False)

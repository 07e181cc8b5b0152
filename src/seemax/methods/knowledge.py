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
from seemax.model.links import ANTENNA_AXES, ED_LINKS, KNOWN, MEAN_GAINS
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
    is_exact: bool  # whether `channels` are the true channels

    @cached_property
    def channels(self) -> dict[str, Complex]:
        """The links with their path loss, and the vectors w and blind, axes (I, *antennas)."""
        arrays = self.environment.arrays
        return {name: values for name, values in arrays.items() if name in ANTENNA_AXES}

    @property
    def design(self) -> Real | None:
        return self.environment.design

    @property
    def power_model(self) -> PowerModel:
        return self.settings.power_model._replace(extra_w=self.environment.extra_power_w)

    @cached_property
    def normalised(self) -> dict[str, Complex]:
        """The channels, with the links divided by the noise amplitude."""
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
        """The knowledge of the same realisation under another design."""
        if self.design is not None and np.array_equal(design, self.design):
            return self
        environment = self.environment.with_design(design)
        mean_gain = ed_mean_gains(environment.arrays, self.settings)
        return replace(self, environment=environment, ed_mean_gain=mean_gain)

    def with_arrays(self, arrays: Named) -> Self:
        """The same knowledge with these arrays replaced.

        The EDs' mean gains are computed again only if they come from one of these arrays.
        """
        environment, mean_gain = self.environment.with_arrays(arrays), self.ed_mean_gain
        sources = ED_LINKS if self.settings.ed_mean_gain == "channels" else MEAN_GAINS
        if any(name in arrays for name in sources):
            mean_gain = ed_mean_gains(environment.arrays, self.settings)
        return replace(self, environment=environment, ed_mean_gain=mean_gain)


def by_row(mean_gain: Real, settings: Settings) -> Real:
    """Repeat each ED's mean gains (K, 2) for its rows of h_pe and of h_ce: axes (2, K N_E, 1)."""
    return np.repeat(mean_gain.T, settings.ed_antennas, axis=1)[..., None]


def _for_each_ed(stated_gains: Real, settings: Settings) -> Real:
    """One mean gain for each ED, axes (K,), from the gains that the channels state for one link.

    The settings may share the link's rows among another number of EDs than the channels did. Each
    ED then takes the mean of the gains of its rows.
    """
    eds = settings.eavesdroppers
    if len(stated_gains) == eds:
        return stated_gains
    # After this repetition, the gains divide evenly among the EDs, in the order of the rows.
    repeated = np.repeat(stated_gains, eds)
    return repeated.reshape(eds, -1).mean(axis=1)


def estimation_error(link: str, realisation: int, settings: Settings) -> Complex:
    """The seeded Rayleigh draw n of `csi_error`, with mean power one and the axes of the link."""
    [fading] = draw(ERRORS[link], settings.seed, [realisation], settings.sizes())
    return fading


def _measured_gains(arrays: Named, settings: Settings) -> Real:
    """Each ED's mean of |h|^2 over the subcarriers and antennas of this realisation: (K, 2)."""
    gains = []
    for link in ED_LINKS:
        by_ed = each_receiver(arrays[link], settings.eavesdroppers)  # (I, K, N_E, N)
        gains.append(np.mean(np.abs(by_ed) ** 2, axis=(0, 2, 3)))
    return np.column_stack(gains)


def ed_mean_gains(arrays: Named, settings: Settings, are_distances_known: bool = True) -> Real:
    """Each ED's mean power gain in h_pe and in h_ce, axes (K, 2).

    The gains are stated with the channels, or measured on the channels, or are the path gains.
    """
    are_stated = "mean_gain_pe" in arrays
    if settings.ed_mean_gain == "distance" and are_stated:
        return np.column_stack([_for_each_ed(arrays[name].real, settings) for name in MEAN_GAINS])
    if settings.ed_mean_gain == "channels" or not are_distances_known:
        return _measured_gains(arrays, settings)
    path_gains = [settings.link_gain(link) for link in ED_LINKS]
    return np.tile(path_gains, (settings.eavesdroppers, 1))


def know(truth: Environment, realisation: int, settings: Settings, from_file: bool) -> Knowledge:
    """What the transmitter knows of the true channels.

    An estimate that `truth` brings is used as it is. With `ed_csi_error`, an estimate is drawn for
    each link of the EDs that has none.
    """
    error = settings.ed_csi_error
    seen = truth.as_known()
    if error == 0:
        mean_gain = ed_mean_gains(seen.arrays, settings)
        return Knowledge(realisation, settings, seen, mean_gain, is_exact=not truth.has_estimates)

    # The error is a share of the true mean gain. The distances do not describe a file's channels.
    mean_gain = ed_mean_gains(truth.arrays, settings, are_distances_known=not from_file)
    estimates = {}
    for link, row_gains in zip(ED_LINKS, by_row(mean_gain, settings), strict=True):
        if KNOWN + link not in truth.arrays:
            fading = estimation_error(link, realisation, settings)
            estimates[link] = with_error(truth.arrays[link], error, row_gains, fading)
    return Knowledge(realisation, settings, seen.with_arrays(estimates), mean_gain, is_exact=False)

"""Path loss for drawn channels, and a warning for a user's channels that lack it."""

import logging
from collections.abc import Mapping

import numpy as np

from seemax.model import Complex
from seemax.model.fading import LINKS
from seemax.study.settings import Settings
from seemax.units import path_gain

_PLAUSIBLE_SNR_PER_W = 1e8

logger = logging.getLogger("seemax")


def with_path_loss(fading: Mapping[str, Complex], settings: Settings) -> dict[str, Complex]:
    scales = {link: np.sqrt(settings.link_gain(link)) for link in LINKS}
    return {name: values * scales.get(name, 1.0) for name, values in fading.items()}


def warn_if_path_loss_is_missing(channels: Mapping[str, Complex], settings: Settings) -> None:
    mean_gain = max(float(np.mean(np.abs(channels[link]) ** 2)) for link in LINKS)
    snr_per_w = mean_gain / settings.noise_w
    if mean_gain > path_gain(1) and snr_per_w > _PLAUSIBLE_SNR_PER_W:
        logger.warning(
            f"The channels look as if path loss was left out: the mean power gain is "
            f"{mean_gain:.2g}, an SNR of {10 * np.log10(snr_per_w):.0f} dB at 1 W. Multiply the "
            f"amplitudes by the root of the path gain ({np.sqrt(path_gain(500)):.3g} at 500 m)."
        )

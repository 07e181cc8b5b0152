"""The problems and engines that the benchmarks share."""

from seemax import engines
from seemax.model import fading
from seemax.schemes import SCHEMES
from seemax.solving import pose, true_gains, with_path_loss
from seemax.study.settings import Settings


def realisations(count, **settings):
    """The default run's first realisations, with path loss."""
    chosen = Settings(**settings)
    drawn = with_path_loss(fading.complete({}, chosen.seed, range(count), chosen.sizes()), chosen)
    return [{name: h[k] for name, h in drawn.items()} for k in range(count)]


def problem(realisation, scheme="icsi_seem", **settings):
    chosen, row = Settings(**settings), SCHEMES[scheme]
    return pose(true_gains(realisation, row, chosen), row, chosen)


def engine(name, **settings):
    return engines.load(name, **Settings(engine=name, **settings).engine_options())

"""The problems and engines that the benchmarks share."""

import seemax
from seemax import engines
from seemax.methods.environment import Environment
from seemax.methods.knowledge import know
from seemax.methods.posing import gains_seen, pose, usual_beams
from seemax.schemes import SCHEMES
from seemax.settings.declarations import Settings


def realisations(count, **settings):
    """The default run's first realisations, with path loss."""
    drawn = seemax.draw(realisations=count, **settings)
    return [{name: h[k] for name, h in drawn.items()} for k in range(count)]


def problem(realisation, scheme="icsi_seem", **settings):
    chosen, row = Settings(**settings), SCHEMES[scheme]
    known = know(Environment(realisation), 0, chosen, from_file=False)
    return pose(gains_seen(known, usual_beams(known, row), row), row, chosen, chosen.power_model)


def engine(name, **settings):
    return engines.load(name, **Settings(engine=name, **settings).engine_options())

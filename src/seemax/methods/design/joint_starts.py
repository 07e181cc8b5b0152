"""The beams and the powers at which the runs begin."""

import numpy as np

from seemax.methods.design.joint_ascent import Candidate
from seemax.methods.knowledge import Knowledge
from seemax.methods.search.space import ONLY_RUN, Space, space_of
from seemax.methods.search.starts import Level, closed_form_starts
from seemax.model.arrays import Complex, Real
from seemax.model.beams import Beams, columns
from seemax.schemes import Scheme


def as_streams(space: Space, powers_w: Real, beams: Beams) -> Complex:
    """The streams (I, stream, antenna) that send these powers (I, 3) with these beams.

    The streams are in the order of `space`. Streams of noise that have no place in `space` are left
    out. They are mostly padding.
    """
    antennas = max(beam.shape[1] for beam in beams)
    streams = np.zeros((space.subcarriers, len(space.transmission_of), antennas), complex)
    for transmission, beam in enumerate(beams):
        places = np.flatnonzero(space.transmission_of == transmission)
        amplitudes = np.sqrt(powers_w[:, transmission, None, None])
        sent = amplitudes * columns(beam).swapaxes(1, 2)[:, : len(places)]
        _, sent_streams, own_antennas = sent.shape
        streams[:, places[:sent_streams], :own_antennas] = sent
    return streams


def fresh_start(known: Knowledge, scheme: Scheme, number: int) -> Candidate:
    """A start at the design of `known`. Each `number` takes the next closed-form start in turn.

    The best beams of a design would be a worse start, because they may have given up a user or a
    subcarrier that another design would serve well. Random beams end lower, too.
    """
    assert known.design is not None
    space = space_of(known, scheme)
    points, levels = closed_form_starts(space)
    within_the_budgets = np.flatnonzero(levels != Level.WHOLE)
    chosen = within_the_budgets[number % len(within_the_budgets)]
    point = points[:, [chosen]]
    powers_w = space.powers_w(point)[:, ONLY_RUN]
    streams = as_streams(space, powers_w, space.at_the_antennas(point))
    return Candidate(known.design.ravel(), streams)

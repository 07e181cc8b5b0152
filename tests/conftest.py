import os

# Tests run side by side, and small matrices gain nothing from threads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest

from seemax.model.fading import complete
from seemax.schemes import SCHEMES
from seemax.solving import pose, true_gains
from seemax.storage.channel_files import read_channels
from seemax.study.reading import read_settings


@pytest.fixture
def problem_of():
    """The problem that a scheme poses for the first realisation of some channels."""

    def build(channels, scheme="icsi_seem", **typed):
        arrays, sizes = read_channels(channels)
        settings = read_settings(typed | sizes)
        first = {name: h[0] for name, h in complete(arrays, 0, [0], sizes).items()}
        return pose(true_gains(first, SCHEMES[scheme], settings), SCHEMES[scheme], settings)

    return build

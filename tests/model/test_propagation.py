import numpy as np
import pytest

from seemax.model.propagation import path_gain
from seemax.settings.declarations import Settings


def test_units_follow_table_iii():
    noise_w = Settings().noise_w
    assert noise_w == pytest.approx(3.98e-14, rel=1e-3, abs=0)
    assert 10 * np.log10(path_gain(500)) == pytest.approx(-137.06, abs=0.005)
    assert path_gain(500) / noise_w == pytest.approx(0.4942, abs=1e-4)

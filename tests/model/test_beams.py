import numpy as np
import pytest

from seemax.model import beams, fading

SIZES = {"subcarriers": 8, "pbs_antennas": 4, "cbs_antennas": 4, "ed_antennas": 3}


@pytest.mark.parametrize("kind", ["paper", "aligned", "blind"])
@pytest.mark.parametrize("case", ["usual", "parallel", "ed blocked", "ed in the users' span"])
def test_artificial_noise_reaches_neither_user(kind, case):
    h = {name: values[0] for name, values in fading.complete({}, 0, [0], SIZES).items()}
    if case == "parallel":
        h["h_cp"] = 0.3j * h["h_cc"]
    elif case != "usual":
        h["h_ce"] = np.stack([h["h_cc"], h["h_cp"], h["h_cc"]], axis=1) * (case != "ed blocked")
    v_z = beams.paper_beams(h, kind).v_z
    assert np.linalg.norm(v_z, axis=1) == pytest.approx(1)
    assert np.abs([np.sum(h[link] * v_z, axis=1) for link in ("h_cp", "h_cc")]).max() < 1e-13

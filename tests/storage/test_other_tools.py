"""The lines of docs/other-tools.md, on arrays with each tool's layout."""

import re
import shutil
import subprocess

import numpy as np
import pytest
from scipy.io import savemat

from seemax.storage.channel_files import read_channels

import oracle
from made_up import Tensor
from project import ROOT

PAGE = (ROOT / "docs/other-tools.md").read_text()
H = oracle.gaussian(np.random.default_rng(0), 2, 3, 5, 2, 4, 8)

pytestmark = pytest.mark.usefixtures("scratch_folder")


def lines_for(tool):
    return re.search(rf"## {tool}.*?```\w+\n(.*?)```", PAGE, re.DOTALL)[1]


def assert_holds(path, truth, axes=None):
    arrays = read_channels(path, axes).arrays
    for link in oracle.LINKS:
        expected = np.einsum("reni->rien", truth[:, "pce".index(link[3]), :, "pc".index(link[2])])
        assert arrays[link] == pytest.approx(expected if link[3] == "e" else expected[:, :, 0])


def test_sionna():
    exec(lines_for("Sionna RT"), {"h": H[0][..., None, :]})
    assert_holds("channels.npz", H[:1])
    for h in (H[..., None, :], Tensor(H[..., None, :])):
        exec(lines_for("Sionna PHY"), {"h": h})
        assert_holds("channels.npz", H)


def test_deepmimo():
    by_user = np.tile(H.reshape(6, *H.shape[2:]), (4, 1, 1, 1, 1))
    by_user[:9, :, 0] = by_user[9:18, :, 1] = 0  # No ray from one station reaches these.
    names = {"h": [by_user[:, :, station] / np.sqrt(512) for station in range(2)]}
    exec(lines_for("DeepMIMO"), names)
    assert_holds("channels.npz", by_user[names["users"].T])
    assert names["users"].min() == 18
    with pytest.raises(AssertionError, match="one set of users"):
        exec(lines_for("DeepMIMO"), {"h": 2 * names["h"]})


@pytest.mark.skipif(not shutil.which("octave"), reason="needs Octave")
def test_quadriga():
    savemat("h.mat", {"H": np.einsum("rxetni->enirxt", H)})
    stand_in = "load h.mat; for x=1:3, for t=1:2, c(x,t).fr = @(b, n) H(:,:,:,:,x,t); end, end\n"
    subprocess.run(["octave", "--quiet", "--eval", stand_in + lines_for("QuaDRiGa")], check=True)
    assert_holds("channels.mat", H, "ENIR")

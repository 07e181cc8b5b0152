import io
import shutil
import struct
import subprocess

import numpy as np
import pytest
from scipy import sparse
from scipy.io import loadmat, savemat

import seemax
from seemax import InputError
from seemax.cli import main

import oracle
from shortcuts import draw, realised

NEEDS_OCTAVE = pytest.mark.skipif(not shutil.which("octave"), reason="needs Octave")

pytestmark = pytest.mark.usefixtures("scratch_folder")


def test_matlab_gets_no_integers():
    draw("h.mat", realisations=2)
    assert main(["solve", "h.mat", "--scheme=equal", "-o=a.mat"]) == 0
    for name in ("h.mat", "a.mat"):
        settings = loadmat(name)["settings"][0, 0]
        integers = [key for key in settings.dtype.names if settings[key].dtype.kind not in "fU"]
        assert integers == ["primary_network"]  # SciPy reads MATLAB's logical so.
    assert loadmat("a.mat")["realisation"].dtype == float


@NEEDS_OCTAVE
@pytest.mark.parametrize("option", ["-v7", "-hdf5"])
def test_a_whole_workspace_comes_back_from_octave(option):
    draw("h.mat", realisations=2, cbs_power_dbm=30, an_beam="aligned")
    script = "load h.mat; p_s = sparse(ones(2, 8) * settings.cbs_budget_w / settings.subcarriers);"
    subprocess.run(["octave", "-q", "--eval", f"{script} save {option} all.mat"], check=True)
    assert seemax.evaluate("all.mat", "all.mat")[1].p_s == pytest.approx(np.full(8, 1 / 8))
    assert realised(seemax.solve("all.mat")) == realised(seemax.solve("h.mat"))


def matlab_object(name, kind):
    """A variable of MATLAB's opaque class 17: flags, three names, and a matrix of handles."""

    def element(code, content):
        return struct.pack("<II", code, len(content)) + content + bytes(-len(content) % 8)

    savemat(handles := io.BytesIO(), {"x": np.ones((6, 1), np.uint32)})
    names = b"".join(element(1, text.encode()) for text in (name, "MCOS", kind))
    return element(14, element(6, struct.pack("<II", 17, 0)) + names + handles.getvalue()[128:])


@pytest.mark.filterwarnings("error")
def test_a_matlab_file_may_hold_objects(tmp_path):
    channels = oracle.draw(0, count=2)
    savemat("h.mat", channels | {"p_s": sparse.csc_array(np.ones((2, 8)))}, do_compression=True)
    content = (tmp_path / "h.mat").read_bytes()
    first, last = matlab_object("note", "string"), matlab_object("p_z", "table")
    (tmp_path / "h.mat").write_bytes(content[:128] + first + content[128:])
    expected = realised(seemax.evaluate(channels, {"p_s": np.ones((2, 8))}))
    assert realised(seemax.evaluate("h.mat", "h.mat")) == expected
    (tmp_path / "h.mat").write_bytes(content[:128] + first + content[128:] + last)
    with pytest.raises(InputError, match=r"p_z is not an array of numbers.*MATLAB table"):
        seemax.evaluate("h.mat", "h.mat")

import shutil
import subprocess
import sys

import h5py
import pytest

import seemax
from seemax.cli import main
from seemax.storage import results

import oracle

FLOORS = oracle.DATA / "floors.npz"
SOLVE = ["solve", str(FLOORS), "--set", "cu_min_rate=0.2", "--set", "pu_min_rate=1e-1"]

pytestmark = pytest.mark.usefixtures("scratch_folder")


def test_format_1_still_opens_and_a_newer_one_is_refused(tmp_path):
    stored = results.read(oracle.DATA / "solution-format-1.h5", ["status", "see", "p_s"])
    assert list(stored["status"]) == [
        b"converged",
        b"converged",
        b"no_feasible_point",
        b"converged",
    ]
    assert stored["see"] == pytest.approx([0.4138, 0.7383, 0, 0.6210], abs=1e-3)
    with h5py.File("newer.h5", "w") as file:
        file.attrs["format_version"] = results.FORMAT_VERSION + 1
    with pytest.raises(seemax.InputError, match="Upgrade"):
        results.read(tmp_path / "newer.h5", ["see"])


def test_an_export_opens_in_hdf5_1_8(tmp_path):
    """Byte 8 is the superblock's version. HDF5 1.8, as in older MATLAB, cannot read 3."""
    assert main([*SOLVE, "-o", "a.h5"]) == main(["draw", "-o", "b.h5"]) == 0
    assert all((tmp_path / name).read_bytes()[8] <= 2 for name in ("a.h5", "b.h5"))


def test_a_result_that_another_process_holds_open_is_not_called_damaged(tmp_path):
    main([*SOLVE, "-o", "new.h5"])
    shutil.copy(oracle.DATA / "solution-format-1.h5", "old.h5")
    opening = "[h5py.File(name, 'r+') for name in ('new.h5', 'old.h5')]"
    hold = f"import h5py; files = {opening}; print(); input()"
    with subprocess.Popen([sys.executable, "-uc", hold], stdin=-1, stdout=-1) as holder:
        holder.stdout.readline()
        assert len(seemax.load("new.h5")) == 4
        with pytest.raises(seemax.InputError, match="open for writing in another program"):
            seemax.load("old.h5")
        holder.communicate(b"\n")
    assert len(seemax.load("old.h5")) == 4


def test_a_saved_result_records_the_engine_that_ran():
    main(["draw", "-o=h.npz", "--set=realisations=1", "--set=eavesdroppers=2"])
    assert main(["solve", "h.npz", "--set=engine=conic", "-o=a.h5"]) == 0
    [row] = seemax.load("a.h5").itertuples()
    assert (row.engine, row.eavesdroppers, row.status) == ("global", 2, "optimal")

import csv
import json
import os
import signal
import subprocess
import sys
import time

import h5py
import numpy as np
import pytest
from scipy.io import loadmat

import seemax
from seemax.cli import main
from seemax.engines.conic.backend import solvers
from seemax.settings import reading

import oracle
from project import heed_ctrl_c

FLOORS = oracle.DATA / "floors.npz"
SOLVE = ["solve", str(FLOORS), "--set", "cu_min_rate=0.2", "--set", "pu_min_rate=1e-1"]

pytestmark = pytest.mark.usefixtures("scratch_folder")


def test_json_holds_what_python_returns(capsys):
    assert main([*SOLVE, "--json", "--scheme", "ICSI-SEEM"]) == 0
    rows = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
    expected = seemax.solve(FLOORS, cu_min_rate=0.2, pu_min_rate=0.1)
    assert [row["see"] for row in rows] == [result.see for result in expected]
    assert rows[0]["p_z"] == list(expected[0].p_z)
    assert (rows[0]["status"], rows[0]["upper_bound"]) == ("converged", None)
    assert (rows[2]["status"], rows[2]["see"], rows[2]["p_p"]) == ("no_feasible_point", 0, None)


def test_saved_results_agree(tmp_path, capsys):
    for name in ("a.csv", "a.h5", "new/a.mat"):
        assert main([*SOLVE, "--output", name, "--plot", "powers.png", "--realisation", "1"]) == 0
    assert "no_feasible_point" in capsys.readouterr().out
    assert (tmp_path / "powers.png").read_bytes().startswith(b"\x89PNG")
    rows = list(csv.DictReader((tmp_path / "a.csv").read_text().splitlines()))
    with h5py.File("a.h5") as file:
        assert np.array_equal(loadmat("new/a.mat")["p_s"], file["p_s"], equal_nan=True)
        assert [float(row["see"]) for row in rows] == list(file["see"])
        assert float(rows[1]["p_s_7"]) == file["p_s"][1, 7]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "absent.npz"], "no channel file"),
        ([*SOLVE, "--scheme", "srn"], "Did you mean 'srm'"),
        ([*SOLVE, "--set", "engine"], "KEY=VALUE"),
        ([*SOLVE, "--set", "ed_antennas=5"], "the channels have 2"),
        ([*SOLVE, "--axes", "XY"], "axes is 'XY'"),
        ([*SOLVE, "--output", "a.txt"], ".csv"),
        ([*SOLVE, "--plot", "a.png", "--realisation", "9"], "Choose 0 to 3"),
        ([*SOLVE, "--plot", "a.png", "--realisation", "2"], "Nothing to plot"),
        (["run", "--config", "experiments.a.label=x"], "flat setting"),
        (["run", "--configfile", "figures/a.pdf"], "Put targets before"),
        ([*SOLVE, "--cores", "0"], "whole number from 1"),
        ([*SOLVE, "--option", "a=1"], "for your own function"),
        ([*SOLVE, "--scheme", "absent.py:allocate"], "no Python file absent.py"),
        (["evaluate", str(FLOORS), str(FLOORS)], "needs p_s"),
        (["draw", "-o", "a.csv"], ".npz"),
        (["run", "--set", "engine"], "KEY=VALUE"),
        (["run", "--configfile", "absent.yaml"], "Cannot read absent.yaml"),
    ],
)
def test_bad_input_gets_one_line(capsys, arguments, message):
    assert main(arguments) == 1
    [line] = [line for line in capsys.readouterr().err.splitlines() if line.startswith("Error")]
    assert message in line


def test_a_users_files_are_not_overwritten(tmp_path):
    with h5py.File("mine.h5", "w") as file:
        file.update(oracle.draw(0))
    assert main(["init"]) == 0
    (tmp_path / "config/config.yaml").write_text("seed: 1")
    before = {path: path.read_bytes() for path in tmp_path.rglob("*.*")}
    assert main(["init"]) == main(["solve", "mine.h5", "--output", "mine.h5"]) == 1
    assert before == {path: path.read_bytes() for path in tmp_path.rglob("*.*")}


def test_the_lack_of_a_null_space_is_said_once(caplog):
    seemax.solve(oracle.draw(0, count=3, n_c=2))
    assert caplog.text.count("No artificial noise") == 1


@pytest.mark.parametrize("arguments", [[], ["run", "--help"]])
def test_help_is_one_screen(capsys, arguments):
    assert main(arguments) == 0
    shown = capsys.readouterr().out
    assert "seemax run" in shown
    assert len(shown.splitlines()) < 30


def test_what_a_method_prints_stays_out_of_the_json(tmp_path):
    (tmp_path / "loud.py").write_text(
        "import ctypes\n"
        "def allocate(task):\n"
        "    print('from Python'); ctypes.CDLL(None).puts(b'from C')\n"
        "    return {}\n"
    )
    command = [sys.executable, "-m", "seemax", *SOLVE, "--scheme=loud.py:allocate", "--json"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert len(json.loads(done.stdout)) == 4
    assert "from C" in done.stderr


@pytest.mark.parametrize("solver", ["ecos", "scs"])
def test_one_ctrl_c_ends_a_solve(solver):
    pytest.importorskip(solver)
    main(["draw", "-o", "many.npz", "--set", "realisations=300", "--set", "subcarriers=32"])
    settings = ["--set", f"solver={solver}", "--set", "start=zero", "--json"]
    command = [sys.executable, "-m", "seemax", "solve", "many.npz", *settings]
    with subprocess.Popen(command, stdout=-1, stderr=-1, preexec_fn=heed_ctrl_c) as process:
        process.stderr.readline()
        time.sleep(3)
        process.send_signal(signal.SIGINT)
        try:
            printed, complaints = process.communicate(timeout=30)  # The whole would take minutes.
        finally:
            process.kill()
    assert (process.returncode, printed) == (130, b"")
    assert b"Traceback" not in complaints


def test_without_ecos_only_that_solver_is_refused(monkeypatch):
    for module in (reading, solvers):
        monkeypatch.setattr(module, "find_spec", lambda _: None)
    with pytest.raises(seemax.InputError, match="pip install ecos"):
        seemax.solve(FLOORS, solver="ecos")
    monkeypatch.setitem(solvers.SOLVERS, "clarabel", lambda _: None)
    assert seemax.solve(FLOORS, realisations=1)[0].status == "converged"  # By SCS.


def test_realisations_are_numbered_without_a_progress_bar():
    command = [sys.executable, "-m", "seemax", "solve", oracle.DATA / "near.npz", "--json"]
    printed = subprocess.check_output(command, env=os.environ | {"TQDM_DISABLE": "1"})
    numbers = [row["realisation"] for row in json.loads(printed)]
    assert numbers == list(range(len(numbers))) > [0, 1]

import csv
import json

import h5py
import numpy as np
import pytest
from scipy.io import loadmat

import seemax
from seemax.cli import main
from seemax.storage import results

import oracle

FLOORS = oracle.DATA / "floors.npz"
SOLVE = ["solve", str(FLOORS), "--set", "cu_min_rate=0.2", "--set", "pu_min_rate=1e-1"]


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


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

"""`seemax init`"""

from pathlib import Path

import pytest

from seemax.cli import main
from seemax.study.config import load_study, main_config

from project import ROOT

FILES = {
    "baselines": {"baselines.yaml", "baselines.py"},
    "geometry": {"geometry.yaml", "geometry.py", "water_filling.py"},
    "study": {"study.yaml", "water_filling.py"},
    "users": {"users.yaml", "users.py"},
    "surface": {"surface.yaml", "surface.py"},
    "drone": {"drone.yaml", "drone.py"},
    "round_trip": {"round_trip.m"},
}

pytestmark = pytest.mark.usefixtures("scratch_folder")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@pytest.mark.parametrize("name", FILES)
def test_an_example_is_copied_with_all_that_it_needs(tmp_path, capsys, name):
    assert main(["init", name]) == 0
    assert contents(tmp_path) == {file: contents(ROOT / "examples")[file] for file in FILES[name]}
    study = Path(capsys.readouterr().out.split()[-1])
    if study.suffix == ".yaml":
        cases = load_study(main_config(), [study], {}).cases
        assert {study.name, *(file for case in cases for file in case.users_files)} == FILES[name]


def test_the_help_lists_the_examples_and_they_cover_every_file(capsys):
    with pytest.raises(SystemExit):
        main(["init", "--help"])
    listed = capsys.readouterr().out.partition("examples:\n")[2].splitlines()
    assert {line.split()[0] for line in listed} == set(FILES)
    assert set().union(*FILES.values()) == set(contents(ROOT / "examples"))


def test_an_unchanged_function_is_shared(tmp_path):
    assert main(["init", "study"]) == main(["init", "geometry"]) == 0
    assert set(contents(tmp_path)) == FILES["study"] | FILES["geometry"]


@pytest.mark.parametrize("mine", sorted(FILES["geometry"]))
def test_nothing_is_written_if_a_file_is_in_the_way(tmp_path, capsys, mine):
    (tmp_path / mine).write_text("mine")
    assert main(["init", "geometry"]) == 1
    assert f"{mine} exists already" in capsys.readouterr().err
    assert contents(tmp_path) == {mine: b"mine"}


def test_an_unknown_example_gets_the_choices(tmp_path, capsys):
    assert main(["init", "baseline"]) == 1
    assert "Did you mean 'baselines'?" in capsys.readouterr().err
    assert not contents(tmp_path)

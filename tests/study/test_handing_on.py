"""results/study.yaml must give the same cases as the run that wrote it."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import seemax
from seemax.pipeline.orders import subject_of
from seemax.study.config import load_study, main_config
from seemax.study.handing_on import as_one_file, needed_files

from project import ROOT

# Where the study arrives, someone has a config of their own.
OTHER_CONFIG = """
seed: 99
eavesdroppers: 3
ed_csi_error: 0.5
distance_ce_m: 20
measures: {theirs: absent.py:f}
"""
AWKWARD = """
Realizations: 3
tolerance: 1e-5
methods:
  ICSI-SEEM: {label: "2024", set: {engine: global}}
  unused: absent.py:f
  my method:
    function: mine.py:f
    files: [data]
    label: "no: #1, 'best' \\u00e9"
    options: {a: "5", b: 5, c: 5.0, d: 1e-9, e: "true", f: true, g: no, h: null, i: "null",
              j: .inf, k: [1, "2", {3: x y}], l: "", m: 007, n: "a\\nb", o: 1:2}
measures:
  worst-rate: {function: mine.py:f, options: {radius: 0.1}}
experiments:
  007: &shared {Schemes: [my method, icsi_seem], sweep: {b: 1:2:5}, set: {c: "1e3", d: 1e3}}
  "null": {<<: *shared, label: 010, legend: {my method: 1.50}, xlim: [null, 9]}
  model: {schemes: equal, channels: mine.py:f, baseline: eem}
  file: {schemes: icsi_seem, channels: h.npz}
"""

pytestmark = pytest.mark.usefixtures("scratch_folder")


def meaning(study):
    """It has the digest of each case, and so of each option with its type."""
    return [subject_of(study.figures[path], "a", locate=str).digest for path in study.in_order]


def handed_on(study, folder, monkeypatch):
    """The study, read from its one file in a new folder that has only the files that it names."""
    for file in needed_files(study):
        if Path(file).exists() and not Path(file).is_absolute():
            (folder / file).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(file, folder / file)
    (folder / "study.yaml").write_text(as_one_file(study, "1.0"), encoding="utf-8")
    (folder / "config").mkdir(exist_ok=True)
    (folder / "config/config.yaml").write_text(OTHER_CONFIG)
    monkeypatch.chdir(folder)
    return load_study(main_config(), [folder / "study.yaml"], {})


@pytest.mark.parametrize(
    "path",
    [*ROOT.glob("config/*.yaml"), *ROOT.glob("examples/*.yaml")],
    ids=lambda path: path.name,
)
def test_a_shipped_study_needs_no_path_of_this_machine(path, tmp_path_factory, monkeypatch):
    study = load_study(main_config(), [path], {"seed": 5})
    assert str(ROOT) not in as_one_file(study, "1.0")
    assert meaning(handed_on(study, tmp_path_factory.mktemp("far"), monkeypatch)) == meaning(study)


@pytest.mark.parametrize("overrides", [{}, {"ed_csi_error": 0, "eavesdroppers": 1}])
def test_awkward_text_and_a_files_own_settings_survive(
    tmp_path, tmp_path_factory, monkeypatch, overrides
):
    folder = tmp_path / "my studies"
    (folder / "data").mkdir(parents=True)
    (folder / "data/weights.txt").write_text("1")
    (folder / "helper.py").touch()
    (folder / "mine.py").write_text("import helper\ndef f(task, **options): pass")
    np.savez(folder / "h.npz", **seemax.draw(realisations=1, eavesdroppers=2, ed_csi_error=0.1))
    (folder / "a.yaml").write_text(AWKWARD)
    study = load_study(main_config(), [folder / "a.yaml"], overrides)
    names = "data/weights.txt", "h.npz", "helper.py", "mine.py"
    assert needed_files(study) == [f"my studies/{name}" for name in names]
    again = handed_on(study, tmp_path_factory.mktemp("far"), monkeypatch)
    assert meaning(again) == meaning(study)
    assert as_one_file(again, "1.0") == (Path.cwd() / "study.yaml").read_text()


def test_a_file_outside_the_working_folder_keeps_its_whole_path(tmp_path_factory):
    outside = tmp_path_factory.mktemp("outside")
    (outside / "mine.py").write_text("def f(task): pass")
    (outside / "a.yaml").write_text("methods: {m: mine.py:f}\nexperiments: {a: {schemes: m}}")
    study = load_study(main_config(), [outside / "a.yaml"], {})
    assert f"{outside}/mine.py:f" in as_one_file(study, "1.0")


def test_an_enclosing_workflows_python_values_are_written(tmp_path_factory, monkeypatch):
    experiment = {"schemes": ("eem",), "sweep": {"seed": list(np.arange(2))}, "label": Path("a")}
    study = load_study(main_config(), [], {"experiments": {1: experiment}, "gap": np.float32(0.5)})
    assert meaning(handed_on(study, tmp_path_factory.mktemp("far"), monkeypatch)) == meaning(study)

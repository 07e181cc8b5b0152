from pathlib import Path

import pytest

from seemax import InputError
from seemax.study import resources
from seemax.study.config import load_study
from seemax.study.reading import read_settings
from seemax.study.settings import ABOUT, Settings
from seemax.study.yaml_files import read_yaml

from project import ROOT

MAIN = ROOT / "config/config.yaml"
CLEAN = """\
realisations: 10
tolerance: 0.002
solver: ecos
experiments:
  mine:
    sweep: {cbs_power_dbm: [-5, 20]}
    schemes: [icsi_seem]
"""


@pytest.fixture
def study(tmp_path):
    def load(content, **overrides):
        path = tmp_path / "study.yaml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_study(MAIN, [path], overrides)

    return load


@pytest.mark.parametrize(
    "typed",
    [
        *(CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("0.002", "2e-3"),
        CLEAN.replace(" ", "\N{NO-BREAK SPACE}"),
        CLEAN.replace("10", "'10'").replace("20", '" 20.0"'),
        CLEAN.replace("10", "1e1").replace("-5", "\N{MINUS SIGN}5"),
        CLEAN.replace("icsi_seem", "ICSI-SEEM").replace("ecos", "ECOS"),
        CLEAN.replace("realisations", "Realizations").replace("[icsi_seem]", "icsi_seem"),
        CLEAN.replace("[-5, 20]", "[20, -5, 20.0]"),
    ],
)
def test_typing_habits_give_the_same_study(study, typed):
    assert study(typed) == study(CLEAN)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("tolerance", "tolerence", "'tolerence'. Did you mean 'tolerance'"),
        ("ecos", "mosek", "solver 'mosek'.*clarabel, ecos, scs"),
        ("icsi_seem", "icsi_sem", "'mine'.*Did you mean 'icsi_seem'"),
        ("sweep:", "swep:", "Did you mean 'sweep'"),
        ("sweep: {cbs_power_dbm: [-5, 20]}", "seed: 1", "under set"),
        (" ecos", "", "solver has no value"),
        (CLEAN, "", "must hold lines"),
        ("10", "0", "realisations is 0, but must be at least 1"),
        ("10", "2.5", "whole number"),
        ("10", "true", "whole number"),
        ("10", "1e9", "at most 1000000"),
        ("0.002", "nan", "finite number"),
        ("0.002", "0,002", "'0,002'"),
        ("20]", "20 dBm]", "no unit"),
        ("[-5, 20]", "[]", "at least one value"),
        ("cbs_power_dbm: [-5, 20]", "solver: [ecos]", "under curves"),
        ("20]}", "20], seed: [1]}", "2 settings"),
        ("solver: ecos", "solver: ecos\nsolver: scs", "line 4: 'solver' is given twice"),
        ("solver: ecos", "realizations: 3", "given twice"),
        ("    schemes", "\tschemes", "line 7"),
        ("    schemes", "    plot: se_mean\n    schemes", "Did you mean 'see_mean'"),
        ("    schemes", "    channels: absent.mat\n    schemes", "no channel file"),
        ("mine", "=1+1", "formula"),
        ("10", "1000000\nseeds_per_job: 1", "Raise seeds_per_job"),
        ("10", "100\nsubcarriers: 8192\ned_antennas: 256", "Lower seeds_per_job"),
    ],
)
def test_mistakes_are_named(study, old, new, message):
    with pytest.raises(InputError, match=message):
        study(CLEAN.replace(old, new))


def test_a_legacy_encoding_is_named(study):
    with pytest.raises(InputError, match=r"line 1.*UTF-8"):
        study(f"# étude\n{CLEAN}".encode("cp1252"))


@pytest.mark.parametrize("name", ["no", "007", "1e3", "2026-01-01"])
def test_a_name_that_looks_like_a_value_stays_text(study, name):
    assert list(study(CLEAN.replace("mine", name)).figures) == [name]


def test_later_settings_win_and_an_experiments_own_win_over_all(study):
    [case, _] = study(CLEAN, solver="scs", cbs_power_dbm=1).cases
    assert (case.settings.solver, case.settings.cbs_power_dbm) == ("scs", -5)


def test_the_shipped_config_and_its_reference_match_the_defaults():
    typed = read_yaml(MAIN)
    del typed["experiments"]
    assert read_settings(typed) == Settings()
    reference = Path(ROOT / "config/README.md").read_text()
    assert all(f"`{name}`" in reference for name in ABOUT)


def test_a_link_distance_defaults_to_the_common_one(study):
    folders = [study(CLEAN, **extra).cases[0].folder for extra in ({}, {"distance_ce_m": 500})]
    assert folders[0] == folders[1] != study(CLEAN, distance_ce_m=400).cases[0].folder


def test_the_shipped_study_leaves_the_papers_figures_alone():
    beyond = load_study(MAIN, [ROOT / "config/beyond.yaml"], {})
    assert not set(beyond.figures) & set(load_study(MAIN, [], {}).figures)
    assert not beyond.is_main


def test_resources_follow_the_size(study):
    small, large = (study(CLEAN, subcarriers=count).cases[0] for count in (8, 1024))
    for estimate in (resources.memory_mb, resources.runtime_min):
        assert estimate(small, 100) < estimate(large, 100) < estimate(large, 1000)

"""Studies whose channels follow from a design."""

import numpy as np
import pytest

import seemax
from seemax import InputError

from project import SUMMARY, Project, drew_channels, solved

MODEL = """
import numpy as np

def draw(scene, elements=2):
    h, g = 1e-6 * scene.fading["h_cc"], 3e-7 * scene.fading["h_ce"]
    return {"h": h, "known_h": 0.9 * h, "ed/g": g, "design": scene.rng.uniform(2, 3, elements)}
"""
LINKS = """
import numpy as np

def links(parts, design):
    gain = 1 + np.exp(1j * design).mean()
    return {"h_cc": gain * parts["h"], "h_ce": parts["ed/g"], "extra_power_w": 0.5}
"""
METHOD = """
import numpy as np

def allocate(task):
    return task.with_design(np.zeros_like(task.design)).optimise(beams="covariance")

def gain(trial):
    assert not np.allclose(trial.parts["h"], trial.task.parts["h"], atol=0)
    expected = abs(1 + np.exp(1j * trial.result.design).mean())
    found = np.linalg.norm(trial.channels["h_cc"]) / np.linalg.norm(trial.parts["h"])
    assert np.isclose(found, expected)
    return found
"""
SCHEMES = ["joint", "mine", "icsi_seem", "capacity_bound"]


def study(**changes):
    experiment = {"channels": {"function": "model.py:draw", "links": "links.py:links"}}
    return {
        "realisations": 2,
        "seeds_per_job": 1,
        "primary_network": False,
        "subcarriers": 2,
        "engine": "global",
        "methods": {
            "joint": {"scheme": "icsi_seem", "set": {"beams": "covariance", "design": "search"}},
            "mine": "mine.py:allocate",
        },
        "measures": {"surface_gain": "mine.py:gain"},
        "experiments": {"a": experiment | {"schemes": SCHEMES} | changes},
    }


def project_in(folder, config):
    project = Project(folder, config)
    for name, text in (("model.py", MODEL), ("links.py", LINKS), ("mine.py", METHOD)):
        (project.folder / name).write_text(text)
    return project


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    project = project_in(tmp_path_factory.mktemp("designs"), study())
    project.run()
    return project


def test_results_keep_their_designs_and_a_measure_reads_them(finished):
    rows = seemax.load("a", folder=finished.folder).set_index("scheme")
    assert list(rows.surface_gain["mine"]) == [2, 2]
    assert list(rows.surface_gain["joint"]) == pytest.approx([2, 2], rel=1e-3)
    assert list(rows.see["joint"]) == pytest.approx(list(rows.see["mine"]), rel=1e-3)
    assert np.all(np.stack(rows.design["icsi_seem"]) >= 2)
    assert list(rows.setting_design["joint"]) == ["search", "search"]


def test_no_label_claims_more_than_one_design(finished):
    page = finished.read("results/tables.html").decode()
    assert "Upper bound for any beams (default design only)" in page
    assert "only the powers are certified" in page
    assert "A searched design comes from a local search" in page
    assert "Upper bound for any beams:" not in page
    assert "another design may do better" in finished.output
    assert "no method without them can reach it" not in finished.output


def test_a_level_line_is_named_for_the_default_design(tmp_path):
    project = project_in(tmp_path, study(kind="convergence", schemes=["icsi_seem"]))
    project.run()
    headings = project.read("figures/a.csv").decode().splitlines()[0]
    assert headings.endswith("_default_design") and "optimum" not in headings
    assert "beams (default design only)" in project.read("results/tables.html").decode()


def test_a_stored_block_gives_the_same_numbers_in_python(finished):
    [block] = finished.folder.glob("results/channels/*/1-1.h5")
    settings = {"beams": "covariance", "design": "search"}
    [result] = seemax.solve(block, links=f"{finished.folder}/links.py:links", **settings)
    stored = seemax.load("a", folder=finished.folder).query("scheme == 'joint'").iloc[1]
    assert result.see_realised == stored.see_realised


def test_other_jobs_and_a_repeat_of_the_study_give_the_same_numbers(finished, tmp_path):
    other = project_in(tmp_path, config=None)
    (tmp_path / "study.yaml").write_bytes(finished.read("results/study.yaml"))
    arguments = "study.yaml", "--set", "seeds_per_job=2", SUMMARY
    other.seemax("run", *arguments, "--cores=1")
    assert other.read(SUMMARY) == finished.read(SUMMARY)


def test_an_edit_to_links_solves_again_on_the_same_parts(finished, tmp_path):
    project = finished.copy_into(tmp_path)
    assert not project.unsolved()
    (project.folder / "links.py").write_text(LINKS.replace("0.5", "5.0"))
    written = project.run(SUMMARY)
    assert len(solved(written)) == 8 and not drew_channels(written)
    before, after = (float(one.summary()[0]["see_mean"]) for one in (finished, project))
    assert after < 0.8 * before


def test_an_exception_in_links_shows_the_users_own_traceback(tmp_path):
    project = project_in(tmp_path, study(schemes=["joint"]))
    (tmp_path / "links.py").write_text(
        LINKS.replace("    gain", "    assert min(design) > 1\n    gain", 1)
    )
    process = project.start("run", "--cores=2")
    output = process.communicate()[0]
    assert process.returncode != 0 and "assert min(design) > 1" in output
    assert "probing.py" not in output


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"kind": "optimality", "schemes": ["mine"]}, "holds for the default design alone"),
        ({"kind": "convergence", "schemes": ["joint"]}, "the search for a design keeps none"),
        ({"set": {"ed_csi_error": 0.1}}, "give an estimate known_NAME"),
    ],
)
def test_what_would_mislead_is_refused_before_any_job(tmp_path, changes, words):
    with pytest.raises(InputError, match=words):
        project_in(tmp_path, study(**changes)).unsolved()


def test_a_scheme_that_ignores_the_setting_gets_a_warning(tmp_path):
    project = project_in(tmp_path, study(set={"design": "search"}))
    assert "keeps the default design" in project.seemax("run", "--dry-run")


def test_a_users_option_and_measure_named_design_keep_working(tmp_path):
    config = {
        "realisations": 2,
        "methods": {"mine": "mine.py:allocate"},
        "measures": {"design": "mine.py:watts"},
        "experiments": {
            "a": {"sweep": {"design": [0.1, 0.2]}, "schemes": ["mine"], "plot": "design"},
        },
    }
    project = Project(tmp_path, config)
    (tmp_path / "mine.py").write_text(
        "def allocate(task, design=0): return {'p_s': [design] * 8}\n"
        "def watts(trial): return trial.result.p_s.sum()\n"
    )
    project.run()
    assert [float(row["design_mean"]) for row in project.summary()] == pytest.approx([0.8, 1.6])

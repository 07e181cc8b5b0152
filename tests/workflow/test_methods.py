"""Users' methods in the pipeline."""

import tarfile

import numpy as np
import pandas as pd
import pytest

import seemax

import oracle
from project import SUMMARY, Project, small, solved

MINE = """
import numpy as np

def allocate(task, share):
    with open("ran.txt", "a") as file:
        file.write("x")
    scale = float(open("scale.txt").read())
    return {"p_s": scale * share * task.rng.uniform(size=task.subcarriers) / task.subcarriers}
"""
METHODS = {
    "mine": {"function": "mine.py:allocate", "options": {"share": 0.5}, "files": ["scale.txt"]},
    "other": {"function": "other.py:allocate"},
    "renamed": {"scheme": "equal", "label": "Mine too"},
}


def config(share=0.5, **changes):
    methods = METHODS | {"mine": METHODS["mine"] | {"options": {"share": share}}}
    return small(methods=methods, experiments={"a": {"schemes": [*METHODS, "equal"]}}) | changes


@pytest.fixture
def project(tmp_path):
    (tmp_path / "mine.py").write_text("open('ran.txt', 'a').close()" + MINE)
    (tmp_path / "other.py").write_text("def allocate(task): return {}")
    (tmp_path / "scale.txt").write_text("1")
    return Project(tmp_path, config())


def test_an_edit_solves_that_method_again_and_no_other(project):
    project.run("--dry-run")
    assert not (project.folder / "ran.txt").exists()
    assert solved(project.run(SUMMARY)) == ["equal", "mine", "other"]
    (project.folder / "mine.py").touch()
    assert not solved(project.run(SUMMARY))
    for edit in (
        lambda: (project.folder / "mine.py").write_text(MINE.replace("scale *", "2 * scale *")),
        lambda: (project.folder / "scale.txt").write_text("2"),
        lambda: project.configure(config(share=1)),
    ):
        before = float(project.summary()[0]["cbs_power_w_mean"])
        edit()
        assert solved(project.run(SUMMARY)) == ["mine"]
        assert float(project.summary()[0]["cbs_power_w_mean"]) == pytest.approx(2 * before)
    summary = project.read(SUMMARY)
    project.run(SUMMARY, "--cores=1", "--set", "seeds_per_job=3")
    assert project.read(SUMMARY) == summary
    assert len(project.seemax("prune").splitlines()) > 3


def test_an_exception_stops_the_run_and_stores_nothing(project):
    (project.folder / "other.py").write_text(
        "def allocate(task):\n    return {} if 1 / (task.realisation - 2) else 0"
    )
    process = project.start("run", SUMMARY)
    output = process.communicate()[0]
    assert process.returncode == 1
    assert all(word in output for word in ('other.py", line 2', "ZeroDivision", "realisation 2"))
    assert output.count('File "') == 1
    assert "other" not in solved(project.files())


def test_draw_solve_and_load_agree_with_the_pipeline(project):
    scenario = {
        "seed": 3,
        "rice_k": 2,
        "delay_spread_ns": 30,
        "ed_csi_error": 0.2,
        "distance_m": 450,
    }
    experiment = {"sweep": {"share": [0.2, 1]}, "schemes": ["mine", "scsi_seem", "icsi_seem"]}
    project.configure(config(experiments={"a": experiment}, seeds_per_job=3, **scenario))
    project.run(SUMMARY)
    table = seemax.load("a", folder=project.folder)
    assert len(table) == 3 * 2 * 4
    assert list(table.share[:8]) == [0.2] * 4 + [1] * 4
    channels = seemax.draw(realisations=4, **scenario)
    for scheme in ("scsi_seem", "icsi_seem"):
        rows = table[(table.scheme == scheme) & (table.value == 1)]
        results = seemax.solve(channels, scheme, **scenario)
        assert list(rows.see_realised) == [result.see_realised for result in results]
        assert np.array_equal(np.stack(rows.v_s), [result.v_s for result in results])
        [last] = seemax.solve(rows.channel_file.iloc[3], scheme, distance_m=450, ed_csi_error=0.2)
        assert last.see_realised == rows.see_realised.iloc[3]


def test_what_weakens_a_curve_is_said_once_and_again_from_the_cache(project):
    np.savez(project.folder / "h.npz", **oracle.draw(0, count=4, distance_m=100))
    experiments = {
        "a": {"set": {"pu_min_rate": 5}, "schemes": ["icsi_seem", "mine"]},
        "b": {"set": {"cbs_antennas": 2}, "sweep": {"seed": [1, 2]}, "schemes": ["equal"]},
        "c": {"channels": "h.npz", "schemes": ["scsi_seem"]},
    }
    project.configure(config(experiments=experiments, seeds_per_job=2))
    for _ in range(2):
        project.run()
        output = " ".join(project.output.split())
        for words in (
            "4 of 4 results have no feasible",
            "floor_broken",
            "no artificial",
            "ed_mean_gain",
        ):
            assert output.count(words) == 1, output
    assert "Nothing to be done" in output

    project.run("--archive", "all.tar.gz")
    with tarfile.open(project.folder / "all.tar.gz") as archive:
        assert {"h.npz", "mine.py", "scale.txt"} <= set(archive.getnames())


def test_a_neighbour_is_followed_and_files_may_be_many(tmp_path):
    code = "import numpy, utils\ndef f(task): return {'p_s': [utils.W, numpy.random.rand()] * 4}"
    (tmp_path / "mine.py").write_text(code)
    (tmp_path / "data").mkdir()
    for k in range(4000):
        (tmp_path / f"data/a rather long name for file number {k}.txt").touch()
    methods = {"mine": {"function": "mine.py:f", "files": "data"}}
    project = Project(tmp_path, small(methods=methods, experiments={"a": {"schemes": "mine"}}))
    for watts in (0.1, 0.2):
        (tmp_path / "utils.py").write_text(f"W = {watts}")
        assert solved(project.run(SUMMARY)) == ["mine"]
        assert seemax.load("a", folder=tmp_path).p_s[0][0] == watts
        assert "global random state" in project.output


def test_an_experiment_uses_a_files_estimates(tmp_path):
    scenario = {"realisations": 4, "ed_csi_error": 0.3}
    np.savez(tmp_path / "h.npz", **seemax.draw(**scenario))
    experiments = {"drawn": {"set": scenario}, "file": {"channels": "h.npz"}}
    experiments["exact"] = {"channels": "h.npz", "set": {"ed_csi_error": 0}}
    experiments = {name: entry | {"schemes": "equal"} for name, entry in experiments.items()}
    project = Project(tmp_path, small(experiments=experiments))
    project.run(SUMMARY)
    drawn, exact, file = project.summary()
    assert drawn["see_mean"] == file["see_mean"] != exact["see_mean"] == exact["see_realised_mean"]


def test_a_wider_model_with_a_target_and_an_option_of_the_same_name(tmp_path):
    (tmp_path / "mine.py").write_text(
        "def f(task, target_rate=1): return {'p_s': [target_rate] * 8}"
    )
    experiments = {
        "a": {"set": {"eavesdroppers": 2}, "sweep": {"seed": [1, 2]}, "schemes": "icsi_seem"},
        "b": {"sweep": {"target_rate": [0.5]}, "schemes": "mine"},
    }
    project = Project(tmp_path, small(methods={"mine": "mine.py:f"}, experiments=experiments))
    project.run(SUMMARY)
    assert " ".join(project.output.split()).count("run on the global engine") == 1
    assert [row["engine"] for row in project.summary()] == ["global", "global", "none"]
    own = seemax.load("b", folder=tmp_path)
    assert (own.target_rate[0], own.setting_target_rate[0], own.cbs_power_w[0]) == (0.5, 0, 4)
    target = np.sort(seemax.load("a", folder=tmp_path).secrecy_rate_realised[:4])[2]
    assert not solved(project.run(SUMMARY, "--set", f"target_rate={target}"))
    assert project.summary()[0]["outage"] == "0.5"  # The third rate meets the target.


def test_a_channel_model_is_swept_and_solved_again_as_a_method_is(tmp_path):
    links = "{k: 1e-7 * x * scene.rng.random() * h for k, h in scene.fading.items()}"
    model = f"def draw(scene, x=1): return {links}"
    (tmp_path / "model.py").write_text(model)
    experiment = {
        "channels": {"function": "model.py:draw"},
        "sweep": {"x": [1, 2]},
        "set": {"rice_k": 1},
    }
    experiments = {"a": experiment | {"schemes": ["equal", "scsi_seem"]}, "b": {"schemes": "eem"}}
    project = Project(tmp_path, small(experiments=experiments, seeds_per_job=3))
    project.run(SUMMARY)
    assert "no effect" not in project.output
    assert "Return mean_gain_pe" in " ".join(project.output.split())
    rows = seemax.load("a", folder=tmp_path).query("scheme == 'equal' and x == 2")
    channels = seemax.draw(f"{tmp_path}/model.py:draw", options={"x": 2}, realisations=4, rice_k=1)
    assert list(rows.see) == [result.see for result in seemax.solve(channels, "equal")]
    assert not solved(project.run(SUMMARY, "--set", "gap=0.1"))
    (tmp_path / "model.py").write_text(model.replace("1e-7", "2e-7"))
    assert set(solved(project.run(SUMMARY))) == {"equal", "scsi_seem"}


def test_history_time_formats_and_the_pages_of_two_studies(tmp_path):
    (tmp_path / "mine.py").write_text(
        "import time\n"
        "def f(task):\n"
        "    time.sleep(1 if task.realisation == 0 else 0.01)\n"
        "    steps = [{'p_s': [k / 4] * 8} for k in range(3)]\n"
        "    return steps[-1] | {'history': [task.see(step) for step in steps]}\n"
    )
    methods = "realisations: 4\nmethods: {mine: mine.py:f}\nexperiments:\n"
    (tmp_path / "one.yaml").write_text(
        f"{methods}  zeta: {{schemes: mine, plot: seconds, formats: [eps]}}\n"
        "  alpha: {kind: convergence, schemes: mine}\n"
    )
    (tmp_path / "two.yaml").write_text(f"{methods}  other: {{schemes: mine}}\n")
    project = Project(tmp_path)
    assert "figures/zeta.eps" in project.run("one.yaml")
    assert "own report" not in project.output
    history, times = (pd.read_csv(tmp_path / f"figures/{name}.csv") for name in ("alpha", "zeta"))
    stored = seemax.load("zeta", folder=tmp_path)
    assert list(history.mine[[0, 2]]) == pytest.approx([0, stored.see.mean()])
    assert times.mine[0] == pytest.approx(stored.seconds[1:].mean())
    assert b"seconds" not in project.read(SUMMARY)
    first = project.read("results/tables.html")
    assert first.index(b"<h3>zeta") < first.index(b"<h3>alpha")
    assert "figures/other.svg" in project.run("two.yaml", "all", "figures/other.svg")
    assert project.read("results/pages/one.html") == first != project.read("results/tables.html")

import html
import os
import shutil
import subprocess
import sys

import numpy as np
import pytest
import yaml

import seemax

import oracle
from project import ROOT, SUMMARY, Project, small, solved


def snakemake(folder, *arguments):
    command = [sys.executable, "-m", "snakemake", "--cores=2", *map(str, arguments)]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "Traceback" not in done.stderr
    return done.stdout + done.stderr


def test_snakemakes_linter_has_no_objection(tmp_path):
    assert "good condition" in snakemake(tmp_path, "--lint", "-s", ROOT / "Snakefile")


def test_a_study_runs_alone_and_its_words_stay_text(tmp_path):
    name = '../$(touch hacked) `x` {a} "b", é\'s'
    label = r"50% $\nope{$ <script>alert(1)</script> *a `b`_ {{ 1 }}"
    experiments = {name: {"schemes": ["equal"], "label": label}, "fig3": {"schemes": ["equal"]}}
    text = yaml.safe_dump(small(experiments=experiments), allow_unicode=True)
    project = Project(tmp_path / "a folder")
    (project.folder / "mine.yaml").write_text(text, encoding="utf-16")
    written = project.run("--configfile", "mine.yaml")
    assert {path for path in written if path.endswith(".png")} == {
        "figures/touch_hacked_x_a_b_é_s.png",
        "figures/mine/fig3.png",
    }
    assert "results/claims.md" not in written
    assert [row["experiment"] for row in project.summary()] == [name, "fig3"]
    assert html.escape(label).encode() in project.read("results/tables.html")
    project.run("--report", "report.html", "--configfile", "mine.yaml")
    assert b"<script>alert" not in project.read("report.html")
    assert not list(tmp_path.rglob("hacked"))


def test_an_experiment_on_a_channel_file_follows_its_edits(tmp_path):
    experiment = {"channels": "my channels.npz", "schemes": ["icsi_seem"]}
    project = Project(tmp_path, small(experiments={"a": experiment}))
    for seed in (1, 2):
        channels = oracle.draw(seed, count=5, i=3)
        del channels["w"]
        np.savez(tmp_path / "my channels.npz", **channels)
        assert solved(project.run(SUMMARY)) == ["icsi_seem"] * 2
        expected = np.mean([result.see for result in seemax.solve(channels)])
        assert float(project.summary()[0]["see_mean"]) == pytest.approx(expected, rel=1e-10)
    (tmp_path / "my channels.npz").touch()
    assert project.run(SUMMARY) == set()


def test_a_bad_config_stops_before_any_job(tmp_path):
    project = Project(tmp_path)
    assert project.run("--config", "cbs_power_dmb=35", succeeds=False) == set()
    assert "'cbs_power_dmb'. Did you mean 'cbs_power_dbm'?" in project.output


def test_another_workflow_can_use_it_as_a_module(tmp_path):
    """Its jobs come from one server, and the enclosing workflow's own rule runs as usual."""
    (tmp_path / "mine.py").write_text(
        "import os\n"
        "def allocate(task, w):\n"
        "    print(os.getppid(), file=open('servers.txt', 'a'))\n"
        "    return {'p_s': [w] * 8}\n"
    )
    config = small(methods={"mine": {"function": "mine.py:allocate", "options": {"w": 0.1}}})
    config["experiments"]["a"]["schemes"].append("mine")
    config["seeds_per_job"] = 2
    (tmp_path / "Snakefile").write_text(
        "from seemax import SNAKEFILE\n"
        "module see:\n"
        "    snakefile: SNAKEFILE\n"
        f"    config: {config}\n"
        "    prefix: 'inner'\n"
        "use rule * from see as see_*\n"
        "import os\n"
        "FIRST = os.environ.setdefault('FIRST_SNAKEMAKE', str(os.getpid()))\n"
        "rule own:\n"
        "    run: assert FIRST != str(os.getpid())\n"
    )
    snakemake(tmp_path, "see_all", "own")
    assert len(set((tmp_path / "servers.txt").read_text().split())) == 1
    inner = Project(tmp_path / "inner")
    assert {"figures/a.png", "results/study.yaml"} <= set(inner.files())
    assert len(inner.summary()) == 3
    assert seemax.load("a", folder=inner.folder).cbs_power_w.iloc[-1] == pytest.approx(0.8)
    shutil.rmtree(inner.folder / "results/channels")
    assert "Nothing to be done" in snakemake(tmp_path, "see_all")


def test_a_wheel_runs_anywhere_without_activation(tmp_path):
    """The wheel goes into its own environment, which borrows only the dependencies."""
    pip, environment = [sys.executable, "-m", "pip", "--quiet"], tmp_path / "an env"
    offline = ["--no-deps", "--no-index"]
    subprocess.run(
        [*pip, "wheel", *offline, "--no-build-isolation", "-w", tmp_path, ROOT], check=True
    )
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", environment], check=True)
    python = ["--python", environment / "bin/python"]
    subprocess.run([*pip, *python, "install", *offline, *tmp_path.glob("*.whl")], check=True)
    [packages] = environment.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(str(next(p for p in sys.path if "site-packages" in p)))

    project = Project(tmp_path / "my study")

    def installed(*arguments):
        bare = {"PATH": os.defpath, "HOME": str(tmp_path)}
        command = [environment / "bin/seemax", *arguments]
        return subprocess.run(
            command, cwd=project.folder, env=bare, capture_output=True, check=True
        )

    quick = installed("run", "config/quick.yaml", "figures/quick/fig5.pdf", "--cores", "2")
    assert str(ROOT).encode() not in quick.stderr
    assert "figures/quick/fig5.pdf" in project.files()
    installed("run", "config/beyond.yaml", "--dry-run")
    installed("prune", "--configfile", "config/beyond.yaml", "examples/geometry.yaml")
    schema = installed("settings").stdout.decode().split("$schema=")[1].strip()
    assert schema == (packages / "seemax/bundled/workflow/schemas/config.schema.yaml").as_uri()

    installed("init")
    assert project.read("config/config.yaml") == (ROOT / "config/config.yaml").read_bytes()
    installed("init", "geometry")
    own = {"a": {"channels": "geometry.py:draw", "schemes": ["water"]}}
    project.configure(small(methods={"water": "water_filling.py:allocate"}, experiments=own))
    installed("run", SUMMARY)
    assert float(project.summary()[0]["see_mean"]) > 0
    assert installed("--version").stdout.split() == [b"seemax", seemax.__version__.encode()]

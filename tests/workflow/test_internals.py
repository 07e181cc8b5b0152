"""What seemax assumes about Snakemake and the schedulers."""

import contextlib
import json
import os
import pty
import re
import subprocess
import sys
import termios

import pytest

from seemax.experiment.source import engine_digest

from project import ROOT, SUMMARY, Project, small

PROBE = """
import json
from seemax.pipeline import internals as i
files, values = i.typed_config(workflow)
print(json.dumps([i.is_module(workflow), i.module_prefixer(workflow)("a"),
                  [f.name for f in files], dict(values)]))
"""
# The rerun triggers are known only once the jobs are planned.
RULE = (
    "rule all:\n    input: lambda _: print(json.dumps([i.reruns_by_age_alone(workflow)])) or []\n"
)


def test_each_inner_attribute_still_says_what_we_read_from_it(tmp_path):
    (tmp_path / "inner.smk").write_text(PROBE)
    module = "module m:\n    snakefile: 'inner.smk'\n    prefix: 'p'\nuse rule * from m\n"
    (tmp_path / "Snakefile").write_text(f"{PROBE}\n{module}{RULE}")
    (tmp_path / "c.yaml").write_text("a: 1")
    for triggers in (["mtime"], ["mtime", "input"]):
        options = ["--configfile", "c.yaml", "--config", "key=x", "--rerun-triggers", *triggers]
        command = [sys.executable, "-m", "snakemake", "all", "-nq", *options]
        printed = subprocess.check_output(command, cwd=tmp_path, text=True).splitlines()
        common = [["c.yaml"], {"key": "x"}]
        seen = [json.loads(line) for line in printed if line.startswith("[")]
        assert seen[:3] == [[False, "a", *common], [True, "p/a", *common], [triggers == ["mtime"]]]


def test_a_terminal_gets_a_bar_and_full_output_is_one_option_away(tmp_path):
    project, (reader, terminal) = Project(tmp_path, small()), pty.openpty()
    termios.tcsetwinsize(terminal, (24, 100))
    process = project.start("run", SUMMARY, stdout=terminal, stderr=terminal)
    os.close(terminal)
    shown = b""
    with contextlib.suppress(OSError):
        while chunk := os.read(reader, 4096):
            shown += chunk
    assert process.wait() == 0
    assert re.search(r"\r *\d+%\|.*\| \d of 4 jobs, [\d:]+ gone", shown.decode())
    assert b"left" not in shown  # Four jobs give no estimate.
    assert b"profile" not in shown
    assert b"wildcards" not in shown
    project.run(SUMMARY, "--full-output", "--set", "seed=1")
    assert "wildcards" in project.output
    assert "workflow specific profile" in project.output


def test_the_generic_profile_asks_for_the_cores_that_a_group_uses(tmp_path):
    """A stand-in for qsub records its arguments, and runs the job within SGE's memory limit."""
    (tmp_path / "qsub").write_text(
        "#!/bin/bash\n"
        'echo "$@" >> asked.txt\n'
        '[[ "$*" =~ h_vmem=([0-9]+)M ]] && ulimit -v $((BASH_REMATCH[1] * 1024 / 2))\n'
        'bash "${@: -1}" >/dev/null 2>&1; echo 1\n'
    )
    (tmp_path / "qsub").chmod(0o755)
    experiment = {"sweep": {"seed": list(range(8))}, "schemes": ["icsi_seem"]}
    config = small(realisations=1, experiments={"a": experiment})
    project = Project(tmp_path, config, PATH=f"{tmp_path}:{os.environ['PATH']}")
    generic = "run", SUMMARY, "--profile", "cluster-generic", "--seconds-between-status-checks=1"
    project.seemax(*generic, "--cores", "8")
    asked = re.findall(r"ncpus=(\d+):.*walltime=00:(\d+)", project.read("asked.txt").decode())
    assert sum(int(cpus) * int(minutes) for cpus, minutes in asked) == 8 * 6

    project.configure(small(realisations=1))
    sge = re.search(r"\| SGE \| `(.*?)`", (ROOT / "docs/cluster.md").read_text())[1]
    project.seemax(
        *generic,
        "--cluster-generic-submit-cmd",
        sge,
        "--retries=0",
        "--set",
        "gap=0.01",
        "--set",
        "engine=global",
    )
    assert {row["n_optimal"] for row in project.summary()} == {
        "1",
        "0",
    }  # `equal` optimises nothing.


@pytest.mark.parametrize(
    ("typed", "solve_mb", "measure_mb"),
    [
        ("solve:mem_mb=9000 measure:mem=8GB", 10_500, 9500),
        ("solve:mem_mb=4000*attempt measure:vmem_mb=123", 5500, 123),
    ],
)
def test_sges_virtual_memory_follows_the_memory_that_is_set(tmp_path, typed, solve_mb, measure_mb):
    (tmp_path / "m.py").write_text("def f(trial): return 1")
    project = Project(tmp_path, small(measures={"m": "m.py:f"}))
    planned = project.seemax("run", SUMMARY, "--dry-run", "--set-resources", *typed.split())
    asked = dict(re.findall(r"rule (solve|measure):.*?vmem_mb=(\d+)", planned, re.DOTALL))
    assert asked == {"solve": str(solve_mb), "measure": str(measure_mb)}


def test_a_run_says_what_it_compiles_and_only_if_it_does(tmp_path):
    """A stand-in for the engine keeps this quick."""
    (tmp_path / "sitecustomize.py").write_text(
        "import sys\n"
        "def stand_in(instance, pool, node, best, stop): return 0\n"
        "if 'seemax.pipeline.jobs.server' in sys.orig_argv:\n"
        "    from seemax.engines.certified import compiled\n"
        "    compiled.bound_node = stand_in\n"
    )
    marker = f"results/records/compiled-global-{engine_digest('global')}"
    cache = {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "PYTHONPATH": str(tmp_path)}
    for folder, times in (("first", 1), ("second", 0)):
        output = Project(tmp_path / folder, small(), **cache).seemax("run", marker)
        assert output.count("Compiling the global engine") == times

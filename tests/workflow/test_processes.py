"""What users' functions find in a job's process."""

import pytest

import seemax

from project import SUMMARY, Project, small

STARTS_PROCESSES = """
import multiprocessing, joblib
from concurrent.futures import ProcessPoolExecutor

def half(value): return value / 2

def allocate(task, how):
    if how == "joblib":
        return {"p_s": joblib.Parallel(2)(joblib.delayed(half)(1) for _ in range(8))}
    if how == "left open":
        return {"p_s": list(ProcessPoolExecutor(1).map(half, [1] * 8))}
    multiprocessing.set_start_method(how, force=True)
    with multiprocessing.Pool(1) as pool:
        return {"p_s": pool.map(half, [1] * 8)}
"""
USES_JAX = """
import jax

def allocate(task):
    task.optimise()
    return {"p_s": jax.jit(jax.grad(lambda p: (p**2).sum() / 4))(jax.numpy.ones(8))}
"""


def powers_w(folder, code, **experiment):
    (folder / "mine.py").write_text(code)
    experiments = {"a": experiment | {"schemes": "mine"}}
    config = small(realisations=1, methods={"mine": "mine.py:allocate"}, experiments=experiments)
    project = Project(folder, config)
    project.run(SUMMARY)
    assert "Warning" not in project.output
    return list(seemax.load("a", folder=folder).cbs_power_w)


def test_a_method_may_start_processes(tmp_path):
    ways = ["fork", "spawn", "forkserver", "joblib", "left open"]
    assert powers_w(tmp_path, STARTS_PROCESSES, curves={"how": ways}) == [4] * len(ways)


def test_a_method_may_use_jax_beside_the_compiled_engine(tmp_path):
    pytest.importorskip("jax")
    assert powers_w(tmp_path, USES_JAX) == [4]

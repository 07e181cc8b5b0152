"""A user's code must behave as it does outside seemax."""

import random
import subprocess
import sys
import textwrap
from pathlib import Path

import joblib
import numpy as np
import pytest

import seemax
from seemax.cli import main
from seemax.user_code.finding import find_function, parameters

import oracle
from made_up import Tensor

NEAR = str(oracle.DATA / "near.npz")
CHANNELS = oracle.draw(0, count=4)

pytestmark = pytest.mark.usefixtures("scratch_folder")


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(textwrap.dedent(text))


def watts(scheme, **keywords):
    return {result.p_s[0] for result in seemax.solve(CHANNELS, scheme, **keywords)}


def python(*arguments):
    command = [sys.executable, *arguments]
    return subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)


@pytest.mark.parametrize("cores", ["1", "2"])
@pytest.mark.parametrize(
    "call",
    [
        "multiprocessing.Pool(1).map(half, [1] * 8)",
        "multiprocessing.get_context('spawn').Pool(1).map(half, [1] * 8)",
        "joblib.Parallel(2)(joblib.delayed(half)(1) for _ in range(8))",
    ],
)
def test_a_method_may_start_processes(call, cores):
    code = f"""
        import multiprocessing, joblib
        def half(value): return value / 2
        def f(task): return {{"p_s": {call}}}
    """
    write({"sub/mine.py": code})
    options = ["--scheme=sub/mine.py:f", "--set=realisations=2", "--cores", cores, "-o=a.npz"]
    done = python("-m", "seemax", "solve", NEAR, *options)
    assert done.returncode == 0, done.stderr
    assert np.all(np.load("a.npz")["p_s"] == 0.5)


def test_numbas_cache_serves_the_file_inside_and_outside_seemax():
    code = """
        import numba, numpy as np
        @numba.njit(cache=True)
        def ones(count): return np.ones(count)
        def f(task): return {"p_s": ones(task.subcarriers)}
    """
    write({"mine.py": code})
    assert watts("mine.py:f") == {1}
    done = python("-c", "from mine import ones; ones(8); print(len(ones.stats.cache_hits))")
    assert done.stdout == "1\n", done.stderr


def test_each_method_gets_its_own_neighbours_and_the_caller_keeps_its_own(monkeypatch):
    code = """
        import utils
        def f(task):
            from parts.more import SCALE
            return {"p_s": [utils.WATTS * SCALE] * 8}
    """
    for folder, value in (("a", 0.5), ("b", 0.25), ("own", 0)):
        files = {
            "mine.py": code,
            "utils.py": f"WATTS = {value}",
            "parts/more.py": f"SCALE = {value}",
        }
        write({f"{folder}/{name}": text for name, text in files.items()})
    monkeypatch.syspath_prepend("own")
    import utils

    path = list(sys.path)
    assert [watts(f"{folder}/mine.py:f") for folder in "aba"] == [{0.25}, {0.0625}, {0.25}]
    write({"a/utils.py": "WATTS = 1.5"})  # The same length, and perhaps the same second.
    assert watts("a/mine.py:f") == {0.75}
    assert (sys.modules.pop("utils"), sys.path) == (utils, path)
    assert "mine" not in sys.modules


def test_neighbours_stay_apart_in_an_added_folder_and_in_joblibs_workers():
    code = """
        import joblib, os, sys
        sys.path.insert(0, os.path.dirname(__file__) + "/lib")
        import helpers
        def f(task):
            return {"p_s": joblib.Parallel(2)(joblib.delayed(helpers.watts)() for _ in range(8))}
    """
    for folder, value in (("a", 0.5), ("b", 0.25)):
        write(
            {
                f"{folder}/select.py": code,
                f"{folder}/lib/helpers.py": f"def watts(): return {value}",
            }
        )
    assert find_function("a/select.py:f").reads == ("a/lib/helpers.py",)
    solve = "[print(seemax.solve(h, f'{k}/select.py:f')[0].p_s[0]) for k in 'aba']"
    done = python("-c", f"import seemax; h = seemax.draw(realisations=1); {solve}")
    assert done.stdout.split() == ["0.5", "0.25", "0.5"], done.stderr


def test_a_method_may_pickle_its_own_class_when_python_ends():
    code = """
        import atexit, pathlib, pickle
        class Entry: pass
        atexit.register(lambda: pathlib.Path("log").write_bytes(pickle.dumps(Entry())))
        def f(task): return {}
    """
    write({"mine.py": code})
    python("-m", "seemax", "solve", NEAR, "--scheme=mine.py:f")
    assert b"Entry" in Path("log").read_bytes()


def test_a_file_with_a_librarys_name_does_not_replace_it():
    write(
        {"random.py": "import random\ndef f(task): return {'p_s': [random.Random(1).random()] * 8}"}
    )
    assert watts("random.py:f") == {random.Random(1).random()}
    assert sys.modules["random"] is random


def test_local_imports_are_followed_without_running_them():
    followed = {
        "utils.py": "raise SystemExit\nimport deeper",
        "deeper.py": "import utils",
        "late.py": "not Python at all",
        "named.py": "",
        "pack/__init__.py": "from . import inner",
        "pack/inner.py": "from .sub.leaf import x",
        "pack/sub/leaf.py": "",
    }
    code = """
        import importlib, json, utils
        from pack import *
        importlib.import_module("named")
        def f(task): import late
    """
    write(followed | {"mine.py": code, "unused.py": "", "json.py": ""})
    assert set(find_function("mine.py:f").reads) == set(followed)


def test_the_users_own_joblib_pool_survives():
    with joblib.Parallel(2) as parallel:
        assert parallel(joblib.delayed(abs)(-k) for k in range(2)) == [0, 1]
        assert watts(lambda task: {"p_s": np.ones(8)}, cores=2) == {1}
        assert parallel(joblib.delayed(abs)(-k) for k in range(2)) == [0, 1]


LOUD = """
    log = open("log.txt", "a")
    def f(task, fails_at=None):
        print("printed", task.realisation)
        log.write(f"{task.realisation}\\n")
        assert task.realisation != fails_at
        return {}
"""


def test_prints_and_open_files_survive_several_cores(capsys):
    write({"mine.py": LOUD})
    seemax.solve(CHANNELS, "mine.py:f", cores=2)
    assert capsys.readouterr().out.split()[1::2] == list("0123")
    assert sorted(Path("log.txt").read_text().split()) == list("0123")


@pytest.mark.parametrize("cores", ["1", "2"])
def test_they_survive_an_exception_too(cores):
    write({"mine.py": LOUD})
    done = python(
        "-m", "seemax", "solve", NEAR, "--scheme=mine.py:f", "--option=fails_at=1", "--cores", cores
    )
    assert "printed 1" in done.stderr
    assert "1" in Path("log.txt").read_text().split()


def test_a_killed_worker_is_named(capsys):
    write({"mine.py": "import os\ndef f(task): os.kill(os.getpid(), 9)"})
    assert main(["solve", NEAR, "--scheme=mine.py:f", "--cores=2"]) == 1
    assert "killed, probably for lack of memory" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("body", "warns"),
    [
        ("value = np.random.rand()", True),
        ("value = random.random()", True),
        ("value = RNG.random()", True),
        ("value = helper.RNG.random()", True),
        ("value = np.random.default_rng().random()", True),
        ("value = KEPT[0].random()", True),
        ("import numba; value = numba.njit(lambda: np.random.rand())()", True),
        ("value = next(FOUR)", True),
        ("value = task.rng.random()", False),
        ("value = 1 + 1e-12 * random.random()", False),
        ("np.random.seed(task.realisation); value = np.random.rand()", False),
        ("np.random.rand(); value = 1", False),
    ],
)
def test_global_random_state_gets_one_warning_if_it_matters(body, warns, caplog):
    code = f"""
        import helper, random, numpy as np
        RNG, KEPT, FOUR = np.random.default_rng(0), [random.Random(1)], iter([1, 1, 1, 1])
        def f(task):
            {body}
            return {{"p_s": [value] * 8}}
    """
    write({"mine.py": code, "helper.py": "import numpy\nRNG = numpy.random.default_rng(1)"})
    watts("mine.py:f")
    assert caplog.text.count("global random state") == warns


@pytest.mark.parametrize(("answer", "count"), [({"p_s": [1] * 8}, 5), ({}, 4)])
def test_that_check_repeats_one_call_that_sent_something(answer, count):
    calls = []
    watts(lambda task: calls.append(task) or answer)
    assert len(calls) == count


def test_a_random_phase_is_no_other_answer(caplog):
    watts(lambda task: {"w_s": 1j ** np.random.rand() * task.beams["v_s"]})
    assert not caplog.text
    watts(lambda task: {"w_s": 1j ** np.random.rand(4) * task.beams["v_s"]})
    assert "global random state" in caplog.text


def test_a_tensor_among_the_options_is_each_calls_own():
    def halving(task, start):
        start.values /= 2
        return {"p_s": start}

    assert watts(halving, options={"start": Tensor(np.ones(8))}) == {0.5}


def test_that_check_changes_no_number():
    np.random.seed(0)
    expected = set(np.random.rand(4))
    np.random.seed(0)
    assert watts(lambda task: {"p_s": [np.random.rand()] * 8}) == expected


@pytest.mark.parametrize("scheme", ["capacity_bound", "icsi_seem"])
def test_seconds_leaves_out_imports_and_compiling(scheme, monkeypatch, tmp_path):
    """The clock here counts the modules that are loaded, so any import would show."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    code = (
        "import sys, time, seemax; time.perf_counter = lambda: len(sys.modules);"
        f"print(sum(r.seconds for r in seemax.solve({NEAR!r}, {scheme!r}, realisations=1)))"
    )
    assert python("-c", code).stdout == "0.0\n"


def test_tex_in_a_docstring_gets_no_warning(recwarn):
    tex = '"""The rate is \\sum r."""\n'
    write({"mine.py": f"{tex}import helper\ndef f(task): return {{}}", "helper.py": tex})
    assert parameters(find_function("mine.py:f")) == ([], False)
    assert watts("mine.py:f") == {0}
    assert not recwarn.list


def test_seemaxs_own_example_stands_in_for_a_missing_file_with_a_warning():
    arguments = "-m", "seemax", "solve", NEAR, "--scheme=examples/water_filling.py:allocate"
    done = python(*arguments)
    assert (done.returncode, done.stderr.count("the file that comes with seemax")) == (0, 1)
    write({"examples/water_filling.py": "def allocate(task): return {}"})
    assert "comes with seemax" not in python(*arguments).stderr

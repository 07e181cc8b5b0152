import os
import subprocess
import sys

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import seemax
from seemax.bench import scoring
from seemax.engines.certified import tree


def blas_threads():
    """The most that any library may use. Some builds can only use one."""
    return max(pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas")


def printed_with_two_threads(code):
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "2"}
    return subprocess.check_output([sys.executable, "-c", code], env=environment, text=True).split()


@pytest.fixture
def two_threads():
    with threadpool_limits(2):
        yield


def test_the_first_bound_of_a_program_is_limited_though_it_loads_another_library():
    code = """
import sys, seemax, threadpoolctl
def watch(frame, event, _):
    if event == "call" and frame.f_code.co_name == "upper_bound":
        print(*{pool["num_threads"] for pool in threadpoolctl.threadpool_info()})
channels = seemax.draw(realisations=1, subcarriers=1)
seemax.solve(channels, "equal")
sys.setprofile(watch)
seemax.solve(channels, "capacity_bound")
print(*{pool["num_threads"] for pool in threadpoolctl.threadpool_info()})
"""
    assert printed_with_two_threads(code) == ["1", "2"]


@pytest.mark.parametrize("beams", [None, {}], ids=["a scheme", "own beams"])
def test_a_users_function_keeps_its_threads_and_seemax_uses_one(two_threads, monkeypatch, beams):
    seen = {}

    def watch(module, name):
        function = getattr(module, name)

        def watched(*arguments, **options):
            seen[name] = blas_threads()
            return function(*arguments, **options)

        monkeypatch.setattr(module, name, watched)

    def allocate(task):
        allocation = task.optimise(beams=beams)
        seen["allocate"] = blas_threads()
        return allocation

    watch(tree, "solve")
    watch(scoring, "_measure")
    seemax.solve(seemax.draw(realisations=1), allocate)
    assert seen == {"solve": 1, "allocate": 2, "_measure": 1}


def test_overlapping_solves_in_two_threads_give_the_threads_back():
    code = """
import numpy, threadpoolctl
from concurrent.futures import ThreadPoolExecutor
from seemax.engines.threads import one_blas_thread

first, second = one_blas_thread(), one_blas_thread()
with ThreadPoolExecutor(1) as other_thread:
    first.__enter__()
    other_thread.submit(second.__enter__).result()
    first.__exit__(None, None, None)
    other_thread.submit(second.__exit__, None, None, None).result()
print(*{pool["num_threads"] for pool in threadpoolctl.threadpool_info()})
"""
    assert printed_with_two_threads(code) == ["2"]

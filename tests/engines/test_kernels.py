import os
import subprocess
import sys

from project import heeding_permissions


def test_parallel_jobs_share_one_compilation_and_survive_its_damage(tmp_path):
    """A stand-in for the engine keeps this quick; the caching is the real one."""
    (tmp_path / "job.py").write_text(
        "from seemax.engines.certified import compiled\n"
        "def stand_in(instance, pool, node, best, stop):\n"
        "    return stop.gap\n"
        "compiled.bound_node = stand_in\n"
        "print(len(compiled.compiled_bound_node().stats.cache_hits))\n"
    )
    folder = tmp_path / "cache"

    def loads(jobs):
        environment = os.environ | {"NUMBA_CACHE_DIR": str(folder)}
        command = [sys.executable, tmp_path / "job.py"]
        running = [subprocess.Popen(command, env=environment, stdout=-1) for _ in range(jobs)]
        return [int(job.communicate()[0]) for job in running]

    assert 0 in loads(3)
    assert len(list(folder.iterdir())) == 1
    stamps = {path: path.stat().st_mtime_ns for path in folder.rglob("*")}
    assert loads(2) == [1, 1]
    assert stamps == {path: path.stat().st_mtime_ns for path in folder.rglob("*")}
    next(folder.rglob("*.nbc")).write_bytes(b"damaged")
    assert [loads(1), loads(1)] == [[0], [1]]
    closed = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "job.py/cache")}
    done = subprocess.run([sys.executable, tmp_path / "job.py"], env=closed, capture_output=True)
    assert b"cannot be written" in done.stderr


def test_a_cache_that_cannot_be_written_is_read_and_never_stale(tmp_path):
    """Numba itself would not see the edit, because it is in another file than the entry."""
    (tmp_path / "job.py").write_text(
        "import pathlib, inner\n"
        "from seemax.engines.kernels import compiled\n"
        "def entry(): return inner.value()\n"
        "ready = compiled('test', entry, (), [pathlib.Path(inner.__file__)])\n"
        "print(ready(), len(ready.stats.cache_hits))\n"
    )
    folder = tmp_path / "cache"

    def edit(value):
        code = f"import numba\n@numba.njit\ndef value(): return {value}"
        (tmp_path / "inner.py").write_text(code)

    def run():
        command = heeding_permissions([sys.executable, "-B", tmp_path / "job.py"])
        environment = os.environ | {"NUMBA_CACHE_DIR": str(folder)}
        done = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
        return done.stdout.split(), "cannot be written" in done.stderr

    edit(1)
    assert run() == (["1", "0"], False)
    next(folder.rglob("*.nbc")).unlink()
    assert run() == (["1", "0"], False)
    subprocess.run(["chmod", "-R", "a-w", folder], check=True)
    assert run() == (["1", "1"], False)

    index = next(folder.rglob("*.nbi"))
    index.chmod(0o644)
    index.write_bytes(b"damaged")
    assert run() == (["1", "0"], True)
    edit(2)
    assert run() == (["2", "0"], True)
    assert not list(tmp_path.glob("__pycache__/*.nb?"))

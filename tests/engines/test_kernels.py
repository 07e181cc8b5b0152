import os
import subprocess
import sys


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

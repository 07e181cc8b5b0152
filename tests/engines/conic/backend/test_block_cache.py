import numpy as np
import pytest

from seemax.engines.conic.backend import block_cache, compilation
from seemax.engines.conic.parameters import ProgramKind
from seemax.model.arrays import CU


def test_cached_cone_data_equal_cvxpys_and_survive_damage(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    shape = ProgramKind((CU,), (CU,), seeks_feasibility=False)
    load = block_cache.block_of.__wrapped__
    built = load(shape)
    [stored] = tmp_path.iterdir()
    with monkeypatch.context() as patched:
        patched.setattr(compilation, "compile_block", pytest.fail)
        assert all(map(np.array_equal, load(shape), built))
    stored.write_bytes(stored.read_bytes()[:500])
    assert all(map(np.array_equal, load(shape), built))

"""Where the engines keep what they compile. It is always safe to delete."""

import hashlib
import os
from pathlib import Path

import platformdirs


def cache_path(name: str, *key: str) -> Path:
    """A path that changes with everything in `key`."""
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("seemax")
    return Path(root) / f"{name}-{hashlib.sha256(repr(key).encode()).hexdigest()[:16]}"

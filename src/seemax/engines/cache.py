"""The folder where the engines keep what they compile. That folder is always safe to delete."""

import hashlib
import logging
import os
from functools import cache
from pathlib import Path

import platformdirs

_DIGEST_LENGTH = 16  # hexadecimal digits: short for a name, and too many for two keys to share


def cache_path(name: str, *key: str) -> Path:
    """A path that changes with everything in `key`."""
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("seemax")
    digest = hashlib.sha256(repr(key).encode()).hexdigest()
    return Path(root) / f"{name}-{digest[:_DIGEST_LENGTH]}"


@cache  # The warning is given only once.
def warn_of_lost_cache(folder: Path, cause: str | None) -> None:
    logging.getLogger("seemax").warning(
        f"The cache {folder} cannot be written ({cause}), so every run and every job compiles "
        "the engine again. Set NUMBA_CACHE_DIR to a folder that you can write to."
    )

"""Digests of the package's own code, which decide what an edit makes stale."""

from functools import cache

from seemax.packaged import PACKAGE
from seemax.user_code.digests import digest

# bench/, and every folder that it may import. Each engine has a folder of its own in engines/.
SOLVING_FOLDERS = ("model", "settings", "user_code", "engines", "storage", "methods", "bench")
_ENGINE_FOLDERS = {"conic": "engines/conic", "global": "engines/certified"}
# The folders inside these two count only where they are named.
_NOT_ENTERED = (".", "engines")


@cache
def code_digest(*folders: str) -> str:
    """A digest of the code in these folders, whatever its line endings."""
    patterns = [f"{folder}/*" if folder in _NOT_ENTERED else f"{folder}/**/*" for folder in folders]
    files = [path for pattern in patterns for path in sorted(PACKAGE.glob(pattern))]
    code_files = [path for path in files if path.suffix in (".py", ".css")]
    return digest([path.read_text(encoding="utf-8") for path in code_files])


def engine_digest(engine: str) -> str:
    return code_digest("model", "engines", _ENGINE_FOLDERS[engine])

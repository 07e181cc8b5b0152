"""Short digests of settings, files and the package's own code."""

import hashlib
import json
from functools import cache
from pathlib import Path

from seemax.study.locations import PACKAGE


def digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:12]


def file_digest(path: Path) -> str:
    """Of a file's bytes, or of a folder's .npy files."""
    if path.is_dir():
        return digest({file.name: file_digest(file) for file in path.glob("*.npy")})
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@cache
def code_digest(*patterns: str) -> str:
    """A digest of the package's files that match, whatever their line endings."""
    files = [path for pattern in patterns for path in sorted(PACKAGE.glob(pattern))]
    return digest([path.read_text(encoding="utf-8") for path in files])


def engine_digest(engine: str) -> str:
    folder = {"conic": "conic", "global": "certified"}[engine]
    return code_digest("engines/*.py", f"engines/{folder}/*.py")

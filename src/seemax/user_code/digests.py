"""Short digests of settings and files."""

import hashlib
import json
from pathlib import Path

_HEX_DIGITS = 12  # pipeline/prune.py knows a stored folder by a digest of this length.


def digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:_HEX_DIGITS]


def file_digest(path: Path) -> str:
    """A digest of a file's bytes, or of a folder's .npy files."""
    if path.is_dir():
        return digest({file.name: file_digest(file) for file in path.glob("*.npy")})
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()

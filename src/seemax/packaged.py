"""The files that come with seemax: its workflow, configs, cluster profiles and examples."""

from pathlib import Path

PACKAGE = Path(__file__).parent
# A wheel carries those files inside the package. A clone has them at its root.
BUNDLED = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parents[1]
SNAKEFILE = str(BUNDLED / "Snakefile")
SCHEMA = BUNDLED / "workflow/schemas/config.schema.yaml"
# A path that begins with one of these folders works from any working folder.
_REACHABLE = ("config", "examples")


def or_packaged(path: Path) -> Path:
    """The `path` itself, or seemax's own copy if a path such as config/quick.yaml is missing."""
    is_reachable = len(path.parts) > 1 and path.parts[0] in _REACHABLE
    if is_reachable and not path.exists() and (BUNDLED / path).exists():
        return BUNDLED / path
    return path

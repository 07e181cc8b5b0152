"""The modules beside a user's file, and which of them it imports. None of them is run."""

import ast
import os
import pkgutil
import site
import sys
import warnings
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.machinery import EXTENSION_SUFFIXES, PathFinder
from pathlib import Path

_IMPORTERS = ("import_module", "__import__")


@cache
def is_library(name: str) -> bool:
    """A library wins over a neighbour of its name, because seemax needs its libraries too."""
    if name in sys.stdlib_module_names or name == "seemax":
        return True
    spec = PathFinder.find_spec(name, [*site.getsitepackages(), site.getusersitepackages()])
    return spec is not None and spec.origin is not None


def module_names(folders: Iterable[Path]) -> set[str]:
    """The names of the modules and packages in these folders."""
    return {module.name for module in pkgutil.iter_modules(map(str, folders))}


def syntax_tree(path: Path) -> ast.Module:
    """Parse a file without warnings. Python would warn at each reading of a `\\sum` in a string."""
    with warnings.catch_warnings(action="ignore"):
        return ast.parse(path.read_bytes(), str(path))


def _parsed(path: Path) -> ast.Module:
    try:
        return syntax_tree(path)
    except (SyntaxError, ValueError):  # The user will hear of it if the file is really imported.
        return ast.Module([], [])


def _texts(nodes: Iterable[ast.AST]) -> list[str]:
    values = [node.value for node in nodes if isinstance(node, ast.Constant)]
    return [value for value in values if isinstance(value, str)]


def search_folders(path: Path) -> list[Path]:
    """The file's folder, and the folders that the file adds to `sys.path` by their names."""
    added = []
    for node in ast.walk(_parsed(path)):
        if isinstance(node, ast.Call) and ast.unparse(node.func).startswith("sys.path."):
            # A name may be joined to the file's own folder, as in `dirname(__file__) + "/lib"`.
            added += [path.parent / text.strip("/") for text in _texts(ast.walk(node))]
            # Python looks for a plain name, as in `sys.path.append("lib")`, in the working folder.
            added += [Path.cwd() / text for text in _texts(node.args) if not text.startswith("/")]
    return [path.parent, *(Path(os.path.normpath(folder)) for folder in added if folder.is_dir())]


def _imports(tree: ast.Module) -> Iterator[tuple[int, str]]:
    """Each import's number of leading dots, and its name. Those inside functions count too."""
    for node in ast.walk(tree):
        match node:
            case ast.Import(names=names):
                yield from ((0, alias.name) for alias in names)
            case ast.ImportFrom(module=module, names=names, level=level):
                yield from ((level, f"{module or ''}.{alias.name}".strip(".")) for alias in names)
            case ast.Call(func=called, args=[ast.Constant(value=str(name)), *_]):
                if ast.unparse(called).endswith(_IMPORTERS) and not name.startswith("."):
                    yield 0, name


def _files_of(name: str, folder: Path) -> Iterator[Path]:
    """The files that `import a.b.c` would run."""
    for part in name.split("."):
        if part == "*":  # A package may list any of its modules in __all__.
            if (folder / "__init__.py").is_file():
                yield from folder.glob("*.py")
            return
        for ending in ("/__init__.py", ".py", *EXTENSION_SUFFIXES):
            file = folder / f"{part}{ending}"
            if file.is_file():
                yield file
        folder = folder / part


def imported_files(path: Path) -> set[Path]:
    """The neighbours that a file imports, directly or through other neighbours."""
    found, waiting, searched = {path}, [path], search_folders(path)
    while waiting:
        file = waiting.pop()
        for dots, name in _imports(_parsed(file)):
            if dots == 0 and is_library(name.partition(".")[0]):
                continue
            if dots > len(file.parents):
                continue
            folders = [file.parents[dots - 1]] if dots else searched
            new = {one for folder in folders for one in _files_of(name, folder)} - found
            found |= new
            waiting += new
    return found - {path}

"""Find a user's function, and the files that it reads, without running any of it."""

import ast
import logging
import symtable
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, Self

from seemax.errors import InputError, suggest
from seemax.packaged import or_packaged
from seemax.user_code.digests import digest, file_digest
from seemax.user_code.neighbours import imported_files, syntax_tree


@dataclass(frozen=True)
class FunctionFile:
    path: str
    name: str
    reads: tuple[str, ...]  # the neighbours that it imports, and the files listed for it
    digest: str  # of all their contents
    home: str  # the folder that those paths start from


@dataclass(frozen=True)
class OwnFunction:
    """A user's function with its options, in a form that can be sent to another process."""

    source: Callable[..., Any] | FunctionFile
    options: Mapping[str, Any]

    @classmethod
    def of(cls, given: Callable[..., Any] | str, options: Mapping[str, Any] | None) -> Self:
        return cls(given if callable(given) else find_function(given), dict(options or {}))

    @property
    def name(self) -> str:
        if isinstance(self.source, FunctionFile):
            return f"{self.source.path}:{self.source.name}"
        return getattr(self.source, "__name__", "your function")

    @property
    def file(self) -> FunctionFile:
        """The function's file. In a study, every function comes from a file."""
        assert isinstance(self.source, FunctionFile)
        return self.source

    @property
    def files(self) -> list[str]:
        return [self.file.path, *self.file.reads]

    @property
    def digest(self) -> str:
        return digest([self.file.name, self.file.digest, self.options])


@cache  # It is said once.
def _warn_of_packaged_file(path: Path) -> None:
    """Warn, because whoever wrote the study may have meant an edited copy."""
    logging.getLogger("seemax").warning(
        f"There is no {path} in this folder, so the file that comes with seemax is used."
    )


def locate(typed: object, beside: Path) -> Path:
    """Look in the working folder, then `beside` the config file, then among seemax's own files."""
    path = Path(str(typed)).expanduser()
    if not path.exists() and (beside / path).exists():
        return beside / path
    if (found := or_packaged(path)) != path:
        _warn_of_packaged_file(path)
    return found


def contents_digest(paths: Iterable[str]) -> str:
    return digest([[Path(path).name, file_digest(Path(path))] for path in paths])


def _files_in(path: Path) -> list[str]:
    if not path.exists():
        raise InputError(f"There is no file {path}, which is listed under files. Check the path.")
    if Path.cwd().is_relative_to(path.resolve()):
        raise InputError(f"files lists {path}, where the run itself writes. List the files in it.")
    inside = (p for p in path.rglob("*") if p.is_file() and "__pycache__" not in p.parts)
    return sorted(map(str, inside)) if path.is_dir() else [str(path)]


def _check_definition(path: Path, name: str) -> None:
    try:
        tree = syntax_tree(path)
        symbols = symtable.symtable(ast.unparse(tree), str(path), "exec").get_identifiers()
    except (SyntaxError, ValueError) as error:
        place = f"{path}, line {getattr(error, 'lineno', None) or 1}"
        raise InputError(f"{place}: SyntaxError: {getattr(error, 'msg', error)}.") from None
    imports_all = any(isinstance(n, ast.alias) and n.name == "*" for n in ast.walk(tree))
    if name not in symbols and not imports_all:
        defined = [node.name for node in tree.body if isinstance(node, ast.FunctionDef)]
        hint = suggest(name, defined) if defined else f"Add 'def {name}(...):' to it."
        raise InputError(f"{path} has no function '{name}'. {hint}")


def find_function(
    typed: object, reads: Iterable[object] = (), beside: Path = Path()
) -> FunctionFile:
    """The function that `typed` names as FILE:NAME. `reads` lists further files that it reads."""
    file, _, name = (part.strip() for part in str(typed).rpartition(":"))
    if not file or not name.isidentifier():
        raise InputError(f"'{typed}' must name a function as FILE:NAME, as in mine.py:my_function.")
    path = locate(file, beside)
    if not path.is_file():
        raise InputError(f"There is no Python file {path}. Give its path, with the .py.")
    try:
        _check_definition(path, name)
        others = [file for entry in reads for file in _files_in(locate(entry, beside))]
        others += map(str, imported_files(path))
        others = sorted(set(others), key=lambda file: (Path(file).name, file))
        contents = contents_digest([str(path), *others])
        return FunctionFile(str(path), name, tuple(others), contents, str(Path.cwd()))
    except OSError as error:
        raise InputError(f"Cannot read {error.filename}: {error.strerror}.") from None


class Parameters(NamedTuple):
    """What the `def` line of a user's function says about its options."""

    options: list[str]  # the names of its parameters after the first
    may_take_others: bool  # It has **keywords or a decorator, or no `def` line was found.


def parameters(file: FunctionFile) -> Parameters:
    for node in syntax_tree(Path(file.path)).body:
        if isinstance(node, ast.FunctionDef) and node.name == file.name:
            positional = [*node.args.posonlyargs, *node.args.args]
            after_the_first = positional[1:] + node.args.kwonlyargs
            return Parameters(
                options=[parameter.arg for parameter in after_the_first],
                may_take_others=bool(node.args.kwarg or node.decorator_list),
            )
    return Parameters(options=[], may_take_others=True)

"""Import a user's file as Python would, but apart from the files of other methods.

The module has its file's name, so that pickle, other processes and Numba's cache can find it. Its
folder and the modules beside it are visible only while it is in use, so two methods can each have
a `utils.py`.
"""

import atexit
import gc
import io
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import lru_cache
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import cloudpickle

from seemax.errors import InputError, users_code
from seemax.user_code.finding import FunctionFile
from seemax.user_code.neighbours import is_library, module_names, search_folders, syntax_tree

_FIRST_USERS: dict[str, object] = {}  # for each module's name, the workspace that had it first


def has_imported_a_users_file() -> bool:
    return bool(_FIRST_USERS)


def flush_open_files() -> None:
    """Python drops what is buffered in a file that a module still holds open when it ends."""
    for candidate in gc.get_objects():
        if type(candidate) in (io.TextIOWrapper, io.BufferedWriter, io.BufferedRandom):
            with suppress(OSError, ValueError):
                candidate.flush()


class _FromSource(SourceFileLoader):
    """A loader without Python's cache of compiled code, which misses an edit within a second."""

    def __init__(self, name: str, path: str, on_load: Callable[[ModuleType], None]) -> None:
        super().__init__(name, path)
        self._on_load = on_load

    def exec_module(self, module: ModuleType) -> None:
        self._on_load(module)
        super().exec_module(module)

    def get_code(self, fullname: str) -> CodeType:
        return compile(syntax_tree(Path(self.path)), self.path, "exec", dont_inherit=True)


class _Workspace:
    """One version of a user's file, with its neighbours. It is also their import finder."""

    def __init__(self, path: Path, reads: Sequence[Path]) -> None:
        self._path, self._folder = path, path.parent
        beside = module_names(search_folders(path))
        self._hides_a_library = any(map(is_library, beside))
        # A folder without __init__.py is a package only where it is imported.
        inside = (f for f in reads if f.suffix == ".py" and f.is_relative_to(self._folder))
        beside |= {file.relative_to(self._folder).parts[0].removesuffix(".py") for file in inside}
        is_importable = not is_library(path.stem) and "." not in path.stem
        self._name = path.stem if is_importable else f"{path.stem.replace('.', '_')}_method"
        if not is_importable:  # No other process can find it by that name.
            _FIRST_USERS[self._name] = None
        self._names = {name for name in beside if not is_library(name)} | {self._name}
        self._modules: dict[str, ModuleType] = {}
        self._usual_path: list[str] = []
        self._added_paths: list[str] = []  # what the user's code put on sys.path

    def find_spec(self, name: str, path: Sequence[str] | None, *_: Any) -> ModuleSpec | None:
        if name.partition(".")[0] not in self._names:
            return None
        spec = PathFinder.find_spec(name, path or [*self._added_now(), str(self._folder)])
        if spec and spec.origin and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _FromSource(name, spec.origin, self._claim)
        return spec

    def _claim(self, module: ModuleType) -> None:
        """joblib's workers keep what they import, so a second module of one name is sent whole."""
        if _FIRST_USERS.setdefault(module.__name__, self) is not self:
            cloudpickle.register_pickle_by_value(module)

    def _added_now(self) -> list[str]:
        return [entry for entry in sys.path if entry not in self._usual_path]

    def _take_modules(self) -> dict[str, ModuleType]:
        names = [name for name in sys.modules if name.partition(".")[0] in self._names]
        return {name: sys.modules.pop(name) for name in names}

    def _is_neighbour(self, name: str, module: ModuleType) -> bool:
        file = getattr(module, "__file__", None)
        home = self._folder / name.partition(".")[0]
        if file is None or name == self._name:
            return False
        return Path(file).with_suffix("") == home or Path(file).is_relative_to(home)

    @contextmanager
    def entered(self) -> Iterator[ModuleType]:
        callers, self._usual_path = self._take_modules(), list(sys.path)
        # A neighbour that the caller has imported, and perhaps configured, is shared.
        for name, module in callers.items():
            if self._is_neighbour(name, module):
                sys.modules[name] = module
        sys.modules.update(self._modules)
        for module in self._modules.values():
            self._claim(module)
        sys.meta_path.insert(0, self)
        # Other processes get this path, but not the finder.
        sys.path.insert(len(sys.path) if self._hides_a_library else 0, str(self._folder))
        sys.path[:0] = self._added_paths
        try:
            yield self._modules.get(self._name) or self._run()
        finally:
            self._modules = {
                name: module
                for name, module in self._take_modules().items()
                if callers.get(name) is not module
            }
            for module in self._modules.values():
                with suppress(ValueError):  # It was not registered.
                    cloudpickle.unregister_pickle_by_value(module)
            sys.modules.update(callers)
            sys.meta_path.remove(self)
            self._added_paths = [entry for entry in self._added_now() if entry != str(self._folder)]
            sys.path[:] = self._usual_path

    def _run(self) -> ModuleType:
        loader = _FromSource(self._name, str(self._path), self._claim)
        spec = spec_from_file_location(self._name, self._path, loader=loader)
        assert spec is not None
        module = sys.modules[self._name] = module_from_spec(spec)
        self._claim(module)
        try:
            with users_code(f"while loading {self._path.name}"):
                exec(loader.get_code(self._name), vars(module))
        except BaseException:
            del sys.modules[self._name]
            raise
        # Exit handlers run last to first, so the user's own find their modules.
        atexit.register(lambda: sys.modules.update(self._modules))
        return module


@lru_cache(maxsize=16)
def _workspace(file: FunctionFile) -> _Workspace:
    atexit.unregister(flush_open_files)
    atexit.register(flush_open_files)
    return _Workspace(Path(file.home, file.path), [Path(file.home, read) for read in file.reads])


@contextmanager
def imported(file: FunctionFile) -> Iterator[Callable[..., Any]]:
    """The function, which is to be called inside this block."""
    with _workspace(file).entered() as module:
        function = getattr(module, file.name, None)
        if not callable(function):
            raise InputError(f"{file.path} has no function '{file.name}'. Check the name.")
        yield function

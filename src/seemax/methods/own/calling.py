"""Call a user's function, whether it is a method or a channel model."""

import copy
import inspect
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from typing import Any, TypeVar

import numpy as np

from seemax.engines import clock
from seemax.errors import InputError, users_code
from seemax.user_code.finding import FunctionFile, OwnFunction
from seemax.user_code.importing import imported
from seemax.user_code.randomness import GlobalRandomness

_Value = TypeVar("_Value")
_MUTABLE = list, dict, set, np.ndarray


class Caller:
    """`argument` is the name of what the function is given. It is for messages."""

    def __init__(
        self, function: Callable[..., Any], own: OwnFunction, argument: str, watches: bool
    ) -> None:
        self._function, self._name, self._options = function, own.name, own.options
        self._argument = argument
        self._watched = GlobalRandomness(function) if watches else None
        try:
            inspect.signature(function).bind(None, **own.options)
        except TypeError as error:
            call = ", ".join([argument, *(f"{key}=..." for key in own.options)])
            raise InputError(
                f"{own.name} cannot be called as ({call}): {error}. Correct its options or its "
                "arguments."
            ) from None
        except ValueError:  # A compiled function may not say what it takes.
            pass

    def _once(self, argument: object, realisation: int, read: Callable[[Any], _Value]) -> _Value:
        # What one call changes in a list or an array must not reach the next.
        options = {
            k: copy.deepcopy(v) if isinstance(v, _MUTABLE) else v for k, v in self._options.items()
        }
        with users_code(f"in {self._name}, on realisation {realisation}"):
            returned = self._function(argument, **options)
        try:
            return read(returned)
        except InputError as error:
            raise InputError(f"{self._name}, on realisation {realisation}: {error}") from None

    def call(
        self,
        make_argument: Callable[[], object],
        realisation: int,
        read: Callable[[Any], _Value],
        arrays_of: Callable[[_Value], Sequence[Any]],
    ) -> tuple[_Value, tuple[str, ...]]:
        """What it returns, after `read`, and a warning if a second call gives other arrays."""
        value = self._once(make_argument(), realisation, read)
        with clock.paused():
            if not (self._watched and self._watched.was_used()):
                return value, ()
            # A function may seed that state itself, so only a second call can tell.
            with self._watched.restored():
                again = self._once(make_argument(), realisation, read)
            self._watched = None
        pairs = zip(arrays_of(value), arrays_of(again), strict=True)
        if all(np.array_equal(first, second, equal_nan=True) for first, second in pairs):
            return value, ()
        return value, (
            "its numbers depend on global random state, so they change with the cores and "
            f"seeds_per_job, and perhaps from run to run. Draw from {self._argument}.rng, or seed "
            "your library from it in each call.",
        )


@contextmanager
def callable_of(own: OwnFunction, argument: str, watches: bool) -> Iterator[Caller]:
    """If it `watches` for global random state, one call may be repeated."""
    source = own.source
    with imported(source) if isinstance(source, FunctionFile) else nullcontext(source) as function:
        yield Caller(function, own, argument, watches)

"""Call a user's function, whether it is a method, a channel model, `links` or a measure."""

import copy
import inspect
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from typing import Any, Self, TypeVar

import numpy as np

from seemax.engines import clock
from seemax.errors import InputError, users_code
from seemax.user_code.conversion import is_array
from seemax.user_code.finding import FunctionFile, OwnFunction
from seemax.user_code.importing import imported

_Value = TypeVar("_Value")
Warn = Callable[[str], object]
# Two calls agree if they differ by less than this share of the largest number. Sums on several
# threads differ a little from call to call.
_SAME = 1e-6


def _own_copy(option: Any) -> Any:
    """Copy a container or an array, so that one call's changes do not reach the next call."""
    if not (isinstance(option, list | tuple | dict | set) or is_array(option)):
        return option
    try:
        return copy.deepcopy(option)
    except (TypeError, RuntimeError):  # A tensor that was computed, or an array in an open file.
        return option.clone() if hasattr(option, "clone") else option


class Caller:
    """Calls a user's function with its options, and names that function in every error.

    `names` are the names of the function's positional arguments, such as ["task"].
    """

    def __init__(
        self, function: Callable[..., Any], own: OwnFunction, names: Sequence[str]
    ) -> None:
        self._function, self._name, self._options = function, own.name, own.options
        # The numbers of the latest call, and a function that repeats that call.
        self._latest: tuple[np.ndarray, Callable[[], np.ndarray]] | None = None
        try:
            inspect.signature(function).bind(*names, **own.options)
        except TypeError as error:
            call = ", ".join([*names, *(f"{key}=..." for key in own.options)])
            fix = "Correct its options or its arguments."
            if names[0] == "parts":
                fix = "links takes no options. Return what else it needs as parts."
            raise InputError(f"{own.name} cannot be called as ({call}): {error}. {fix}") from None
        except ValueError:  # A compiled function may not say what it takes.
            pass

    def without_memory(self) -> Self:
        """A caller that does not hold the arguments of the latest call."""
        twin = copy.copy(self)
        twin._latest = None
        return twin

    def once(
        self, arguments: Sequence[object], realisation: int, read: Callable[[Any], _Value]
    ) -> _Value:
        """Call the function, and return what `read` makes of its result."""
        options = {name: _own_copy(value) for name, value in self._options.items()}
        with users_code(f"in {self._name}, on realisation {realisation}"):
            returned = self._function(*arguments, **options)
        try:
            return read(returned)
        except InputError as error:
            raise type(error)(f"{self._name}, on realisation {realisation}: {error}") from None

    def call(
        self,
        make_arguments: Callable[[], Sequence[object]],
        realisation: int,
        read: Callable[[Any], _Value],
        numbers_of: Callable[[_Value], np.ndarray],
    ) -> _Value:
        """Call the function as `once` does, and remember the call for `repeats_itself`.

        `numbers_of` picks from the result the numbers that a repeated call must give again.
        """

        def once() -> _Value:
            return self.once(make_arguments(), realisation, read)

        def finite_numbers(value: _Value) -> np.ndarray:
            return np.nan_to_num(numbers_of(value), posinf=0, neginf=0)

        value = once()
        with clock.paused(), np.errstate(all="ignore"):  # The scorer names what is not finite.
            numbers = finite_numbers(value)
        if numbers.any():  # A result of zeros would not show whether the function keeps state.
            self._latest = numbers, lambda: finite_numbers(once())
        return value

    def repeats_itself(self) -> bool:
        """Whether its latest call gives the same numbers a second time."""
        if self._latest is None:
            return True
        first, repeat = self._latest
        try:
            with np.errstate(all="ignore"):
                second = repeat()
        except Exception:  # It worked the first time, so the state has changed.
            return False
        allowed = _SAME * np.abs(first).max()
        return first.shape == second.shape and bool(np.abs(first - second).max() <= allowed)


def _about_state(own: OwnFunction, argument: str) -> str:
    call = "a repeated call"
    fix = f"Draw from {argument}.rng, or seed your library from it in each call."
    if argument == "parts":  # The function `links` is given no generator.
        call += f" of {own.name}"
        fix = "Draw all that is random in the channel model, and return it as a part."
    return (
        f"{call} gave other numbers. So they depend on global random state or on earlier calls, "
        f"and change with the cores and seeds_per_job. {fix}"
    )


@contextmanager
def callable_of(own: OwnFunction, names: Sequence[str], warn: Warn | None) -> Iterator[Caller]:
    """Import a user's function if it is in a file, and yield a caller for it.

    With `warn`, one call is repeated after the block, where the repeat can change no result.
    """
    source = own.source
    loaded = imported(source) if isinstance(source, FunctionFile) else nullcontext(source)
    with loaded as function:
        caller = Caller(function, own, names)
        yield caller
        if warn and not caller.repeats_itself():
            warn(_about_state(own, names[0]))

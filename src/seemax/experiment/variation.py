"""What an experiment sets and varies: settings, and the options of its users' functions."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from seemax.errors import InputError
from seemax.experiment.method_entries import MethodEntry
from seemax.settings.declarations import ABOUT, LATER_SETTINGS
from seemax.settings.reading import as_list, as_option, read_value, spelling, suggest_name


class ExperimentVariable(NamedTuple):
    """A setting, or an option of users' functions, to which an experiment gives values."""

    name: str
    functions: tuple[str, ...] = ()  # for an option: the names of the functions that take it
    serves_all: bool = False  # A channel model or a measure takes this option.
    is_target: bool = False  # This option is also the target rate of every method's outage.

    @property
    def is_option(self) -> bool:
        return bool(self.functions)

    def read(self, typed: Any) -> Any:
        return as_option(typed) if self.is_option else read_value(self.name, typed)

    def applies_to(self, method: MethodEntry) -> bool:
        """Whether its value reaches the method. A method's own settings win over it."""
        if method.name in self.functions or self.serves_all:
            return True
        if self.is_option and not self.is_target:
            return False
        return self.name not in method.settings


class Axis(NamedTuple):
    """A variable with its values, from an experiment's `sweep` or `curves`."""

    variable: ExperimentVariable
    values: list[Any]

    @property
    def is_numeric(self) -> bool:
        return all(type(value) in (int, float) for value in self.values)


def _refuse_a_clash(name: str, functions: Sequence[MethodEntry]) -> None:
    for function in functions:
        if name in function.options:
            raise InputError(
                f"{name} is both a setting and an option of {function.name}. Write "
                f"{function.name}.{name} for the option, or rename the option."
            )


def _find_variable(typed: object, methods: Sequence[MethodEntry]) -> ExperimentVariable:
    """The setting or the option that a key under `set`, `sweep` or `curves` names.

    `margin` names that option in every function that has it. `mine.margin` names it only in the
    function `mine`.
    """
    owner, _, name = str(typed).strip().rpartition(".")
    functions = [method for method in methods if method.source]
    if owner:
        owners = [one for one in functions if spelling(one.name) == spelling(owner)]
        takers = [function for function in owners if function.may_take(name)]
    else:
        takers = [function for function in functions if name in function.option_names]
        # A user's option keeps its name if a later release added a setting of that name.
        was_an_option_first = name in LATER_SETTINGS and bool(takers)
        if spelling(name) in ABOUT and not was_an_option_first:
            _refuse_a_clash(name, functions)
            return ExperimentVariable(spelling(name))
    if not takers:
        options = [option for function in functions for option in function.option_names]
        what = "setting or option" if functions else "setting"
        hint = suggest_name(spelling(name), [*ABOUT, *options])
        raise InputError(f"Unknown {what} '{typed}'. {hint}")
    return ExperimentVariable(
        name,
        functions=tuple(function.name for function in takers),
        serves_all=any(function.role != "Method" for function in takers),
        is_target=name == "target_rate" and not owner,
    )


def read_fixed(
    typed: Mapping[Any, Any], methods: Sequence[MethodEntry]
) -> dict[ExperimentVariable, Any]:
    """The values under an experiment's `set`."""
    fixed: dict[ExperimentVariable, Any] = {}
    for key, value in typed.items():
        variable = _find_variable(key, methods)
        if variable in fixed:
            raise InputError(f"'{variable.name}' is given twice, once as '{key}'. Keep one.")
        fixed[variable] = variable.read(value)
    return fixed


def read_axis(key: object, typed: Any, methods: Sequence[MethodEntry]) -> Axis:
    """One entry of `sweep` or `curves`.

    Numbers and a setting's choices are sorted, so that the order of typing changes nothing.
    """
    variable = _find_variable(key, methods)
    values = [variable.read(value) for value in as_list(typed, variable.name)]
    if not all(isinstance(value, str | int | float) for value in values):
        raise InputError(f"{variable.name} has an empty or nested value. Give a plain list.")
    axis = Axis(variable, list(dict.fromkeys(values)))
    if axis.is_numeric:
        axis.values.sort()
    elif not variable.is_option:
        choices = list(ABOUT[variable.name].choices)
        axis.values.sort(key=lambda value: choices.index(str(value).lower()))
    return axis

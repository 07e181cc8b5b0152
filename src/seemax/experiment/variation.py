"""What an experiment sets and varies: settings, and the options of its users' functions."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from seemax.errors import InputError
from seemax.experiment.method_entries import MethodEntry
from seemax.settings.declarations import ABOUT, LATER_SETTINGS
from seemax.settings.reading import as_list, as_option, read_value, spelling, suggest_name


class Knob(NamedTuple):
    """A setting, or an option with the methods that take it."""

    name: str
    holders: tuple[str, ...] = ()
    serves_all: bool = False  # a channel model or a measure takes it
    is_target: bool = False  # this option is the target of every method's outage too

    def read(self, typed: Any) -> Any:
        return as_option(typed) if self.holders else read_value(self.name, typed)

    def turns(self, method: MethodEntry) -> bool:
        """A method's own settings win over the experiment's."""
        if method.name in self.holders or self.serves_all:
            return True
        return (self.is_target or not self.holders) and self.name not in method.settings


class Axis(NamedTuple):
    knob: Knob
    values: list[Any]

    @property
    def is_numeric(self) -> bool:
        return all(type(value) in (int, float) for value in self.values)


def find_knob(typed: object, methods: Sequence[MethodEntry]) -> Knob:
    """`margin` is that option of every method that has it, and `mine.margin` of one method."""
    owner, _, name = str(typed).strip().rpartition(".")
    functions = [method for method in methods if method.source]
    holders = [method.name for method in functions if name in method.option_names]
    if owner:
        holders = [
            m.name for m in functions if spelling(owner) == spelling(m.name) and m.may_take(name)
        ]
    elif spelling(name) in ABOUT and not (name in LATER_SETTINGS and holders):
        if clash := next((method for method in functions if name in method.options), None):
            raise InputError(
                f"{name} is both a setting and an option of {clash.name}. Write "
                f"{clash.name}.{name} for the option, or rename the option."
            )
        return Knob(spelling(name))
    if not holders:
        choices = [*ABOUT, *(option for method in functions for option in method.option_names)]
        what = "setting or option" if functions else "setting"
        raise InputError(f"Unknown {what} '{typed}'. {suggest_name(spelling(name), choices)}")
    serves_all = any(m.role != "Method" for m in functions if m.name in holders)
    return Knob(name, tuple(holders), serves_all, is_target=name == "target_rate" and not owner)


def read_fixed(typed: Mapping[Any, Any], methods: Sequence[MethodEntry]) -> dict[Knob, Any]:
    fixed: dict[Knob, Any] = {}
    for key, value in typed.items():
        if (knob := find_knob(key, methods)) in fixed:
            raise InputError(f"'{knob.name}' is given twice, once as '{key}'. Keep one.")
        fixed[knob] = knob.read(value)
    return fixed


def read_axis(key: object, typed: Any, methods: Sequence[MethodEntry]) -> Axis:
    """The values are put in a fixed order, so that the order of typing changes nothing."""
    knob = find_knob(key, methods)
    values = [knob.read(value) for value in as_list(typed, knob.name)]
    if not all(isinstance(value, str | int | float) for value in values):
        raise InputError(f"{knob.name} has an empty or nested value. Give a plain list.")
    axis = Axis(knob, list(dict.fromkeys(values)))
    if axis.is_numeric:
        axis.values.sort()
    elif not knob.holders:
        choices = list(ABOUT[knob.name].choices)
        axis.values.sort(key=lambda value: choices.index(str(value).lower()))
    return axis

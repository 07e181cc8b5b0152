"""`help()` must be enough to use the public API, and its examples must run."""

import ast
import dataclasses
import doctest
import inspect
import re

import pytest

import seemax
from seemax.result import Status
from seemax.schemes import LISTED
from seemax.settings.declarations import Settings


def public_objects():
    """The functions and classes of `seemax.__all__`, and their public methods and properties."""
    found = {}
    for name in seemax.__all__:
        value = getattr(seemax, name)
        if callable(value):
            found[name] = value
        if inspect.isclass(value):
            for member_name, member in vars(value).items():
                is_code = inspect.isroutine(member) or inspect.isdatadescriptor(member)
                if is_code and not member_name.startswith("_"):
                    found[f"{name}.{member_name}"] = member
    return found


PUBLIC = public_objects()
DOCUMENTED = {"seemax": seemax} | PUBLIC


def sections(value):
    """The text under each heading of a NumPy-style docstring."""
    _, *pieces = re.split(r"^(.+)\n-{3,}\n", inspect.cleandoc(value.__doc__ or ""), flags=re.M)
    headings, texts = pieces[::2], pieces[1::2]
    return dict(zip(headings, texts, strict=True))


def parameters(value):
    """The public parameters of a function, or the public fields of a dataclass."""
    if not (inspect.isfunction(value) or dataclasses.is_dataclass(value)):
        return []
    every = inspect.signature(value).parameters.values()
    return [one for one in every if one.name != "self" and not one.name.startswith("_")]


@pytest.mark.parametrize("name", DOCUMENTED)
def test_the_examples_run(name, tmp_path, monkeypatch, caplog):
    monkeypatch.chdir(tmp_path)
    text = sections(DOCUMENTED[name]).get("Examples", "")
    # It gets no names, so that a reader can paste the example into a new session.
    examples = doctest.DocTestParser().get_doctest(text, {}, name, None, None)
    assert any(example.want for example in examples.examples), "It has no example with an output."
    assert not any(doctest.SKIP in example.options for example in examples.examples)

    report = []
    outcome = doctest.DocTestRunner(verbose=False).run(examples, out=report.append)
    assert outcome.failed == 0, "".join(report)
    assert caplog.messages == []
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("name", PUBLIC)
def test_every_parameter_and_field_is_described(name):
    text = sections(PUBLIC[name]).get("Parameters", "")
    # An entry is a line such as "p_p, p_s : array", and an indented description below it.
    entries = re.findall(r"^(\S.*?)(?: : .*)?\n    \S", text, flags=re.M)
    described = [word.lstrip("*") for entry in entries for word in entry.split(", ")]
    assert sorted(described) == sorted(one.name for one in parameters(PUBLIC[name]))


@pytest.mark.parametrize("name", [name for name in PUBLIC if inspect.isfunction(PUBLIC[name])])
def test_a_function_says_what_it_returns_and_raises(name):
    assert {"Returns", "Raises"} <= set(sections(PUBLIC[name]))


@pytest.mark.parametrize("name", PUBLIC)
def test_a_signature_names_only_types_that_a_user_knows(name):
    value = PUBLIC[name]
    annotations = [one.annotation for one in parameters(value)]
    if inspect.isfunction(value):
        annotations.append(inspect.signature(value).return_annotation)
    # A name after a dot belongs to a library, as in np.ndarray.
    types = set(re.findall(r"(?<![.\w])[A-Z_]\w*", " ".join(annotations)))
    standard = {"Any", "Callable", "Iterable", "Mapping", "None", "Sequence"}
    assert types <= {*standard, *seemax.__all__, "SettingsView"}


@pytest.mark.parametrize("name", ["seemax", "draw", "solve", "evaluate", "see", "secrecy_rates"])
def test_the_settings_are_shown_with_their_true_defaults(name):
    shown = re.findall(r"`(\w+)=([^`]+)`", DOCUMENTED[name].__doc__)
    assert shown
    for setting, default in shown:
        assert ast.literal_eval(default) == getattr(Settings, setting), setting


def test_every_public_name_scheme_and_status_is_listed():
    assert [name for name in seemax.__all__ if f"`{name}`" not in seemax.__doc__] == []
    assert [name for name in LISTED if f'"{name}"' not in seemax.solve.__doc__] == []
    assert [status for status in Status if f'"{status}"' not in seemax.Result.__doc__] == []

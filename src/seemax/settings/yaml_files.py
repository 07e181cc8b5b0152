"""Config files as they are typed: in any Unicode encoding, and with every value left as text."""

import codecs
from pathlib import Path
from typing import Any

import yaml

from seemax.errors import InputError

# The one key of a stand-in for a file that Snakemake cannot read. Its value is that file's path.
ORIGINAL = "seemax_original"
_TEXT_TAG = "tag:yaml.org,2002:str"


class Unquoted(str):
    """Text that was typed without quotes, and so may stand for a number."""


class _Loader(yaml.SafeLoader):
    """A loader that infers no types, so that `1e-3`, `no` and `007` all arrive as typed."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    problem = f"'{key.value}' is given twice"
                    raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
                seen.add(key.value)
        return super().construct_mapping(node, deep)


def _text(_: _Loader, node: Any) -> str:
    return node.value if node.style else Unquoted(node.value)


def _null_and_merge(resolvers: list[tuple[str, Any]]) -> list[tuple[str, Any]]:
    """Of YAML's rules that infer a type from text, keep those for `null` and `<<`."""
    return [(tag, pattern) for tag, pattern in resolvers if tag.endswith((":null", ":merge"))]


_Loader.add_constructor(_TEXT_TAG, _text)
_Loader.yaml_implicit_resolvers = {
    first: _null_and_merge(resolvers)
    for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
}


def read_text(path: Path) -> str:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    encoding = "utf-8-sig"
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0" in content[:2]:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        # Text that was pasted from a web page is often indented with no-break spaces.
        return content.decode(encoding).replace("\N{NO-BREAK SPACE}", " ")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: this is not UTF-8. Save it as UTF-8.") from None


def read_yaml(path: Path) -> dict[Any, Any]:
    try:
        content = yaml.load(read_text(path), _Loader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise InputError(
            f"{path}, line {line}: {error.problem}. Write each 'key: value' once, indent with "
            "spaces, and put text that holds punctuation in quotes."
        ) from None
    except yaml.YAMLError as error:
        raise InputError(f"{path} is not a YAML text file: {error}") from None
    if not isinstance(content, dict):
        raise InputError(f"{path} must hold lines of 'key: value', such as 'realisations: 20'.")
    return content


class _Dumper(yaml.SafeDumper):
    """The reverse of `_Loader`. `Unquoted` text is written without quotes, and other text with."""

    yaml_implicit_resolvers = _Loader.yaml_implicit_resolvers

    def ignore_aliases(self, data: Any) -> bool:
        return True


def _write_text(dumper: _Dumper, text: str) -> yaml.ScalarNode:
    quote = None if isinstance(text, Unquoted) else "'"
    return dumper.represent_scalar(_TEXT_TAG, str(text), quote)


def _write_number(dumper: _Dumper, number: float) -> yaml.ScalarNode:
    usual = yaml.SafeDumper.yaml_representers[type(number)](dumper, number)
    return dumper.represent_scalar(_TEXT_TAG, usual.value)


_Dumper.add_representer(Unquoted, _write_text)
_Dumper.add_representer(str, _write_text)
for _kind in (bool, int, float):
    _Dumper.add_representer(_kind, _write_number)


def as_yaml_text(content: dict[Any, Any]) -> str:
    layout: dict[str, Any] = {"sort_keys": False, "default_flow_style": None, "width": 100}
    return yaml.dump(content, Dumper=_Dumper, allow_unicode=True, **layout)

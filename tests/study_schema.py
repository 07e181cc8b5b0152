"""The JSON Schema of a study, from the declarations. Run this file to write it."""

import yaml

from seemax import kinds
from seemax.cli.listing import meaning_in_words, plain
from seemax.experiment.figure_keys import EXTRA_FORMATS
from seemax.packaged import SCHEMA
from seemax.result import SUMMARY_COLUMNS, measure_of
from seemax.schemes import LISTED
from seemax.settings.declarations import ABOUT, Scope, Settings
from seemax.study.merging import STANDALONE

HEADER = """\
# For editors, which complete and check a study with it. A run does its own checks, and accepts
# more spellings. tests/study_schema.py writes this file from the declarations of the settings.
"""
TEXT = {"type": ["string", "number", "null"]}
SWITCH = {"type": "boolean"}
SCALE = {"enum": ["linear", "log", None]}
AXIS_RANGE = {"type": "array", "items": {"type": ["number", "null"]}, "minItems": 2, "maxItems": 2}
RANGE = {"type": "string", "pattern": r"^[^:]+(:[^:]+){1,2}$"}  # FIRST:STEP:LAST


def defined(name):
    return {"$ref": f"#/definitions/{name}"}


def one_or_several(schema):
    return {"anyOf": [schema, {"type": "array", "items": schema}]}


def mapping(**keywords):
    return {"type": ["object", "null"], **keywords}


def closed(keys, **keywords):
    """An object with these keys and no others. Each key has its description and its schema."""
    properties = {key: {"description": words} | schema for key, (words, schema) in keys.items()}
    return {"type": "object", "properties": properties, "additionalProperties": False, **keywords}


def setting(name):
    about, default = ABOUT[name], getattr(Settings, name)
    unit = f" The unit is {about.unit}." if about.unit else ""
    schema = {"description": plain(meaning_in_words(name)) + unit, "default": default}
    if isinstance(default, bool):
        return schema | SWITCH
    if about.choices:
        return schema | {"enum": list(about.choices)}
    kind = "integer" if about.whole else "number"
    return schema | {
        "type": [kind, "null"] if default is None else kind,
        "exclusiveMinimum" if about.above_least else "minimum": about.least,
        "exclusiveMaximum" if about.below_most else "maximum": about.most,
    }


def settings(names):
    return {name: {"$ref": f"#/properties/{name}"} for name in names}


def varied():
    """Settings with their values. Any other key may be an option of a user's function."""
    values = {}
    for name, one in settings(ABOUT).items():
        listed = {"type": "array", "items": {"anyOf": [one, defined("range")]}}
        # A reader of YAML 1.1 takes a range such as 20:5:50 for one number in base 60.
        values[name] = {"anyOf": [listed, one, defined("range"), {"type": "integer"}]}
    return mapping(properties=values)


def suggested(names):
    """The editor offers these names. A user's own are allowed too."""
    return {"anyOf": [{"enum": list(names)}, {"type": "string"}]}


FUNCTION_KEYS = {
    "function": ("Your function, as FILE.py:NAME", {"type": "string"}),
    "options": ("Keyword arguments for your function", mapping()),
    "files": (
        "Other files or folders that your function reads",
        one_or_several({"type": "string"}),
    ),
}
LINKS = {
    "links": (
        "Your function that makes the links from the parts and a design, as FILE.py:NAME",
        {"type": "string"},
    )
}
LABEL = {"label": ("The name that figures show", TEXT)}
METHOD_SETTINGS = settings(name for name, about in ABOUT.items() if about.scope is not Scope.JOBS)
METHOD_KEYS = {
    **FUNCTION_KEYS,
    **LABEL,
    "scheme": ("A built-in scheme, in place of a function", {"enum": list(LISTED)}),
    "set": (
        "Settings for this method alone",
        mapping(properties=METHOD_SETTINGS, additionalProperties=False),
    ),
}
EXPERIMENT_KEYS = {
    "schemes": (
        "The methods to compare: built-in schemes, and your own methods",
        one_or_several(defined("scheme")),
    ),
    "set": ("Settings and options for this experiment alone", mapping(properties=settings(ABOUT))),
    "sweep": (
        "One numeric setting or option, and its values for the horizontal axis",
        defined("varied"),
    ),
    "curves": ("A second setting or option, with one curve for each value", defined("varied")),
    "plot": (
        "The result on the vertical axis, such as see. A list gives one panel for each entry",
        one_or_several(defined("column")),
    ),
    "label": ("The title", TEXT),
    "kind": ("The kind of figure", {"enum": kinds.names()}),
    "channels": ("Your channel file, or your channel model", defined("channels")),
    "axes": ("The order of the axes in the channel file, such as ENIR", {"type": "string"}),
    "baseline": ("The method that the other methods' gain is measured against", defined("scheme")),
    "x": ("A result for the horizontal axis, in place of the swept setting", defined("column")),
    "gain_in": (
        "The result that the gain compares. The default is see_realised",
        defined("column"),
    ),
    "xlabel": ("The label of the horizontal axis", TEXT),
    "ylabel": ("The label of the vertical axis, or one for each panel", one_or_several(TEXT)),
    "xlim": ("The range of the horizontal axis. seemax chooses an end that is null", AXIS_RANGE),
    "ylim": (
        "The range of the vertical axis, or one range for each panel",
        one_or_several({"anyOf": [AXIS_RANGE, {"type": "null"}]}),
    ),
    "xscale": ("The scale of the horizontal axis", SCALE),
    "yscale": ("The scale of the vertical axis, or one for each panel", one_or_several(SCALE)),
    "legend": ("Your own text in the legend for a method, or for a value of curves", mapping()),
    "width": (
        "The width of the figure: column is 3.5 inches, and page is 7.16 inches",
        {"enum": ["column", "page"]},
    ),
    "math": ("Whether text between dollar signs is set as TeX", SWITCH),
    "bands": ("Whether to draw the 95% bands and error bars", SWITCH),
    "marks": ("Whether to put marks such as (own beams) in the legend", SWITCH),
    "footnotes": ("Whether to put notes under the figure", SWITCH),
    "formats": (
        "File formats to write beside PDF and PNG",
        one_or_several({"enum": ["pdf", "png", *EXTRA_FORMATS]}),
    ),
}


def schema():
    def text_or(keys, **keywords):
        return closed(keys, **keywords) | {"type": ["string", "object"]}

    def section(words, entry):
        return {"description": words, **mapping(additionalProperties=defined(entry))}

    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "A seemax study",
        "type": "object",
        "additionalProperties": False,
        "properties": {
            STANDALONE: {"description": "With true, config/config.yaml is not read", **SWITCH},
            **{name: setting(name) for name in ABOUT},
            "methods": section(
                "Your functions that allocate power, or built-in schemes with their own settings",
                "method",
            ),
            "measures": section("Your functions that compute a number from each result", "measure"),
            "experiments": section(
                "What to solve and draw. Each experiment becomes one figure", "experiment"
            ),
        },
        "definitions": {
            "experiment": closed(EXPERIMENT_KEYS, required=["schemes"]),
            "method": text_or(METHOD_KEYS),
            "measure": text_or(FUNCTION_KEYS | LABEL, required=["function"]),
            "channels": text_or(FUNCTION_KEYS | LINKS, required=["function"]),
            "scheme": suggested(LISTED),
            "column": suggested(dict.fromkeys([*map(measure_of, SUMMARY_COLUMNS), "seconds"])),
            "range": RANGE,
            "varied": varied(),
        },
    }


class _WithoutAliases(yaml.SafeDumper):
    def ignore_aliases(self, data):
        return True


def schema_text():
    return HEADER + yaml.dump(schema(), Dumper=_WithoutAliases, sort_keys=False, width=90)


if __name__ == "__main__":
    SCHEMA.write_text(schema_text())

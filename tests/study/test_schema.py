"""The editors' schema must agree with what a run accepts."""

import math
import re

import jsonschema
import pytest
import yaml

from seemax import InputError
from seemax.experiment import method_entries
from seemax.packaged import SCHEMA
from seemax.settings.declarations import ABOUT
from seemax.settings.reading import as_option, read_value
from seemax.settings.yaml_files import read_yaml
from seemax.study import experiments
from seemax.study.config import load_study, main_config

from project import ROOT
from study_schema import EXPERIMENT_KEYS, METHOD_KEYS, schema_text

VALIDATOR = jsonschema.Draft7Validator(yaml.safe_load(SCHEMA.read_text()))

pytestmark = pytest.mark.usefixtures("scratch_folder")


def is_read(name, value):
    try:
        read_value(name, value)
    except InputError as error:
        return "not installed" in str(error)
    return True


def test_the_file_is_current_and_has_every_key():
    assert SCHEMA.read_text() == schema_text(), "Run tests/study_schema.py."
    VALIDATOR.check_schema(VALIDATOR.schema)
    assert set(EXPERIMENT_KEYS) == set(experiments.KEYS)
    assert set(METHOD_KEYS) == set(method_entries._KEYS)


@pytest.mark.parametrize("name", ABOUT)
def test_a_setting_has_the_same_range_wherever_it_stands(name):
    about, values = ABOUT[name], [None, "nonsense"]
    if name == "primary_network":
        values += [True, False]
    elif about.choices:
        values += about.choices
    else:
        for end in (about.least, about.most):
            step = 1 if about.whole else math.ulp(end)
            values += [end - step, end, end + step]
        values.append(about.least + 0.5)
    for value in values:
        places = [{"set": {name: value}}, {"curves": {name: [value]}}]
        studies = [{name: value}, *({"experiments": {"a": {"schemes": "eem"} | p}} for p in places)]
        assert set(map(VALIDATOR.is_valid, studies)) == {is_read(name, value)}, value


def test_every_study_in_the_repository_and_the_manual_is_valid(tmp_path):
    paths = [*ROOT.glob("config/*.yaml"), *ROOT.glob("examples/*.yaml")]
    for page in [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]:
        for text in re.findall(r"```yaml\n(# .*?)```", page.read_text(), re.DOTALL):
            paths.append(tmp_path / f"{len(paths)}.yaml")
            paths[-1].write_text(text)
    assert len(paths) > 20
    for path in paths:
        VALIDATOR.validate(as_option(read_yaml(path)))  # With the types that an editor sees.
        VALIDATOR.validate(yaml.safe_load(path.read_text()))


@pytest.mark.parametrize(
    "typed",
    [
        "cbs_power_dmb: 30",
        "experiments: {a: {sweep: {seed: [1]}}}",
        "experiments: {a: {schemes: eem, kind: pie}}",
        "experiments: {a: {schemes: eem, sweeps: {seed: [1]}}}",
        "experiments: {a: {schemes: eem, xlim: [1]}}",
        "experiments: {a: {schemes: eem, formats: [gif]}}",
        "methods: {m: {scheme: unknown}}",
        "methods: {m: {scheme: eem, set: {realisations: 2}}}",
        "measures: {m: {label: No function}}",
    ],
)
def test_both_refuse_a_mistake(typed):
    assert not VALIDATOR.is_valid(yaml.safe_load(typed))
    with pytest.raises(InputError):
        load_study(main_config(), [], yaml.safe_load(typed))

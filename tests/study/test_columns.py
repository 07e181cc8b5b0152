import pytest

from seemax import InputError
from seemax.study.config import load_study

from project import ROOT

FUNCTION = f"{ROOT}/examples/water_filling.py:allocate"


def study(measures=(), **entry):
    typed = {"measures": dict.fromkeys(measures, FUNCTION), "methods": {"mine": FUNCTION}}
    typed["experiments"] = {"a": {"schemes": ["eem"], **entry}}
    return load_study(ROOT / "config/config.yaml", [], typed).figures["a"]


@pytest.mark.parametrize(
    "name",
    [
        "see",
        "SEE",
        "outage",
        "gain",
        "seconds",
        "p_s",
        "seed",
        "mine",
        "eem",
        "a_mean",
        "value",
        "a b",
    ],
)
def test_a_name_that_is_taken_or_unfit_is_refused(name):
    with pytest.raises(InputError, match=f"Measure '{name}': .*(Choose another|letters)"):
        study([name])


def test_a_measure_is_found_in_any_spelling():
    experiment = study(
        ["Worst_Rate"], plot="worst-rate", x="worst_rate_ci95", baseline="eem", gain_in="WORST_RATE"
    )
    assert (experiment.columns, experiment.x) == (("Worst_Rate_mean",), "Worst_Rate_ci95")
    assert experiment.gain_in == "Worst_Rate"


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"x": "cbs_power_dbm"}, "is a setting. Put it under sweep"),
        ({"x": "rate"}, "Unknown x column"),
        ({"x": "see", "kind": "cdf"}, "Remove x"),
        ({"x": "gain"}, "baseline: NAME"),
        ({"gain_in": "see"}, "baseline: NAME"),
        ({"gain_in": "n_optimal", "baseline": "eem"}, "measure of one realisation"),
    ],
)
def test_a_wrong_column_is_explained(entry, message):
    with pytest.raises(InputError, match=message):
        study(**entry)

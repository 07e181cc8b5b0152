import numpy as np
import pandas as pd
import pytest

from seemax import InputError, Result
from seemax.bench.measuring import measure_block
from seemax.methods.environment import Environment
from seemax.methods.knowledge import know
from seemax.settings.declarations import Settings
from seemax.user_code.finding import OwnFunction

import oracle
from made_up import Tensor


def measured(function, warn=None):
    truth = Environment({name: h[0] for name, h in oracle.draw(0).items()})
    realisation = truth, know(truth, 0, Settings(), from_file=False)
    [measurement] = measure_block(
        OwnFunction(function, {}), [realisation], [Result(status="invalid")], {}, warn
    )
    return measurement


@pytest.mark.parametrize(
    ("returned", "value"),
    [
        (2, 2),
        (True, 1),
        (np.float32(1) > 2, 0),
        (np.array([[1.5 + 1e-17j]]), 1.5),
        (Tensor(np.array(3.0)), 3),
        (pd.Series({"rate": 4}), 4),
        (pd.Series([4.0]), 4),
        (pd.DataFrame([[4.0]]), 4),
        ({}, np.nan),
        (None, np.nan),
        (np.nan, np.nan),
        (np.ma.masked_equal([0], 0).mean(), np.nan),
    ],
)
def test_what_counts_as_a_number(returned, value):
    assert measured(lambda trial: returned).value == pytest.approx(value, nan_ok=True)


@pytest.mark.parametrize(
    ("returned", "cause"),
    [
        ("1", "text"),
        ([1, 2], "shape"),
        ({1}, "set"),
        (1j, "complex"),
        (-np.inf, "infinite"),
        ({"cu": 1}, "position 'cu' is not a finite number"),
        ({np.nan: 1}, "position nan is not"),
        ({0: 1, 5: -np.inf}, "at the position 5, it is infinite"),
        ({0: [1, 2]}, "at the position 0, it has the shape"),
        (pd.Series([1, 2], [3, 3]), "position 3 twice"),
    ],
)
def test_what_does_not(returned, cause):
    with pytest.raises(InputError, match=f"realisation 0: A measure must return one.*{cause}"):
        measured(lambda trial: returned)


@pytest.mark.parametrize("form", [dict, pd.Series])
def test_many_values_keep_their_positions(form):
    found = measured(lambda trial: form({np.int64(3): 1.0, -0.5: None, 0: 2}))
    assert found.positions == [3, -0.5, 0]
    assert [found.value, *found.values] == pytest.approx([np.nan, 1, np.nan, 2], nan_ok=True)


def test_many_values_from_a_global_generator_get_a_warning():
    warnings = []
    measured(lambda trial: {0: 1, 1: np.random.rand()}, warnings.append)
    assert "trial.rng" in warnings[0]


def test_its_generator_is_not_the_methods_and_a_global_one_gets_a_warning():
    warnings = []
    assert measured(
        lambda trial: trial.rng.random() - trial.task.rng.random(), warnings.append
    ).value
    assert not warnings
    measured(lambda trial: np.random.rand(), warnings.append)
    assert "trial.rng" in warnings[0]

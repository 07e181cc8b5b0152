import numpy as np
import pytest

from seemax import InputError, Result
from seemax.bench.measuring import measure_block
from seemax.methods.knowledge import know
from seemax.settings.declarations import Settings
from seemax.user_code.finding import OwnFunction

import oracle
from made_up import Tensor


def measured(function, warn=None):
    truth = {name: h[0] for name, h in oracle.draw(0).items()}
    realisation = truth, know(truth, 0, Settings(), from_file=False)
    [value] = measure_block(
        OwnFunction(function, {}), [realisation], [Result(status="invalid")], {}, warn
    )
    return value


@pytest.mark.parametrize(
    ("returned", "value"),
    [
        (2, 2),
        (True, 1),
        (np.float32(1) > 2, 0),
        (np.array([[1.5 + 1e-17j]]), 1.5),
        (Tensor(np.array(3.0)), 3),
        (None, np.nan),
        (np.nan, np.nan),
        (np.ma.masked_equal([0], 0).mean(), np.nan),
    ],
)
def test_what_counts_as_a_number(returned, value):
    assert measured(lambda trial: returned) == pytest.approx(value, nan_ok=True)


@pytest.mark.parametrize(
    ("returned", "cause"),
    [("1", "text"), ([1, 2], "shape"), ({}, "dict"), (1j, "complex"), (-np.inf, "infinite")],
)
def test_what_does_not(returned, cause):
    with pytest.raises(InputError, match=f"realisation 0: A measure must return one.*{cause}"):
        measured(lambda trial: returned)


def test_its_generator_is_not_the_methods_and_a_global_one_gets_a_warning():
    warnings = []
    assert measured(lambda trial: trial.rng.random() - trial.task.rng.random(), warnings.append)
    assert not warnings
    measured(lambda trial: np.random.rand(), warnings.append)
    assert "trial.rng" in warnings[0]

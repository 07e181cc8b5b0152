"""A user's own measure: one function, called on each stored result."""

import copy
import math
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np

from seemax.errors import InputError
from seemax.methods.knowledge import Knowledge
from seemax.methods.own.calling import Warn, callable_of
from seemax.methods.own.functions import task_of
from seemax.model.arrays import Complex, Real
from seemax.model.fading import generator
from seemax.result import Result
from seemax.task import Trial
from seemax.user_code.conversion import as_numbers
from seemax.user_code.finding import OwnFunction

_IMAGINARY_DUST = 1e-6  # of the real part; a product such as h Q h^H leaves far less


def _number(returned: Any) -> float:
    """None, NaN and a masked number are no value. True and False are 1 and 0, to give a share."""
    if np.ma.is_masked(returned):  # NumPy would read what lies under the mask.
        returned = np.ma.filled(returned.astype(complex), np.nan)
    is_truth = isinstance(returned, bool) or "bool" in str(getattr(returned, "dtype", ""))
    try:
        values = as_numbers(1.0 * returned if is_truth else returned)
    except TypeError as error:
        cause = str(error)
    else:
        value = complex(values.item()) if values.size == 1 else None
        if value is None:
            cause = f"it has the shape {values.shape}. Sum it or average it"
        elif math.isinf(value.real):
            cause = "it is infinite"
        elif abs(value.imag) > _IMAGINARY_DUST * abs(value.real):
            cause = "it is complex"
        else:
            return value.real
    raise InputError(f"A measure must return one finite real number, or None. But {cause}.")


def _trial(
    truth: Mapping[str, Complex], known: Knowledge, result: Result, options: Mapping[str, Any]
) -> Trial:
    return Trial(
        result=copy.deepcopy(result),
        channels={name: truth[name].copy() for name in known.channels},
        task=task_of(known),
        options=copy.deepcopy(dict(options)),
        rng=generator(known.settings.seed, known.realisation, "measure"),
    )


def measure_block(
    own: OwnFunction,
    realisations: Iterable[tuple[Mapping[str, Complex], Knowledge]],
    results: Iterable[Result],
    options: Mapping[str, Any],
    warn: Warn | None,
) -> Real:
    """One value for each result, or NaN. `options` are those of the method that gave them."""
    values = []
    with callable_of(own, "trial", warn) as function:
        for (truth, known), result in zip(realisations, results, strict=True):
            trial = partial(_trial, truth, known, result, options)
            values.append(function.call(trial, known.realisation, _number, lambda v: np.full(1, v)))
    return np.array(values)

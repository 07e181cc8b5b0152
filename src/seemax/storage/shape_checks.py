"""Checks of shape that a user's files and a user's functions share.

An array may lack axes of length one, or have extra ones. MATLAB, for example, drops and adds them.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from seemax.errors import InputError
from seemax.model.arrays import Real
from seemax.user_code.conversion import long_axes
from seemax.user_code.parts import as_design


def design_in_shape(value: Any, shapes: Sequence[tuple[int, ...]], explanation: str) -> Real:
    """A user's design, in the first of the `shapes` that it matches.

    None or a single NaN, as after a solver's failure, gives a design that is all NaN. If no shape
    matches, the error message ends with the `explanation` of the shape.
    """
    design = as_design(value)
    if design.size == 1 and np.isnan(design).all():
        return np.full(shapes[0], np.nan)
    for shape in shapes:
        if long_axes(design.shape) == long_axes(shape):
            return design.reshape(shape)
    raise InputError(
        f"design has shape {design.shape}, but must have shape {shapes[0]}{explanation}."
    )

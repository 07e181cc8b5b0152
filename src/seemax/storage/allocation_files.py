"""Read allocations that were computed elsewhere, with one row for each realisation.

As for channels, an order is a word with one letter for each axis, such as RIN. Here the axis M may
follow N. It counts the streams of a beam, or the antennas again for a covariance.
"""

import math
from collections.abc import Mapping, Sequence
from itertools import permutations, product

import numpy as np

from seemax.errors import InputError
from seemax.model.links import DESIGN, cu_rows
from seemax.result import (
    ANSWER_KEYS,
    BEAMS,
    COVARIANCES,
    POWERS,
    PRECODERS,
    SIGNAL_KEYS,
    Result,
    array_shapes,
    blank_shape,
    check_streams,
)
from seemax.storage.channel_shapes import PAIR, read_order
from seemax.storage.part_files import load_part
from seemax.storage.recorded import is_part_of_a_record
from seemax.storage.results import Arrays, joined_beams, stacked_designs
from seemax.storage.selection import select, some_names
from seemax.storage.shape_checks import design_in_shape
from seemax.storage.variables import opened
from seemax.user_code.conversion import long_axes

_AXES = {"R": "realisations", "I": "subcarriers", "U": "users", "N": "antennas", "M": "antennas"}
_USUAL_ORDER = "RIN"
# MATLAB's [] is Python's None. For these keys it means a solver's failure. For others it means 0.
_NEEDED = (*SIGNAL_KEYS, *BEAMS)
# What a file of results holds beside its allocation.
_KNOWN_OTHERS = {"realisation", "scheme", "settings", *Result.__dataclass_fields__} - {DESIGN}


def _held(order: str, shape: tuple[int, ...]) -> dict[str, int]:
    """The length of each axis by its letter, in `order`, for a `shape` with the axes (R, I, N, M).

    Only the covariances of several users have the axis U too. If `order` has no U, that axis stands
    between I and the antennas.
    """
    letters = "RIUNM" if len(shape) == len(_AXES) else "RINM"
    lengths = dict(zip(letters, shape, strict=False)) | {PAIR: 2}
    if "U" not in order:
        order = order.replace("I", "IU" if order.index("I") < order.index("N") else "UI")
    return {letter: lengths[letter] for letter in order.replace("N", "NM") if letter in lengths}


def _arranged(
    name: str, values: np.ndarray, sizes: Mapping[str, int], counts: Sequence[int], order: str
) -> np.ndarray | None:
    """The `values` with the axes (R, I, ...), or None if they do not have the axes of `order`.

    They may lack axes of length one, or have extra ones, as in MATLAB. Any of `counts` may be the
    number of realisations.
    """
    shape, blank = array_shapes(sizes)[name], (counts[0], *blank_shape(name, sizes))
    if values.size in (1, *counts) and np.isnan(values).all():  # Every solver has failed.
        return np.broadcast_to(np.nan, blank)
    if values.size == 1 and not values.any():
        return np.broadcast_to(0.0, blank)
    without_pairs = order.replace(PAIR, "")
    may_be_pairs = name not in POWERS and not np.iscomplexobj(values)
    orders = [order, without_pairs] if may_be_pairs else [without_pairs]
    may_have_streams = name in (*BEAMS, *PRECODERS) and (values.ndim > 2 or cu_rows(sizes) > 1)
    for letters, count in product(orders, counts):
        wanted = count, *shape
        streams = values.size // math.prod(_held(letters, wanted).values())
        if may_have_streams and (streams > 1 or values.shape == (*wanted, 1)):
            wanted = (*wanted, streams)
        held = _held(letters, wanted)
        if long_axes(values.shape) == long_axes(held.values()):
            return _in_the_usual_order(values, held)
    return None


def _in_the_usual_order(values: np.ndarray, held: Mapping[str, int]) -> np.ndarray:
    """`held` has the letter and the length of each axis of `values`."""
    places = [list(held).index(letter) for letter in (*_AXES, PAIR) if letter in held]
    rows = values.reshape(list(held.values())).transpose(places)
    return rows[..., 0] + 1j * rows[..., 1] if PAIR in held else rows


def _misfit(name: str, values: np.ndarray, shape: tuple[int, ...], order: str) -> InputError:
    """The error for `values` of a wrong shape. If another order fits, it says how to transpose."""
    held = _held(order.replace(PAIR, ""), shape)
    is_a_covariance = name in COVARIANCES
    words = _AXES if is_a_covariance else _AXES | {"M": "one or more streams for each user"}
    wanted, axes = tuple(held.values()), ", ".join(words[letter] for letter in held)
    hint = ""
    # Each order keeps N before M. To swap those would conjugate a covariance.
    for other in map("".join, permutations(_USUAL_ORDER)):
        found = _held(other, shape)
        if values.shape == tuple(found.values()):
            places = tuple(list(found).index(letter) for letter in held)
            hint = (
                f" If its order is {other.replace('N', 'NN' if is_a_covariance else 'N')}, use "
                f"numpy.transpose({name}, {places}), or in MATLAB permute({name}, "
                f"{[place + 1 for place in places]})."
            )
    if hint and is_a_covariance:
        hint += " Do not reverse all the axes, because that conjugates each covariance."
    return InputError(
        f"{name} has shape {values.shape}, but must have shape {wanted}: {axes}.{hint}"
    )


def _in_the_best_order(
    loaded: Arrays, sizes: Mapping[str, int], counts: Sequence[int], orders: Sequence[str]
) -> tuple[Arrays, list[str]]:
    """The arrays in the first of `orders` that fits them all, and a warning if another does too."""
    readings = []
    for order in orders:
        reading = {}
        for name, values in loaded.items():
            rows = _arranged(name, values, sizes, counts, order)
            if rows is not None:
                reading[name] = rows
        readings.append(reading)
    fitting_arrays = [len(reading) for reading in readings]
    place = fitting_arrays.index(max(fitting_arrays))
    best = readings[place]
    for name, values in loaded.items():
        if name not in best:
            raise _misfit(name, values, (counts[0], *blank_shape(name, sizes)), orders[place])

    complete = [reading for reading in readings if len(reading) == len(loaded)]
    if all(_are_equal(best, reading) for reading in complete):
        return best, []
    first_axis = next(_AXES[letter] for letter in orders[0] if letter in "RI")
    return best, [
        f"The allocation's shapes fit two readings. It was read in the order that the axes option "
        f"gives, with the {first_axis} first. If it has the usual order {_USUAL_ORDER}, give the "
        "channels that order too."
    ]


def _are_equal(first: Arrays, second: Arrays) -> bool:
    return all(np.array_equal(first[name], second[name], equal_nan=True) for name in first)


def _orders(axes: str | None) -> tuple[str, str]:
    """The order that `axes` gives an allocation, and the usual order.

    A letter that `axes` leaves out has length one.
    """
    known_letters = (*_USUAL_ORDER, "U", PAIR)
    typed = [letter for letter in read_order(axes or _USUAL_ORDER) if letter in known_letters]
    absent = [letter for letter in _USUAL_ORDER if letter not in typed]
    usual = _USUAL_ORDER + PAIR if PAIR in typed else _USUAL_ORDER
    return "".join(absent + typed), usual


def _from_results(results: Sequence[Result], sizes: Mapping[str, int]) -> Arrays:
    """The allocations of earlier `results`. A result without a feasible point gives NaN."""
    arrays = {"p_s": np.full((len(results), sizes["subcarriers"]), np.nan)}
    for name in (*POWERS, *BEAMS):
        rows = [getattr(result, name) for result in results]
        example = next((row for row in rows if row is not None), None)
        if example is None:
            continue
        streams = np.atleast_3d(example).shape[2]
        check_streams(name, streams, sizes["cognitive_users"])
        blocks = [np.array([example * np.nan if row is None else row]) for row in rows]
        if name in BEAMS:
            arrays[name] = joined_beams(name, blocks, sizes)
        else:
            arrays[name] = np.concatenate(blocks)
    design_shapes = [result.design.shape for result in results if result.design is not None]
    if design_shapes:
        arrays[DESIGN] = stacked_designs(results, design_shapes[0])
    return arrays


def read_allocations(
    source: object,
    sizes: Mapping[str, int],
    counts: Sequence[int],
    axes: str | None,
    design_shape: tuple[int, ...] | None,
) -> tuple[Arrays, list[str]]:
    """Read a file, a mapping or a list of results. Return the arrays, and any warnings.

    Any of `counts` may be the number of realisations. Only channels with `links` have a
    `design_shape`.
    """
    if isinstance(source, list | tuple) and source and all(isinstance(r, Result) for r in source):
        source, axes = _from_results(source, sizes), None
    elif isinstance(source, dict):
        signal = set(SIGNAL_KEYS) & set(source)
        if design_shape is not None and source.get(DESIGN, 0) is None:
            source = source | {DESIGN: np.nan}
        source = {name: values for name, values in source.items() if values is not None}
        if signal and signal.isdisjoint(source):  # A solver has failed on every realisation.
            source["p_s"] = np.full((counts[0], sizes["subcarriers"]), np.nan)
    with opened(source, "allocation") as contents:
        keys = ANSWER_KEYS if design_shape is None else (*ANSWER_KEYS, DESIGN)
        # A file of results records the setting `design` too.
        variables = [one for one in contents.variables if not is_part_of_a_record(one)]
        found, others = select(variables, keys)
        design = found.pop(DESIGN, None)
        unused = [path for path in others if path.partition("/")[0] not in _KNOWN_OTHERS]
        listed = some_names(unused)
        if set(found) <= set(BEAMS):
            hint = f" It has {listed}." if unused else ""
            raise InputError(
                f"The allocation needs p_s, p_p or p_z, in watts. Beams that carry the power are "
                f"w_s, w_p and w_z, and covariances q_s, q_p and q_z.{hint}"
            )
        # What seemax wrote has the usual order, and a cell array has a cell for each realisation.
        is_usual = "see_realised" in others or any(one.is_in_cells for one in found.values())
        loaded = {name: one.load(np.nan if name in _NEEDED else 0.0) for name, one in found.items()}
        typed_order, usual_order = _orders(axes)
        orders = [usual_order] if is_usual else [typed_order, usual_order]
        arrays, warnings = _in_the_best_order(loaded, sizes, counts, orders)
        if design and design_shape is not None:
            shapes = [(count, *design_shape) for count in counts]
            explanation = ": the realisations, and then the axes of the default design"
            arrays[DESIGN] = design_in_shape(load_part(design.main), shapes, explanation)
    if unused:
        warnings.append(f"Not used: {listed}. An allocation has {', '.join(keys)}.")
    return arrays, warnings

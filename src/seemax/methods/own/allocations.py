"""Turn a user's allocation, a mapping of arrays, into an answer."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from seemax.errors import InputError, suggest
from seemax.methods.answer import Answer
from seemax.methods.knowledge import Knowledge
from seemax.methods.own import forms
from seemax.methods.own.forms import Transmission
from seemax.model.arrays import AN, CU, PU, Complex, Real, adjoint
from seemax.model.beams import Beams, columns
from seemax.model.links import DESIGN, cu_rows
from seemax.result import (
    ANSWER_KEYS,
    BEAMS,
    COVARIANCES,
    KEYS_WITH_USERS_STREAMS,
    POWERS,
    PRECODERS,
    SIGNAL_KEYS,
    array_shapes,
    blank_shape,
    check_streams,
)
from seemax.storage.shape_checks import design_in_shape
from seemax.user_code.conversion import as_array, as_numbers, long_axes

_EXAMPLE = '{"p_s": watts}'
_KEYS = (*ANSWER_KEYS, "history", DESIGN)
_AXES = {
    "p": "one power a subcarrier",
    "v": "subcarriers, antennas, and perhaps streams",
    "w": "subcarriers, antennas, and perhaps streams",
    "q": "subcarriers, antennas, antennas",
}
_AXES_WITH_USERS = {
    "v_s": "subcarriers, antennas, and one or more streams for each user",
    "w_s": "subcarriers, antennas, and one or more streams for each user",
    "q_s": "subcarriers, users, antennas, antennas",
}
_SAME_SHAPE = 1e-10  # a squared distance between covariances; single precision leaves less


def _axes(name: str, users: int) -> str:
    """The axes of the array with this `name`, in words."""
    if users > 1 and name in _AXES_WITH_USERS:
        return _AXES_WITH_USERS[name]
    form, _ = name.split("_")
    return _AXES[form]


def about_two_streams(name: str, users: int) -> Iterator[str]:
    """Warn of a real beam with the shape (I, N, 2), unless two users explain that shape."""
    if name not in KEYS_WITH_USERS_STREAMS or users == 1:
        yield (
            f"{name} is real, and its last axis was read as two streams. If those are the real and "
            "the imaginary part, make it complex. For arrays in a file, C in the axes option says "
            "so too."
        )


def read_array(name: str, value: Any, sizes: Mapping[str, int]) -> np.ndarray:
    """One array of an allocation, in its proper shape.

    The array may lack axes of length one, or have extra ones. A single 0 or NaN fills the shape.
    """
    values = as_array(name, value)
    shape, users = array_shapes(sizes)[name], sizes["cognitive_users"]
    if values.size == 1 and (np.isnan(values).all() or not values.any()):
        return np.full(blank_shape(name, sizes), values.item(), complex)
    wanted, streams = shape, 1
    if name in (*BEAMS, *PRECODERS) and values.size > 0:
        streams = values.size // math.prod(shape)
        may_have_streams = values.ndim > len(shape) or cu_rows(sizes) > 1
        if (may_have_streams and streams > 1) or values.shape == (*shape, 1):
            wanted = (*shape, streams)
    if long_axes(values.shape) != long_axes(wanted):
        raise InputError(
            f"{name} has shape {values.shape}, but must have shape {blank_shape(name, sizes)}: "
            f"{_axes(name, users)}."
        )
    check_streams(name, streams, users)
    return values.reshape(wanted)


def _arrays(allocation: Any, sizes: Mapping[str, int]) -> dict[str, np.ndarray]:
    """The allocation's powers, beams, precoders and covariances. An entry of None is left out."""
    if not isinstance(allocation, Mapping):
        kind = type(allocation).__name__
        raise InputError(f"An allocation must be a dict such as {_EXAMPLE}, not {kind}.")
    for key in allocation:
        if key not in _KEYS:
            raise InputError(f"An allocation has no '{key}'. {suggest(str(key), _KEYS)}")
    return {
        name: read_array(name, value, sizes)
        for name, value in allocation.items()
        if value is not None and name in ANSWER_KEYS
    }


def read_design(value: Any, default: Real | None) -> Real:
    """A user's design for one realisation, in the shape of the `default` design."""
    if default is None:
        raise InputError(
            "There is a design, but these channels do not follow from one. Give links with the "
            "channels, or remove the design."
        )
    return design_in_shape(value, [default.shape], ", as the default design has")


def own_design(allocation: Any, known: Knowledge) -> Real | None:
    """The allocation's design, or None if the allocation leaves the design as it is."""
    if not isinstance(allocation, Mapping) or DESIGN not in allocation:
        return None
    if allocation[DESIGN] is None and known.design is None:  # as in a result without `links`
        return None
    return read_design(allocation[DESIGN], known.design)


def _history(value: Any) -> tuple[float, ...]:
    try:
        values = np.atleast_1d(as_numbers([] if value is None else value).squeeze())
    except TypeError as cause:
        raise InputError(f"history is not a list of numbers, because {cause}.") from None
    if values.ndim > 1 or not np.isfinite(values).all() or values.imag.any():
        raise InputError(
            "history must be a list of finite numbers: the SEE or the rate at iteration 0, 1, ..."
        )
    return tuple(values.real.tolist())


def _transmission(
    axis: int, given: Mapping[str, np.ndarray], usual: Complex, budget_w: float
) -> Transmission:
    """Read one transmission. Its `axis` is PU, CU or AN, and `usual` is the paper's beam."""
    power, beam = POWERS[axis], BEAMS[axis]
    precoder, covariance = PRECODERS[axis], COVARIANCES[axis]
    first_form = power if power in given else beam
    used = [key for key in (first_form, precoder, covariance) if key in given]
    if len(used) > 1:
        raise InputError(
            f"{used[0]} and {used[1]} are two forms of one transmission. Give only one: {power} "
            f"(with or without {beam}), {precoder} or {covariance}."
        )
    if precoder in given:
        return forms.from_precoder(precoder, given[precoder].astype(complex))
    if covariance in given:
        return forms.from_covariance(covariance, given[covariance].astype(complex), budget_w)
    power_w = np.zeros(len(usual))
    if power in given:
        power_w = forms.real_powers(power, given[power], budget_w)
    if beam in given:
        return forms.from_beam(beam, given[beam].astype(complex), power_w, budget_w)
    return Transmission(power_w, usual)


def _overlap(first: Complex, second: Complex) -> Real:
    """|A^H B|^2 in the Frobenius norm, for two beams A and B on each subcarrier."""
    products = adjoint(columns(first)) @ columns(second)
    return np.sum(np.abs(products) ** 2, axis=(1, 2))


def _is_own_beam(sent: Transmission, usual: Complex, budget_w: float) -> bool:
    """Whether the sent beam V differs from the `usual` beam B on a subcarrier that has power.

    The beams are compared by their covariances, which do not depend on a common phase:

        |V V^H - B B^H|^2 = |V^H V|^2 + |B^H B|^2 - 2 |V^H B|^2
    """
    if sent.beam is usual:
        return False
    own_overlap = _overlap(sent.beam, sent.beam)
    distance = own_overlap + _overlap(usual, usual) - 2 * _overlap(sent.beam, usual)
    is_sent = (own_overlap > 0) & (sent.power_w > forms.NO_POWER * budget_w)
    return bool(np.any(is_sent & (distance > _SAME_SHAPE)))


def _warnings(
    allocation: Mapping[str, Any], given: Mapping[str, np.ndarray], users: int
) -> tuple[str, ...]:
    texts: list[str] = []
    for name, values in given.items():
        if name in (*BEAMS, *PRECODERS) and values.shape[2:] == (2,) and np.isrealobj(values):
            texts += about_two_streams(name, users)
    # A beam without its power may have been meant as a precoder. If it has norm one, it is more
    # likely an unused beam. But the cognitive signal's beam without a power is always a mistake.
    for axis, (power, beam) in enumerate(zip(POWERS, BEAMS, strict=True)):
        if beam in given and power not in allocation:
            norms = np.linalg.norm(columns(given[beam]), axis=(1, 2))
            if axis == CU or not np.allclose(norms[norms > 0], 1):
                texts.append(
                    f"{beam} comes without {power}, so it is sent with 0 W: a beam is scaled to "
                    f"norm one. Give its power as {power}, or call it {PRECODERS[axis]} if it "
                    "carries the power."
                )
    return tuple(texts)


def read_allocation(allocation: Any, known: Knowledge) -> Answer:
    """Check a user's allocation for one realisation, and turn it into an answer.

    A missing power is 0. A missing beam is the paper's beam for the allocation's design.
    """
    design = own_design(allocation, known)
    if design is not None:
        known = known.with_design(design)
    settings, usual = known.settings, known.paper_beams
    given = _arrays(allocation, settings.sizes())
    budgets_w = settings.pbs_budget_w, settings.cbs_budget_w, settings.cbs_budget_w
    sent = [_transmission(axis, given, usual[axis], budgets_w[axis]) for axis in (PU, CU, AN)]

    faults = []  # Only the first is reported.
    if design is not None and not np.isfinite(design).all():
        faults.append("design is None, or has entries that are NaN or infinite")
    signal_keys = [key for key in SIGNAL_KEYS if key in allocation]
    if signal_keys and given.keys().isdisjoint(signal_keys):
        faults.append(f"{signal_keys[0]} is None, as after a solver's failure")
    faults += [one.fault for one in sent if one.fault]
    # Own beams matter only in a comparison with the optimal powers for the paper's beams. Those
    # powers exist only for one user with one antenna.
    has_own_beams = settings.cu_rows == 1 and any(map(_is_own_beam, sent, usual, budgets_w))
    return Answer(
        np.column_stack([one.power_w for one in sent]),
        Beams(*(one.beam for one in sent)),
        history=_history(allocation.get("history")),
        dropped=tuple(one.dropped for one in sent),
        design=design,
        fault=faults[0] if faults else "",
        has_own_beams=has_own_beams,
        warnings=_warnings(allocation, given, settings.cognitive_users),
    )


def table_method(table: Mapping[str, np.ndarray], first: int, known: Knowledge) -> Answer:
    """A method that looks its answer up in a `table`, whose row 0 is for realisation `first`."""
    row = known.realisation - first
    return read_allocation({name: rows[row] for name, rows in table.items()}, known)

"""A user's Python function as a method."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from seemax.errors import InputError
from seemax.methods.answer import Answer, Method
from seemax.methods.knowledge import Knowledge
from seemax.methods.own.allocations import own_design, read_allocation, read_design
from seemax.methods.own.calling import Warn, callable_of
from seemax.methods.own.link_reading import LinkReader, check_names
from seemax.methods.own.linking import copies
from seemax.methods.own.optimising import optimise
from seemax.model.arrays import AN, CBS_POWERS, CU, PU, Complex, Real, adjoint
from seemax.model.beams import columns
from seemax.model.fading import generator
from seemax.model.links import ANTENNA_AXES, LINKS, MEAN_GAINS
from seemax.model.reception import Reception, without_lone_user
from seemax.result import POWERS
from seemax.settings.usage import visible_settings
from seemax.task import SettingsView, Task, TaskActions
from seemax.user_code.finding import OwnFunction


def _as_sent(known: Knowledge, usual: Reception, allocation: Any) -> tuple[Real, Reception, float]:
    """For an allocation that a method tries: its powers, its reception and the consumed watts.

    The powers have the axes (I, 3). `usual` is the reception of the paper's beams, which saves work
    where the allocation has only powers.
    """
    design = own_design(allocation, known)
    if design is not None:
        known = known.with_design(design)
    answer = read_allocation(allocation, known)
    assert answer.powers is not None and answer.beams is not None
    powers = np.full_like(answer.powers, np.nan) if answer.fault else np.maximum(answer.powers, 0)
    has_only_powers = set(allocation) <= set(POWERS)
    reception = usual if has_only_powers else known.reception(answer.beams)
    return powers, reception, known.power_model.consumed_w(powers[:, CBS_POWERS].sum())


def _secrecy_rates(known: Knowledge, usual: Reception, allocation: Any) -> tuple[Real, Real]:
    powers, reception, _ = _as_sent(known, usual, allocation)
    pu_rates = without_lone_user(reception.secrecy(powers, PU))
    cu_rates = without_lone_user(reception.secrecy(powers, CU))
    return pu_rates, cu_rates


def _see(known: Knowledge, usual: Reception, allocation: Any) -> float:
    powers, reception, consumed_w = _as_sent(known, usual, allocation)
    cu_rates = without_lone_user(reception.secrecy(powers, CU))
    return float(cu_rates.clip(min=0).sum() / consumed_w)


def _gains(usual: Reception) -> dict[str, Real]:
    """`Task.gains`. Of several eavesdroppers, each key has the largest gain."""
    return {
        "pp": usual.gains(usual.at_pu, PU)[:, 0],
        "cc": without_lone_user(usual.own_gains(CU)),
        "cp": usual.gains(usual.at_pu, CU)[:, 0],
        "pc": without_lone_user(usual.gains(usual.at_cus, PU)),
        "pe": usual.gains(usual.at_eds, PU).max(axis=1),
        "ce": usual.gains(usual.at_eds, CU).max(axis=1),
        "ze": usual.gains(usual.at_eds, AN).max(axis=1),
    }


def _with_design(known: Knowledge, value: Any) -> Task:
    try:
        design = read_design(value, known.design)
    except InputError as error:
        raise InputError(f"task.with_design: {error}") from None
    # The method has now chosen a design, so `optimise` keeps it, whatever the study has set.
    known = replace(known, settings=replace(known.settings, design="fixed"))
    return task_of(known.with_design(design))


def _with_channels(known: Knowledge, links: Mapping[str, Any]) -> Task:
    reader = LinkReader(known.settings)
    try:
        # The vectors that aim the noise may be replaced too, but a message need not offer them.
        check_names(links.keys() - ANTENNA_AXES.keys(), (*LINKS, *MEAN_GAINS))
        arrays = {name: reader.array(name, value) for name, value in links.items()}
    except InputError as error:
        raise InputError(f"task.with_channels: {error}") from None
    if not arrays.keys().isdisjoint(MEAN_GAINS):  # A mean gain that is not given stays as it is.
        arrays = dict(zip(MEAN_GAINS, known.ed_mean_gain.T, strict=True)) | arrays
    return task_of(known.with_arrays(arrays))


def task_of(known: Knowledge) -> Task:
    """What a user's function is given. Its arrays are copies, so an edit changes nothing here."""
    settings = known.settings
    usual = known.reception(known.paper_beams)
    return Task(
        realisation=known.realisation,
        channels={name: values.copy() for name, values in known.channels.items()},
        beams={name: beam.copy() for name, beam in known.paper_beams._asdict().items()},
        gains=_gains(usual),
        mean_gains=dict(zip(("pe", "ce"), known.ed_mean_gain.T.copy(), strict=True)),
        noise_w=settings.noise_w,
        subcarriers=settings.subcarriers,
        pbs_budget_w=settings.pbs_budget_w,
        cbs_budget_w=settings.cbs_budget_w,
        settings=SettingsView(visible_settings(settings)),
        rng=generator(settings.seed, known.realisation, "method"),
        parts=copies(known.environment.parts),
        design=None if known.design is None else known.design.copy(),
        _actions=TaskActions(
            secrecy_rates=partial(_secrecy_rates, known, usual),
            see=partial(_see, known, usual),
            optimise=partial(optimise, known),
            with_design=partial(_with_design, known),
            with_channels=partial(_with_channels, known),
        ),
    )


def _signature(answer: Answer, users: int) -> Complex:
    """The numbers that a repeated call must give again: each covariance times a fixed vector.

    Like the rates, a covariance does not change with a beam's common phase.
    """
    assert answer.powers is not None and answer.beams is not None
    numbers = [] if answer.design is None else [answer.design]
    message_counts = 1, users, 1  # in each of (p, s, z)
    for power_w, beam, count in zip(answer.powers.T, answer.beams, message_counts, strict=True):
        antennas = beam.shape[1]
        fixed_vector = np.exp(1j * np.arange(antennas) ** 2)[:, None]
        for streams in np.split(columns(beam), count, axis=2):
            numbers.append(power_w[:, None, None] * streams @ (adjoint(streams) @ fixed_vector))
    return np.concatenate(numbers, axis=None)


@contextmanager
def function_method(own: OwnFunction, warn: Warn | None) -> Iterator[Method]:
    with callable_of(own, ["task"], warn) as function:

        def method(known: Knowledge) -> Answer:
            read = partial(read_allocation, known=known)
            signature = partial(_signature, users=known.settings.cognitive_users)
            return function.call(lambda: (task_of(known),), known.realisation, read, signature)

        yield method

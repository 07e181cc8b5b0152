"""Results as a table for the terminal."""

import logging
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from seemax.bench.scoring import is_outage
from seemax.model.links import DESIGN
from seemax.result import FOR_ONE_DESIGN, MISSED_RATE, OWN_BEAMS, WEAKNESSES, WITHOUT_AN_ANSWER
from seemax.settings.declarations import Settings
from seemax.settings.words import MEASURES, column_words
from seemax.storage.results import Arrays, misses_a_minimum

_MOST_MESSAGES = 20
_MOST_NAMED_REALISATIONS = 8  # for each message


def _expects_otherwise(arrays: Arrays) -> bool:
    """Whether the SEE that the method expects differs from the SEE that it realises."""
    return not np.allclose(arrays["see"], arrays["see_realised"], rtol=1e-6, atol=0, equal_nan=True)


def _scope(arrays: Arrays) -> str:
    """The words after "upper bound", if the bound holds only for the default design."""
    return FOR_ONE_DESIGN if DESIGN in arrays else ""


def table(arrays: Arrays, bounded: str | None) -> Iterator[str]:
    """The lines of the table, with a row for each realisation.

    If the results are upper bounds, `bounded` is the measure that they bound.
    """
    columns = {"see_realised": "SEE (bit/Hz/J)", "secrecy_rate_realised": "rate (bit/s/Hz)"}
    objective = "objective"
    if _expects_otherwise(arrays):
        columns = {name: f"realised {heading}" for name, heading in columns.items()}
        columns |= {"see": "expected SEE", "secrecy_rate": "expected rate"}
        objective = "expected objective"
    columns |= {"cbs_power_w": "CBS (W)", "pbs_power_w": "PBS (W)", "an_share": "AN share"}
    if bounded:
        columns = {"upper_bound": f"upper bound on the {column_words(bounded)}{_scope(arrays)}"}
    elif not np.isnan(arrays["upper_bound"]).all():
        columns |= {"objective": objective, "upper_bound": f"its upper bound{_scope(arrays)}"}
    cells = [["realisation", *map(str, arrays["realisation"])]]
    cells.append(["status", *(status.decode() for status in arrays["status"])])
    for name, heading in columns.items():
        cells.append([heading, *("-" if np.isnan(v) else f"{v:.5g}" for v in arrays[name])])
    widths = [max(map(len, column)) for column in cells]
    yield from ("  ".join(map(str.rjust, row, widths)) for row in zip(*cells, strict=True))


def _message_lines(arrays: Arrays) -> Iterator[str]:
    """Each message once, after the numbers of the realisations that have it."""
    by_message = defaultdict(list)
    for number, message in zip(arrays["realisation"], arrays["message"], strict=True):
        # The table has no optimum for other beams, so a method's own beams need no remark.
        remarks = [part for part in message.decode().split("; ") if part not in ("", OWN_BEAMS)]
        if remarks:
            by_message["; ".join(remarks)].append(str(number))
    for message, numbers in list(by_message.items())[:_MOST_MESSAGES]:
        noun = "Realisations" if len(numbers) > 1 else "Realisation"
        named = ", ".join(numbers[:_MOST_NAMED_REALISATIONS])
        unnamed_count = len(numbers) - _MOST_NAMED_REALISATIONS
        more = f" and {unnamed_count:,} more" if unnamed_count > 0 else ""
        yield f"{noun} {named}{more}: {message}."
    if len(by_message) > _MOST_MESSAGES:
        yield "--json and --output have the other messages."


def closing_lines(arrays: Arrays, target_rate: float, bounded: str | None) -> Iterator[str]:
    """The lines below the table: the results' messages, the outage and the mean."""
    yield from _message_lines(arrays)
    rates = arrays["secrecy_rate_realised"]
    if target_rate > 0 and not np.isnan(rates).any():
        count = np.sum(is_outage(rates, target_rate))
        yield f"Outage: {count:,} of {len(rates):,} realise less than {target_rate:g} bit/s/Hz."
    realised, expected = arrays["see_realised"].mean(), arrays["see"].mean()
    if bounded:
        words, unit = MEASURES[bounded]
        mean = arrays["upper_bound"].mean()
        yield f"Mean upper bound on the {words}{_scope(arrays)}: {mean:.5g} {unit}"
    elif _expects_otherwise(arrays):
        yield (
            f"Mean SEE: {realised:.5g} bit/Hz/J, realised on these channels. "
            f"From what it knew of the channels, the scheme expected {expected:.5g}."
        )
    else:
        yield f"Mean SEE: {realised:.5g} bit/Hz/J"


def warn_of_weaknesses(arrays: Arrays, settings: Settings) -> None:
    cases = {}
    for status, words in WEAKNESSES.items():
        consequence = ". They count as SEE 0" if status in WITHOUT_AN_ANSWER else ""
        cases[words + consequence] = arrays["status"] == status.encode()
    # A minimum rate of 0 matters only beside an optimum, and the table has none.
    users = [user for user in ("cu", "pu") if getattr(settings, f"{user}_min_rate") > 0]
    broken_shares = [arrays[f"{user}_floor_broken_share"] for user in users]
    cases[MISSED_RATE] = misses_a_minimum(broken_shares, arrays["status"].astype(str))
    for words, holds in cases.items():
        if holds.any():
            logging.getLogger("seemax").warning(
                f"{holds.sum():,} of {len(holds):,} results {words}."
            )

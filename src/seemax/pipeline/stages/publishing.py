"""The stages that write the summary and the verdicts, and what every table or figure does."""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from seemax.analysis import notes, summary
from seemax.analysis.gathering import Results, gather, with_one_reference
from seemax.analysis.paper import verdicts
from seemax.analysis.paper.claims import MEASURES_IN_CLAIMS
from seemax.pipeline.orders import Order
from seemax.pipeline.records import record_done
from seemax.result import AVERAGED
from seemax.storage.atomic import write_bytes


class Publication:
    """A table or a figure in the making, with the results of the experiments in its order."""

    def __init__(self, order: Order, columns: Sequence[str] = ()) -> None:
        """The `columns` are read beside those that each experiment's figure needs."""
        self._order = order
        self._catalogues = []
        self.results: list[Results] = []
        for subject in order.subjects:
            experiment, catalogue = with_one_reference(subject.experiment, subject.catalogue)
            self.results.append(gather(experiment, catalogue, columns))
            self._catalogues.append(catalogue)

    def write(
        self, contents: Sequence[bytes], own_notes: Sequence[Sequence[str]], **findings: Any
    ) -> None:
        """Write one content to each output, and record what the outputs were made from.

        `own_notes` has the notes of each experiment, for the end of the run.
        """
        for path, content in zip(self._order.outputs, contents, strict=True):
            write_bytes(Path(path), content)
            logging.getLogger("seemax").info(f"Wrote {path}.")
        names = [results.experiment.name for results in self.results]
        named = [
            (name, text) for name, texts in zip(names, own_notes, strict=True) for text in texts
        ]
        record_done(self._order, experiments=self._catalogues, notes=named, **findings)


def users_measures(order: Order) -> list[str]:
    """The names of the user's measures, which are the same in all experiments of a study."""
    return list(order.subjects[0].experiment.measures)


def write_summary(order: Order) -> None:
    publication = Publication(order, [*AVERAGED, *users_measures(order)])
    content = summary.as_csv(publication.results).encode()
    publication.write([content], list(map(notes.about_results, publication.results)))


def write_claims(order: Order) -> None:
    publication = Publication(order, MEASURES_IN_CLAIMS)
    content = verdicts.as_markdown(publication.results).encode()
    tally = verdicts.tally(verdicts.rows(publication.results))
    publication.write([content], list(map(notes.about_results, publication.results)), tally=tally)

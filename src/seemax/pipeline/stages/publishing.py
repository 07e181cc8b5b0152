"""The stages that write the summary and the verdicts, and what every table or figure does."""

import json
import logging
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from seemax.analysis import notes, samples, summary
from seemax.analysis.paper import verdicts
from seemax.pipeline.records import record_done
from seemax.storage.atomic import write_bytes


class Publication:
    """A table or a figure in the making. Its order names the experiments and the outputs."""

    def __init__(self, order_file: str) -> None:
        self.order = json.loads(Path(order_file).read_bytes())
        self._described = list(map(samples.with_one_reference, self.order["experiments"]))
        self.experiments = list(map(samples.load, self._described))

    def write(self, contents: Sequence[bytes], **findings: Any) -> None:
        """Write one content to each output, and record what the outputs were made from."""
        for path, content in zip(self.order["outputs"], contents, strict=True):
            write_bytes(Path(path), content)
            logging.getLogger("seemax").info(f"Wrote {path}.")
        all_notes = [(one.name, note) for one in self.experiments for note in notes.notes(one)]
        record_done(self.order, experiments=self._described, notes=all_notes, **findings)


def write_summary(order_file: str) -> None:
    publication = Publication(order_file)
    publication.write([summary.as_csv(publication.experiments).encode()])


def write_claims(order_file: str) -> None:
    publication = Publication(order_file)
    text = verdicts.as_markdown(publication.experiments)
    tally = verdicts.tally(verdicts.rows(publication.experiments))
    publication.write([text.encode()], tally=tally)

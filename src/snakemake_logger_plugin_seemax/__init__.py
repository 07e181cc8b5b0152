"""Snakemake's `--logger seemax`: a progress bar, warnings and failures, and nothing else.

Snakemake finds a logger plugin by this package's name. Its own log file still gets everything.
"""

import logging
import re
import sys
from collections import deque
from typing import Any

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent
from tqdm import tqdm

_LAYOUT = "{percentage:3.0f}%|{bar}| {n} of {total} jobs, {elapsed} gone{postfix}"
# The time left follows from this many of the latest jobs: a fifth of all, but within this range.
# Fewer would be chance, and more would keep the user of a long run waiting.
_PACE_SHARE, _FEWEST_FOR_A_PACE, _MOST_FOR_A_PACE = 0.2, 10, 50
_LINES_IN_A_LOG = 20
_ROUTINE = ("Building DAG", "Using shell", "host:", "Provided ", "Rules claiming", "Assuming unres")
_ALWAYS_SHOWN = ("Complete log", "Will exit", "Trying to restart", "Report created")
_ENDING = re.compile(
    r"^JobError .*\nThe job (?:ended with|was ended by (?P<signal>\w+))", re.MULTILINE
)
_AFTER_A_KILL = (
    "Finished work is kept. To use less memory, run again with fewer --cores or a lower "
    "seeds_per_job."
)


class Pace:
    """The time left, once enough jobs have ended since the last one that compiles."""

    def __init__(self, compiling: int = 0) -> None:
        self._compiling = compiling
        self._ends_s: deque[float] = deque(maxlen=_MOST_FOR_A_PACE + 1)

    def job_ended(self, compiled: bool, now_s: float) -> None:
        if compiled:
            self._compiling -= 1
        if self._compiling <= 0:
            self._ends_s.append(now_s)

    def words(self, done: int, total: int) -> str:
        count = min(max(int(_PACE_SHARE * total), _FEWEST_FOR_A_PACE), _MOST_FOR_A_PACE)
        if len(self._ends_s) <= count or done == total:
            return ""
        each_s = (self._ends_s[-1] - self._ends_s[-1 - count]) / count
        return f"about {tqdm.format_interval(each_s * (total - done))} left at this pace"


class LogHandler(LogHandlerBase):
    writes_to_stream = has_filter = True
    writes_to_file = has_formatter = needs_rulegraph = False

    def __post_init__(self) -> None:
        self._bar: tqdm | None = None
        self._pace = Pace()
        self._shown = 0
        self._is_interrupted = False

    def _advance(self, done: int, total: int) -> None:
        on_terminal = sys.stderr.isatty()
        if self._bar is None:
            hidden: dict[str, Any] = {} if on_terminal else {"delay": float("inf")}
            self._bar = tqdm(total=total, bar_format=_LAYOUT, **hidden)
        self._bar.total = total
        self._bar.set_postfix_str(self._pace.words(done, total), refresh=False)
        self._bar.update(done - self._bar.n)
        step = _LINES_IN_A_LOG * done // total
        if not on_terminal and step > self._shown:
            self._shown = step
            layout = {"bar_format": _LAYOUT.replace("|{bar}|", ",")}
            print(tqdm.format_meter(**self._bar.format_dict | layout), file=sys.stderr, flush=True)
        if done == total:
            self._bar.close()

    def _text(self, record: logging.LogRecord) -> str:
        """What to print for one of Snakemake's messages. The text is empty for most."""
        event, message, fields = getattr(record, "event", None), record.getMessage(), vars(record)
        ending = _ENDING.search(message)
        signal = ending["signal"] if ending else None
        if "on user request" in message or signal == "SIGINT":
            self._is_interrupted = True
        if self._is_interrupted:  # The jobs that Ctrl-C ends are no failures.
            return ""
        if signal:
            cause = "probably for lack of memory" if signal == "SIGKILL" else f"by {signal}"
            return f"A job was killed, {cause}. {_AFTER_A_KILL}"
        if event == LogEvent.JOB_ERROR and not self.common_settings.show_failed_logs:
            return f"Error in rule {fields['rule_name']}. Its log is {', '.join(fields['log'])}"
        if ending:
            return ""  # The job has said why, and Snakemake's account would bury that.
        if record.levelno >= logging.WARNING:
            return self.format(record)
        if event:
            return ""
        is_news = self._bar is None and not message.startswith(_ROUTINE)
        return message if is_news or message.startswith(_ALWAYS_SHOWN) else ""

    def emit(self, record: logging.LogRecord) -> None:
        event, fields = getattr(record, "event", None), vars(record)
        if event == LogEvent.RUN_INFO and fields.get("stats", {}).get("total"):
            job_counts = fields["stats"]
            self._pace = Pace(job_counts.get("compile", 0))
            self._advance(0, job_counts["total"])
        elif event == LogEvent.JOB_FINISHED:
            self._pace.job_ended(record.getMessage().endswith("(Rule: compile)"), record.created)
        elif event == LogEvent.PROGRESS and fields["total"]:
            self._advance(fields["done"], fields["total"])
        else:
            text = self._text(record)
            if text and text != "None":
                write = tqdm.write if sys.stderr.isatty() else print
                write(text, file=sys.stderr)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
        super().close()

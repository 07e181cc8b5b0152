"""What a run tells the user who waits."""

import logging
from types import SimpleNamespace

from snakemake_interface_logger_plugins.common import LogEvent

from snakemake_logger_plugin_seemax import LogHandler


def shown(capsys, jobs):
    """The lines for a run of these jobs, each a rule and its seconds."""
    handler, now_s, total = LogHandler(SimpleNamespace(), None), 0, len(jobs)

    def tell(event, message="", **fields):
        handler.emit(
            logging.makeLogRecord({"event": event, "msg": message, "created": now_s} | fields)
        )

    tell(
        LogEvent.RUN_INFO, stats={"total": total, "compile": [r for r, _ in jobs].count("compile")}
    )
    for done, (rule, seconds) in enumerate(jobs, 1):
        now_s += seconds
        tell(LogEvent.JOB_FINISHED, f"Finished jobid: {done} (Rule: {rule})")
        tell(LogEvent.PROGRESS, done=done, total=total)
    return capsys.readouterr().err.splitlines()


def test_the_time_left_waits_for_compiling_and_leaves_it_out(capsys):
    lines = shown(capsys, [("solve", 9)] * 19 + [("compile", 30)] + [("solve", 1)] * 20)
    assert [line.partition("gone")[2] for line in lines] == [
        *[""] * 14,
        *(f", about 00:{seconds:02} left at this pace" for seconds in (10, 8, 6, 4, 2)),
        "",
    ]

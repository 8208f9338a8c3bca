"""One progress bar in place of the scheduler's messages, which still go to its log file."""

import logging
import re
import shutil
import sys
import threading
from typing import Any

from snakemake_interface_logger_plugins.common import LogEvent
from tqdm import tqdm

_STOPPING = re.compile("Will exit|Shutting down|Terminating")
_LAYOUT = "{percentage:3.0f}% |{bar:24}| {n} of {total} jobs, {elapsed} {desc}"


class ProgressBar(logging.Filter):
    """A filter for the console's log handler. Warnings and errors pass."""

    def __init__(self, total: int) -> None:
        super().__init__()
        self._running: dict[int, str] = {}
        self._closed, self._tenths = threading.Event(), 0
        self._bar: Any = tqdm(
            total=total,
            bar_format=_LAYOUT,
            disable=None,
            ncols=shutil.get_terminal_size().columns - 1,
            nrows=2,
        )
        threading.Thread(target=self._keep_time, daemon=True).start()

    def _keep_time(self) -> None:
        while not self._closed.wait(1):
            self._bar.set_description_str(", ".join(dict.fromkeys(self._running.copy().values())))

    def _advance(self, done: int, total: int) -> None:
        self._bar.n, self._bar.total = done, total
        # A file or a pipe cannot redraw a line.
        if self._bar.disable and 10 * done // total != self._tenths:
            self._tenths = 10 * done // total
            print(f"|{'#' * 2 * self._tenths:20}| {done} of {total} jobs", file=sys.stderr)

    def filter(self, record: Any) -> bool:
        event = getattr(record, "event", None)
        if event == LogEvent.JOB_INFO:
            self._running[record.jobid] = record.rule_name
        elif event in (LogEvent.JOB_FINISHED, LogEvent.JOB_ERROR):
            self._running.pop(getattr(record, "job_id", getattr(record, "jobid", -1)), None)
        elif event == LogEvent.PROGRESS and not self._closed.is_set():
            self._advance(record.done, record.total)
        shown = record.levelno > logging.INFO or bool(_STOPPING.match(str(record.msg)))
        if shown:
            self._bar.clear()
        return shown or self._closed.is_set()

    def close(self) -> None:
        self._closed.set()
        self._bar.set_description_str("")
        self._bar.close()


_bars: list[ProgressBar] = []


def start(setting: str, total: int, consoles: list[logging.Handler], is_plain: bool) -> None:
    """`is_plain` is whether the user has left Snakemake's own verbosity alone."""
    if setting == "bar" or (setting == "auto" and is_plain and sys.stderr.isatty()):
        for console in consoles:
            _bars.append(ProgressBar(total))
            # Ahead of Snakemake's own filter, which --quiet makes drop what the bar needs.
            console.filters.insert(0, _bars[-1])


def finish() -> None:
    while _bars:
        _bars.pop().close()

"""Repeat a job whose output is provisional, as after an outage, even if the run is then killed.

The job writes the time into a file, and the rule has that file's content as a parameter.
"""

import time
from pathlib import Path

from sipva.store.formats import write_text


def _note(output: str) -> Path:
    return Path(output).with_name(".retry")


def retry_next_run(output: str) -> None:
    """It holds for every output in the same folder."""
    write_text(_note(output), str(time.time()))


def last_retry(output: str) -> str:
    return _note(output).read_text(encoding="utf-8") if _note(output).exists() else ""

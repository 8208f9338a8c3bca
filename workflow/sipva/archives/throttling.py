"""The waits that archives ask for. They are kept on disk, so they bind every job and later runs."""

import math
import re
import time
from collections.abc import Mapping
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from pathlib import Path

_LAST_MOMENT = datetime(9999, 1, 1, tzinfo=UTC).timestamp()


def _moment(http_date: str) -> float | None:
    try:
        date = parsedate_to_datetime(http_date)
    except (ValueError, OverflowError):
        return None
    return date.replace(tzinfo=date.tzinfo or UTC).timestamp()


def asked_wait(headers: Mapping[str, str]) -> float | None:
    """A reply's Retry-After in seconds. A date is read by the server's clock; ours may differ."""
    asked = headers.get("Retry-After", "").strip()
    if re.fullmatch(r"\d+(\.\d*)?", asked):
        return float(asked)
    if (moment := _moment(asked)) is None:
        return None
    return max(0, moment - (_moment(headers.get("Date", "")) or time.time()))


def utc_text(moment: float) -> str:
    return f"{datetime.fromtimestamp(math.ceil(moment), UTC):%Y-%m-%d %H:%M:%S} UTC"


class Embargo:
    """The time before which one archive must not be asked.

    Each wait is an empty file named for its end in milliseconds, so parallel jobs need no lock
    and cannot shorten each other's.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def _ends(self) -> list[int]:
        return sorted(int(path.name) for path in self.folder.glob("*") if path.name.isdecimal())

    def end(self) -> float:
        return max(self._ends(), default=0) / 1000

    def extend(self, end: float) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        (self.folder / str(math.ceil(1000 * min(end, _LAST_MOMENT)))).touch()
        for earlier in self._ends()[:-1]:
            (self.folder / str(earlier)).unlink(missing_ok=True)

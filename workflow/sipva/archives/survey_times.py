"""A survey's published transit times: Holczer's tables are fetched whole, once, and cut by KOI.

The cuttings are stored as VizieR's replies for single KOIs are, so a fit reads only its own rows.
"""

import fcntl
from functools import cached_property, partial
from pathlib import Path

from sipva.archives.client import Client
from sipva.archives.ledger import ALL_STARS, Ledger
from sipva.archives.outages import Outage
from sipva.archives.vizier import (
    CONFIRMED,
    KOI_IN_HOLCZER,
    download_holczer,
    from_any_site,
    holczer_path,
    require_rows,
    table_query,
)
from sipva.errors import InputError
from sipva.store.formats import write_text
from sipva.tables.text_table import read_text

_NO_ROWS = "#\n# VizieR's whole table has no rows for this KOI.\n#\n"


class _WholeTable:
    """The lines of a reply, by KOI."""

    def __init__(self, path: Path) -> None:
        lines = read_text(path).split("\n")
        start = next(i for i, line in enumerate(lines) if line and not line.startswith("#"))
        # Names, units and dashes come first.
        self.head, self.names = lines[: start + 3], lines[start].split("\t")
        self.rows: dict[str, list[str]] = {}
        column = self.names.index("KOI")
        for line in lines[start + 3 :]:
            if len(cells := line.split("\t")) == len(self.names) and not line.startswith("#"):
                self.rows.setdefault(cells[column].strip(), []).append(line)

    def cutting(self, koi: str) -> str:
        return "\n".join([*self.head, *self.rows[koi], "", ""]) if koi in self.rows else _NO_ROWS

    def transits(self, koi: str) -> int:
        """How many rows table 3 should have, according to this table 2."""
        column = self.names.index("Nt")
        return sum(int(row.split("\t")[column].strip() or 0) for row in self.rows.get(koi, []))


def _check_summary(path: Path) -> None:
    require_rows(1, path)
    if KOI_IN_HOLCZER not in _WholeTable(path).rows:
        raise InputError("the reply lacks some of its rows")


def _check_times(summary: _WholeTable, path: Path) -> None:
    """Either table could have been cut short, so each must have the other's KOIs."""
    require_rows(1, path)
    timed = set(filter(summary.transits, summary.rows))
    if not timed <= _WholeTable(path).rows.keys() <= summary.rows.keys():
        raise InputError("the reply lacks some of its rows")


def _download_whole(client: Client, url: str) -> dict[Path, str]:
    summary, times = (client.folder / f"holczer/table{number}.tsv" for number in (2, 3))
    queries = (table_query(f"J/ApJS/225/9/table{number}") for number in (2, 3))
    origins = {summary: client.download(url, next(queries), summary, _check_summary)}
    check = partial(_check_times, _WholeTable(summary))
    return origins | {times: client.download(url, next(queries), times, check)}


class SurveyTimes:
    """For one batch. After an outage it asks VizieR nothing more."""

    def __init__(self, client: Client) -> None:
        self.client, self.ledger = client, Ledger(client.folder, "holczer", ALL_STARS)
        self.outage: Outage | None = None

    def _fetch_whole(self) -> list[Path]:
        """Nothing after a failure. If VizieR is up, this run goes on to ask for single KOIs."""
        if (files := self.ledger.files()) is not None:
            return files
        failed = self.client.outage_note("whole Holczer tables")
        if failed.exists():
            return []
        try:
            download = partial(_download_whole, self.client)
            return self.ledger.record(from_any_site(self.client, "Holczer's tables", download))
        except Outage as outage:
            if outage.is_server_wide:
                self.outage = outage
            else:
                print(f"{outage.problem}, so each KOI's times are asked for singly.")
                write_text(failed, str(outage))
            return []

    @cached_property
    def _tables(self) -> list[_WholeTable]:
        self.client.folder.mkdir(parents=True, exist_ok=True)
        with open(self.client.folder / ".holczer.lock", "w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)  # batches run in parallel
            files = self._fetch_whole()
        return [_WholeTable(path) for path in files]

    def _cut(self, koi: str) -> dict[Path, str] | None:
        """None unless the whole tables have all of the KOI's rows."""
        if not self._tables:
            return None
        summary, times = self._tables
        if len(times.rows.get(koi, [])) < summary.transits(koi):
            return None
        origins = {}
        for number, table, origin in zip((2, 3), self._tables, self.ledger.origins(), strict=True):
            if number == 2 or koi in table.rows:
                write_text(path := holczer_path(self.client, koi, number), table.cutting(koi))
                origins[path] = origin + ("" if koi in times.rows else CONFIRMED)
        return origins

    def download(self, client: Client, koi: str) -> dict[Path, str]:
        """In place of `download_holczer`."""
        if origins := self._cut(koi):
            return origins
        if self.outage:
            raise self.outage
        try:
            return download_holczer(client, koi)
        except Outage as outage:
            # A fault in one KOI's rows must not keep the later KOIs from theirs.
            self.outage = outage if outage.is_server_wide or not self._tables else None
            raise

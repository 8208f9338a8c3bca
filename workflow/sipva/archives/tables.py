"""KOI rows from the Exoplanet Archive."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from sipva.archives.client import Client
from sipva.archives.ledger import ALL_STARS, Ledger
from sipva.archives.outages import Refused
from sipva.errors import InputError
from sipva.tables.koi_catalog import read_koi_rows
from sipva.tables.text_table import read_text

_ARCHIVE = "The Exoplanet Archive"
_KOI_TABLES = {"cumulative": "cumulative", "dr25": "q1_q17_dr25_koi"}


def _check_koi_reply(host: int, path: Path) -> None:
    """A header with no rows is a true answer: the table lacks the star. Anything else is not."""
    hosts = read_koi_rows(path)
    if hosts is None:
        raise InputError(f"the reply is not a KOI table: {read_text(path)[:120]}")
    if hosts.keys() - {host}:
        raise InputError("the reply is about another star")
    for row in hosts.get(host, []):
        row.table.check_width(row.line, row.cells)


def _check_whole_table(path: Path) -> None:
    hosts = read_koi_rows(path)
    if not hosts:
        raise InputError(f"the reply is not a KOI table with rows: {read_text(path)[:120]}")
    for row in (row for rows in hosts.values() for row in rows):
        row.table.check_width(row.line, row.cells)


def _fetch_tables(
    client: Client, prefix: str, where: str, check: Callable[[Path], None], notes: list[str]
) -> dict[Path, str]:
    """The rows that meet `where`, or all if it is empty, in files whose names start `prefix`."""
    base, origins = client.settings.exoplanet_archive, {}

    def fetch(service: str, query: dict[str, str], path: Path) -> str:
        download = partial(client.download, f"{base}/{service}", query, path, check)
        return client.retry(path.name, {_ARCHIVE: download})

    for name, table in _KOI_TABLES.items():
        path = client.folder / "catalogs" / f"{prefix}_{name}.csv"
        try:
            selection = f"select * from {table}" + (f" where {where}" if where else "")
            origins[path] = fetch("TAP/sync", {"query": selection, "format": "csv"}, path)
        except Refused:
            # Tables have moved from the older interface one at a time.
            query = {"table": table, "select": "*", "where": where, "format": "csv"}
            query = {key: value for key, value in query.items() if value}
            origins[path] = fetch("cgi-bin/nstedAPI/nph-nstedAPI", query, path)
            notes.append(f"The archive's TAP service refused {table}, so its older API was used.")
    return origins


def fetch_koi_rows(client: Client, host: int, notes: list[str]) -> list[Path]:
    """All columns of the host's rows in the cumulative and DR25 tables."""
    ledger = Ledger(client.folder, "catalogs", host)
    if (files := ledger.files(notes)) is not None:
        return files
    prefix, check = f"K{host:05d}", partial(_check_koi_reply, host)
    origins = _fetch_tables(client, prefix, f"kepoi_name like '{prefix}.%'", check, notes)
    return ledger.record(origins, notes)


def fetch_koi_tables(client: Client, notes: list[str]) -> list[Path]:
    """The whole of both tables."""
    ledger = Ledger(client.folder, "catalogs", ALL_STARS)
    if (files := ledger.files(notes)) is not None:
        return files
    return ledger.record(_fetch_tables(client, ALL_STARS, "", _check_whole_table, notes), notes)

"""KOI rows from the Exoplanet Archive."""

from functools import partial
from pathlib import Path

from sipva.archives.client import Client, Refused
from sipva.archives.ledger import Ledger
from sipva.errors import InputError
from sipva.io.catalog import read_koi_rows
from sipva.io.text_table import read_text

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


def fetch_koi_rows(client: Client, host: int, notes: list[str]) -> list[Path]:
    """All columns of the host's rows in the cumulative and DR25 tables."""
    ledger = Ledger(client.folder, "catalogs", host)
    if (files := ledger.files(notes)) is not None:
        return files
    base, where = client.settings.exoplanet_archive, f"kepoi_name like 'K{host:05d}.%'"
    origins, check = {}, partial(_check_koi_reply, host)

    def fetch(service: str, query: dict[str, str], path: Path) -> str:
        download = partial(client.download, f"{base}/{service}", query, path, check)
        return client.retry(path.name, {_ARCHIVE: download})

    for name, table in _KOI_TABLES.items():
        path = client.folder / "catalogs" / f"K{host:05d}_{name}.csv"
        try:
            query = {"query": f"select * from {table} where {where}", "format": "csv"}
            origins[path] = fetch("TAP/sync", query, path)
        except Refused:
            # Tables have moved from the older interface one at a time.
            query = {"table": table, "select": "*", "where": where, "format": "csv"}
            origins[path] = fetch("cgi-bin/nstedAPI/nph-nstedAPI", query, path)
            notes.append(f"The archive's TAP service refused {table}, so its older API was used.")
    return ledger.record(origins, notes)

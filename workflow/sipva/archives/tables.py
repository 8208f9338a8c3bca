"""KOI rows from the Exoplanet Archive, and Holczer's transit times from VizieR."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from sipva.archives.client import Client, Refused
from sipva.archives.ledger import Ledger
from sipva.errors import InputError
from sipva.io.catalog import read_koi_rows
from sipva.io.measured_times import read_holczer
from sipva.io.text_table import read_table, read_text

_ARCHIVE = "The Exoplanet Archive"
_KOI_TABLES = {"cumulative": "cumulative", "dr25": "q1_q17_dr25_koi"}
_HOLCZER = "J/ApJS/225/9"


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
    for name, table in _KOI_TABLES.items():
        path = client.folder / "catalogs" / f"K{host:05d}_{name}.csv"
        try:
            query = {"query": f"select * from {table} where {where}", "format": "csv"}
            origins[path] = client.fetch(_ARCHIVE, f"{base}/TAP/sync", query, path, check)
        except Refused:
            # Tables have moved from the older interface one at a time.
            query = {"table": table, "select": "*", "where": where, "format": "csv"}
            legacy = f"{base}/cgi-bin/nstedAPI/nph-nstedAPI"
            origins[path] = client.fetch(_ARCHIVE, legacy, query, path, check)
            notes.append(f"The archive's TAP service refused {table}, so its older API was used.")
    return ledger.record(origins, notes)


def _check_vizier_reply(path: Path) -> None:
    """VizieR reports its outages with status 200, and omits a table that has no matching rows."""
    text = read_text(path)
    if not text.startswith("#") or "VizieR" not in text or "#INFO\tError" in text:
        raise InputError("the reply is an error page")


def _listed_transits(path: Path) -> int:
    """How many transits Holczer's table 2 promises; 0 if it lacks the planet."""
    table = read_table(path, lambda names: {"koi", "nt"} <= names)
    return int(sum(table.numbers(["nt"])[0])) if table and table.headings else 0


def _check_times_reply(koi: str, promised: int, path: Path) -> None:
    _check_vizier_reply(path)
    planet = (read_holczer(path) or {}).get(koi)
    count = len(planet.times) + len(planet.flagged) if planet else 0
    if count < promised:
        raise InputError(f"the reply has {count} of the {promised} transits")


def fetch_holczer(client: Client, host: int, kois: Sequence[str]) -> list[Path]:
    """Tables 2 and 3 for each of the host's planets that Holczer et al. (2016) measured."""
    ledger = Ledger(client.folder, "holczer", host)
    if (files := ledger.files()) is not None:
        return files
    url, origins = f"{client.settings.vizier}/viz-bin/asu-tsv", {}
    for koi in kois:
        summary, times = (
            client.folder / f"catalogs/K{koi:0>8}_holczer_table{n}.tsv" for n in (2, 3)
        )
        # Without -out.max, VizieR stops silently at 50 rows.
        query = f"-source={_HOLCZER}/table%d&KOI={koi}&-out.all&-out.max=unlimited"
        origins[summary] = client.fetch("VizieR", url, query % 2, summary, _check_vizier_reply)
        if promised := _listed_transits(summary):
            check = partial(_check_times_reply, koi, promised)
            origins[times] = client.fetch("VizieR", url, query % 3, times, check)
    return ledger.record(origins)

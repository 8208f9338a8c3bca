"""Tables of planets, and their other names, from the Exoplanet Archive."""

import json
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from urllib.parse import quote

from sipva.archives.client import Client
from sipva.archives.ledger import ALL_STARS, Ledger
from sipva.archives.outages import Outage, Refused
from sipva.errors import InputError
from sipva.store.formats import write_text
from sipva.tables.koi_catalog import read_koi_rows
from sipva.tables.text_table import read_table, read_text

ARCHIVE = "The Exoplanet Archive"
KOI_TABLES = {"cumulative": "cumulative", "dr25": "q1_q17_dr25_koi"}
_FRESH = 86400  # seconds for which a table is not fetched again; the archive updates weekly


def _with_errors(names: str) -> list[str]:
    return [f"{name}{end}" for name in names.split() for end in ("", "err1", "err2")]


# Whole rows hold hundreds of columns, some of them HTML with odd quoting.
_SHARED = _with_errors("pl_orbper pl_tranmid pl_trandep st_teff st_logg st_rad")
_BY_PAPER = [
    "pl_name", "hostname", "pl_letter", "hd_name", "hip_name", "tic_id", "default_flag", "soltype",
    "tran_flag", "ttv_flag", "ra", "dec", "pl_tsystemref", "rowupdate", *_SHARED,
    *_with_errors("pl_trandur pl_imppar pl_ratror pl_ratdor pl_radj pl_orbincl pl_orbsmax"),
    *_with_errors("pl_orbeccen pl_orblper st_mass st_met"),
]  # fmt: skip
PLANET_COLUMNS = {
    "toi": [
        "toi", "tid", "tfopwg_disp", "ra", "dec", "st_pmra", "st_pmdec", "st_tmag", "rowupdate",
        *_SHARED, *_with_errors("pl_trandurh pl_rade"),
    ],
    # Not pscomppars, whose period and epoch may come from different papers.
    "ps": _BY_PAPER,
    "k2pandc": [*_BY_PAPER, "k2_name", "epic_hostname", "epic_candname", "disposition"],
}  # fmt: skip


def _check_koi_reply(host: int, path: Path) -> None:
    """A header with no rows is a true answer: the table lacks the star. Anything else is not."""
    hosts = read_koi_rows(path)
    if hosts is None:
        raise InputError(f"the reply is not a KOI table: {read_text(path)[:120]}")
    if hosts.keys() - {host}:
        raise InputError("the reply is about another star")
    for row in hosts.get(host, []):
        row.table.check_width(row.line, row.cells)


def check_whole_table(path: Path) -> None:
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
        return client.retry(path.name, {ARCHIVE: download})

    for name, table in KOI_TABLES.items():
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
    return ledger.record(_fetch_tables(client, ALL_STARS, "", check_whole_table, notes), notes)


def _check_planet_table(table: str, path: Path) -> None:
    found = read_table(path, lambda names: PLANET_COLUMNS[table][0] in names)
    if not (found and found.headings):
        raise InputError(f"the reply is not the table {table}: {read_text(path)[:120]}")
    if lacking := [name for name in PLANET_COLUMNS[table] if name not in found.names]:
        raise InputError(f"the reply lacks {', '.join(lacking)}")
    if not found.columns(PLANET_COLUMNS[table][:1])[0]:
        raise InputError("the reply has no rows")


def download_planet_table(client: Client, table: str, path: Path, rows: int = 0) -> str:
    """One try, for the first `rows`, or else for all."""
    top = f"top {rows} " if rows else ""
    query = {
        "query": f"select {top}{','.join(PLANET_COLUMNS[table])} from {table}",
        "format": "csv",
    }
    address = f"{client.settings.exoplanet_archive}/TAP/sync"
    return client.download(address, query, path, partial(_check_planet_table, table))


def fetch_planet_table(client: Client, table: str, notes: list[str]) -> list[Path]:
    """The whole of a table of PLANET_COLUMNS, or "koi" for the KOIs', which are never refreshed."""
    if table == "koi":
        return fetch_koi_tables(client, notes)
    ledger = Ledger(client.folder, table, ALL_STARS)
    files = ledger.files()
    if files and not (client.settings.refresh and time.time() - files[0].stat().st_mtime > _FRESH):
        return files
    path = client.folder / "catalogs" / f"{ALL_STARS}_{table}.csv"
    routes = {ARCHIVE: partial(download_planet_table, client, table, path)}
    try:
        return ledger.record({path: client.retry(f"the table {table}", routes)})
    except Outage as outage:
        if not files:
            raise
        notes.append(f"{outage.problem}, so the earlier download of {table} was used.")
        return files


def download_aliases(client: Client, name: str, path: Path) -> str | None:
    """One try. Returns the address, or None if the archive does not know the name."""
    address = f"{client.settings.exoplanet_archive}/cgi-bin/Lookup/nph-aliaslookup.py"
    response = client.get(address, f"objname={quote(name, safe='')}")
    reply = json.loads(response.content)
    if reply["manifest"]["lookup_status"] != "OK":
        return None
    if not reply["system"]["objects"]["stellar_set"]["stars"]:
        raise ValueError("the reply names no star")
    write_text(path, json.dumps(reply, indent=1))
    return str(response.url)

"""Fetch one kind of a star's inputs, knowing the star by its catalog rows."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from sipva.archives.client import Client, DownloadSettings
from sipva.archives.mast import fetch_light_curves
from sipva.archives.mirror import Catalogs, Mirror
from sipva.archives.phoenix import fetch_limb_darkening
from sipva.archives.planning import Planner
from sipva.archives.tables import fetch_koi_rows
from sipva.archives.vizier import fetch_holczer, fetch_star
from sipva.errors import InputError
from sipva.records.koi import host_number
from sipva.tables.koi_catalog import CatalogRow


def client_for(config: Mapping[str, Any]) -> Client:
    return Client(DownloadSettings(**config["downloads"]), offline=config["offline"])


def host_rows(host: int, catalogs: Sequence[Path]) -> list[CatalogRow]:
    """The star's catalog rows, those with the fitted columns first."""
    if not (rows := Catalogs.read(list(catalogs)).rows.get(host)):
        raise InputError(f"No catalog has a star numbered KOI {host}; check the number.")
    return sorted(rows, key=lambda row: not row.has_fitted_columns)


def light_curves_of(
    client: Client, mirror: Mirror, host: int, kic: int, notes: list[str]
) -> list[Path]:
    """If the catalog row had to be downloaded, only now can the mirror be searched for the star."""
    return mirror.light_curve_files(kic) or fetch_light_curves(client, host, kic, notes)


def koi_files(planner: Planner, kind: str, koi: str, notes: list[str]) -> list[Path]:
    """One of `planning.KINDS` of a KOI's inputs: the mirror's, and any that must be downloaded."""
    files, receipts = planner.source(kind, koi)
    if not receipts:
        return files
    client, host = client_for(planner.config), host_number(koi)
    if kind == "catalogs":
        return files + fetch_koi_rows(client, host, notes)
    catalogs, missing = planner.host_catalogs(host)
    rows = host_rows(host, fetch_koi_rows(client, host, []) if missing else catalogs)
    if kind == "light_curves":
        return files + light_curves_of(client, planner.mirror, host, rows[0].kic, notes)
    if kind == "holczer":
        return files + fetch_holczer(client, host, sorted({row.koi for row in rows}), notes)
    if kind == "star":
        return files + fetch_star(client, host, rows[0].kic, notes)
    return files + fetch_limb_darkening(client, host, rows[0].planet())

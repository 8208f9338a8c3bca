"""What the download stages share.

A rule's output is only a receipt that lists the files. Snakemake deletes outputs before a
forced run and after a failed one, and downloads must outlive both.
"""

from pathlib import Path

from sipva.archives.client import Client, DownloadSettings
from sipva.archives.mirror import Catalogs
from sipva.configuration import resolve
from sipva.errors import InputError
from sipva.io.catalog import CatalogRow
from sipva.io.store import write_json
from sipva.stages.job import Job


def client_and_host(job: Job) -> tuple[Client, int]:
    config = resolve(job.overrides)
    client = Client(DownloadSettings(**config["downloads"]), offline=config["offline"])
    return client, int(job.folder.name)


def host_rows(job: Job) -> list[CatalogRow]:
    """The star's catalog rows, those with the fitted columns first."""
    rows = Catalogs.read(job.sources("catalogs")).rows.get(int(job.folder.name))
    if not rows:
        raise InputError(f"No catalog has a star numbered KOI {job.folder.name}; check the number.")
    return sorted(rows, key=lambda row: not row.has_fitted_columns)


def write_receipt(job: Job, name: str, files: list[Path], notes: list[str]) -> None:
    folder = job.folder.parents[1]
    listed = [path.relative_to(folder) if path.is_relative_to(folder) else path for path in files]
    write_json(job.output(f"{name}.json"), {"files": [*map(str, listed)], "warnings": notes})

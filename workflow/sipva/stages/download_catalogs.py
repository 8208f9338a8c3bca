"""Fetch a star's rows of the KOI tables."""

from sipva.archives.tables import fetch_koi_rows
from sipva.stages.job import Job
from sipva.stages.receipts import client_and_host, write_receipt


def run(job: Job) -> None:
    notes: list[str] = []
    write_receipt(job, "catalogs", fetch_koi_rows(*client_and_host(job), notes), notes)

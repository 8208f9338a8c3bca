"""Fetch the published transit times of a star's planets."""

from sipva.archives.vizier import fetch_holczer
from sipva.stages.job import Job
from sipva.stages.receipts import client_and_host, host_rows, write_receipt


def run(job: Job) -> None:
    kois = sorted({row.koi for row in host_rows(job)})
    notes: list[str] = []
    write_receipt(job, "holczer", fetch_holczer(*client_and_host(job), kois, notes), notes)

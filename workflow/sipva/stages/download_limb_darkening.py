"""Compute a star's limb darkening from model atmospheres, fetching them as needed."""

from sipva.archives.phoenix import fetch_limb_darkening
from sipva.stages.job import Job
from sipva.stages.receipts import client_and_host, host_rows, write_receipt


def run(job: Job) -> None:
    files = fetch_limb_darkening(*client_and_host(job), host_rows(job)[0].planet())
    write_receipt(job, "limb_darkening", files, [])

"""Fetch a star's light curves."""

from pathlib import Path

from sipva.archives.mast import fetch_light_curves
from sipva.archives.mirror import Mirror
from sipva.configuration import find_path, resolve
from sipva.stages.job import Job
from sipva.stages.receipts import client_and_host, host_rows, write_receipt


def run(job: Job) -> None:
    kic = host_rows(job)[0].kic
    notes: list[str] = []
    # If the catalog row had to be downloaded, only now can the mirror be searched for the star.
    files = Mirror(
        find_path("mirror", resolve(job.overrides)["mirror"], Path(), folder=True)
    ).light_curve_files(kic)
    files = files or fetch_light_curves(*client_and_host(job), kic, notes)
    write_receipt(job, "light_curves", files, notes)

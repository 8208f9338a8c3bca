"""Choose a KOI's catalog row, and its siblings'."""

from sipva.archives.lookup import look_up
from sipva.io.store import write_json
from sipva.stages.job import Job


def run(job: Job) -> None:
    koi = job.settings["koi"]
    system, notes = look_up(koi, job.sources("catalogs", koi))
    job.warn(koi, notes)
    write_json(job.output("system.json"), vars(system))

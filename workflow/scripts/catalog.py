from pathlib import Path

from job import Job, run
from sipva.data.lookup import look_up


def main(job: Job) -> None:
    system, notes = look_up(job.wildcards.koi, [Path(path) for path in job.input.catalogs])
    job.warn(job.wildcards.koi, notes)
    system.write(job.output.system)


run(main)

from pathlib import Path

from job import Job, run
from sipva.figures.sample import write_sample


def main(job: Job) -> None:
    write_sample(Path(job.wildcards.root), **job.settings)


run(main)

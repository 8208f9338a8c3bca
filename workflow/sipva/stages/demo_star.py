"""Simulate a spotted star with two planets, as a mirror of Kepler-format files."""

from sipva.io.store import write_json
from sipva.stages.job import Job
from sipva.synthetic.demo_star import write_demo_mirror


def run(job: Job) -> None:
    injected = write_demo_mirror(job.output("mirror"), **job.settings)
    write_json(job.output("truth.json"), {"simulated": True, "targets": injected})

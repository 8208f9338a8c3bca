from pathlib import Path

from job import Job, run
from sipva.data.store import write_json
from sipva.synthetic.demo_star import write_demo_mirror


def main(job: Job) -> None:
    injected = write_demo_mirror(Path(job.output.catalog).parents[1], **job.settings)
    write_json(job.output.truth, {"simulated": True, "targets": injected})


run(main)

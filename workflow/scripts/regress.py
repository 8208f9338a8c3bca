from dataclasses import asdict

from job import Job, run
from sipva.data.store import group_rows, read_rows, write_json
from sipva.inference.regression import epoch_trends


def main(job: Job) -> None:
    targets = {}
    for target, used in group_rows(r for r in read_rows(job.input.epochs) if r["used"]).items():
        lines, notes = epoch_trends(used, job.settings["year"])
        job.warn(target, notes)
        targets[target] = {name: line and asdict(line) for name, line in lines.items()}
    write_json(job.output.regressions, {"targets": targets})


run(main)

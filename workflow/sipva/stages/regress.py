"""Weighted lines through the per-epoch b and T14."""

from dataclasses import asdict

from sipva.io.store import group_rows, read_rows, write_json
from sipva.paper.regression import epoch_trends
from sipva.stages.job import Job


def run(job: Job) -> None:
    targets, epochs = {}, read_rows(job.input("epochs.csv"))
    for target, used in group_rows(row for row in epochs if row["used"]).items():
        lines, notes = epoch_trends(used, job.settings["year"])
        job.warn(target, notes)
        targets[target] = {name: line and asdict(line) for name, line in lines.items()}
    write_json(job.output("regressions.json"), {"targets": targets})

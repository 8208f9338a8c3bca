"""The page that a person opens. It shows whatever results its folder holds."""

from sipva.figures.report import render_report
from sipva.figures.sample_table import sample_row
from sipva.io.store import read_json, read_rows, write_text
from sipva.stages.job import Job


def run(job: Job) -> None:
    root, targets = job.folder, []
    if (root / "summary.json").exists():
        summary = read_json(root / "summary.json")
        targets.append((sample_row(summary["target"], summary), root))
    if (table := root / "kepler/table1.csv").exists():
        targets += [(row, root / "koi" / row["target"]) for row in read_rows(table)]
    if (table := root / "targets.csv").exists():
        targets += [(row, root / "targets" / row["folder"]) for row in read_rows(table)]
    write_text(job.output("report.html"), render_report(root, targets))

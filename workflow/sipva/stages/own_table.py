"""The table of the user's own targets."""

from sipva.figures.sample_table import sample_row
from sipva.io.store import read_json, write_rows
from sipva.stages.job import Job


def run(job: Job) -> None:
    job.sources("results")
    rows = []
    for folder, name in job.settings["targets"].items():
        absent = job.settings["absent"].get(folder)
        summary = {} if absent else read_json(job.folder / "targets" / folder / "summary.json")
        row = sample_row(name, summary, *absent or ())
        rows.append(
            {k: v for k, v in row.items() if not k.startswith("paper_")} | {"folder": folder}
        )
    write_rows(job.output("targets.csv"), rows)

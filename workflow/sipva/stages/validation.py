"""The extended studies side by side."""

from sipva.figures.style import save
from sipva.figures.validation import plot_nulls, validation_markdown
from sipva.io.store import read_json, read_rows, write_text
from sipva.stages.job import Job


def run(job: Job) -> None:
    names, skipped = job.settings["studies"], job.settings["skipped"]
    statistics = dict(zip(names, map(read_json, job.sources("statistics")), strict=True))
    systems = dict(zip(names, map(read_rows, job.sources("systems")), strict=True))
    write_text(job.output("validation.md"), validation_markdown(statistics, skipped))
    save(plot_nulls(systems), job.figure("nulls"))

"""The paper's Table 1 and its grid of regressions."""

from sipva.figures.sample_table import FITTED, sample_latex, sample_markdown, sample_row
from sipva.figures.style import save
from sipva.figures.trends import plot_regression_grid
from sipva.io.store import read_json, read_rows, write_rows, write_text
from sipva.stages.job import Job


def run(job: Job) -> None:
    """`absent` holds the status and reason of each KOI that has no result."""
    absent, kois = job.settings["absent"], job.folder.parent / "koi"
    job.sources("results")
    rows = [
        sample_row(koi, {}, *absent[koi])
        if koi in absent
        else sample_row(koi, read_json(kois / koi / "summary.json"))
        for koi in job.settings["kois"]
    ]
    write_rows(job.output("table1.csv"), rows)
    write_text(job.output("table1.tex"), sample_latex(rows))
    write_text(job.output("table1.md"), sample_markdown(rows))

    fitted = [row["target"] for row in rows if row["status"] == FITTED]
    epochs = {koi: read_rows(kois / koi / "epochs.csv") for koi in fitted}
    trends = {koi: read_json(kois / koi / "regressions.json")["targets"][koi] for koi in fitted}
    save(
        plot_regression_grid(rows, epochs, trends, job.settings["year"]), job.figure("regressions")
    )

"""Every number that the paper quotes for its study, beside ours."""

from sipva.figures.study_table import comparison_latex, comparison_markdown, comparison_rows
from sipva.io.store import read_json, write_rows, write_text
from sipva.stages.job import Job


def run(job: Job) -> None:
    statistics = read_json(job.input("statistics.json"))
    columns = ("quantity", "this_run_simulated", "published")
    rows = [dict(zip(columns, row, strict=True)) for row in comparison_rows(statistics)]
    write_rows(job.output("comparison.csv"), rows)
    write_text(job.output("comparison.md"), comparison_markdown(statistics))
    write_text(job.output("comparison.tex"), comparison_latex(statistics))

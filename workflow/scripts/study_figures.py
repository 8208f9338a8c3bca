from job import Job, run
from sipva.data.segments import read_segments
from sipva.data.store import read_json, read_rows, write_rows, write_text
from sipva.figures import study, study_table
from sipva.figures.folded import plot_overlaid
from sipva.figures.style import caption, save


def main(job: Job) -> None:
    systems, statistics = read_rows(job.input.systems), read_json(job.input.statistics)
    name, segments = next(iter(read_segments(job.input.example).items()))
    example = next(row for row in systems if row["system"] == name)
    heading = f"System {name}, bdot = {example['bdot_true']:.3f} /yr"
    title = caption(heading, simulated=True, converged=example["converged"])
    save(plot_overlaid(segments, title), job.output.folded_example)
    save(study.plot_completeness(statistics), job.output.completeness)
    save(study.plot_roc(systems, statistics), job.output.roc)
    save(study.plot_recovery(systems, statistics), job.output.recovery)
    save(study.plot_coverage(statistics), job.output.coverage)

    columns = ("quantity", "this_run_simulated", "published")
    rows = study_table.comparison_rows(statistics)
    write_rows(job.output.csv, [dict(zip(columns, row, strict=True)) for row in rows])
    write_text(job.output.markdown, study_table.comparison_markdown(statistics))
    write_text(job.output.latex, study_table.comparison_latex(statistics))


run(main)

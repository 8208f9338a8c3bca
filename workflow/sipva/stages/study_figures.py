"""A study's plots."""

from sipva.errors import InputError
from sipva.figures import study
from sipva.figures.folded import plot_overlaid
from sipva.figures.style import save
from sipva.figures.tables import caption
from sipva.io.photometry_files import read_segments
from sipva.io.store import read_json, read_rows
from sipva.stages.job import Job


def run(job: Job) -> None:
    systems, statistics = (
        read_rows(job.input("systems.csv")),
        read_json(job.input("statistics.json")),
    )
    save(study.plot_completeness(statistics), job.figure("completeness"))
    save(study.plot_roc(systems, statistics), job.figure("roc"))
    save(study.plot_recovery(systems, statistics), job.figure("recovery"))
    save(study.plot_coverage(statistics), job.figure("coverage"))

    (batch,) = job.sources("example")
    if not (folded := read_segments(batch)):
        raise InputError(f"No system in {batch.parent} could be fitted, so there is no example.")
    example = next(row for row in systems if row["system"] in folded)
    heading = f"{example['system']}, bdot = {example['bdot_true']:.3f} /yr"
    title = caption(heading, simulated=True, converged=example["converged"])
    save(plot_overlaid(folded[example["system"]], title), job.figure("folded_example"))

"""Compare straight and curved b(t)."""

from sipva.io.store import column, read_rows, write_json
from sipva.robust.curved import compare_curves
from sipva.stages.job import Job


def run(job: Job) -> None:
    rows = read_rows(job.input("transit_measures.csv"))
    years, b2, error = (column(rows, name) for name in ("years", "b2", "b2_err"))
    write_json(
        job.output("curved.json"), compare_curves(years, b2, error, job.settings["bic_margin"])
    )

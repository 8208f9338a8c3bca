"""Set the demo's recovered drifts beside the injected ones."""

from sipva.figures.tables import aligned_columns
from sipva.io.store import read_json, read_rows, write_text
from sipva.stages.job import Job


def run(job: Job) -> None:
    injected = read_json(job.input("truth.json"))["targets"]
    planets = read_rows(job.input("kepler/table1.csv"))
    fits = [row | {"bdot_true": injected[row["target"]]["bdot"]} for row in planets]
    rows = [
        [
            fit["target"],
            f"{fit['bdot_true']:+.4f}",
            f"{fit['bdot']:+.4f} ± {fit['bdot_err']:.4f}",
            *(f"{fit[z]:+.1f}" if fit[z] else "" for z in ("z_sipva", "z_b2", "z_robust")),
            fit["verdict"] + ("" if fit["converged"] else ", NOT CONVERGED"),
        ]
        for fit in fits + read_rows(job.input("synthetic/systems.csv"))
    ]
    header = ["target", "injected bdot /yr", "recovered", "z_sipva", "z_b2", "z_robust", "verdict"]
    write_text(
        job.output("result.txt"),
        "Simulated data: two planets of a spotted star, then a small synthetic study.\n\n"
        f"{aligned_columns(header, rows)}\n\n"
        f"Open {job.folder}/report.html. The files behind it are in {job.folder}/.\n",
    )

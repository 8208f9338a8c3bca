from job import Job, run
from sipva.data.store import read_json, read_rows, write_text
from sipva.figures.tables import aligned_columns


def main(job: Job) -> None:
    injected = read_json(job.input.truth)["targets"]
    fits = [
        row | {"bdot_true": injected[row["target"]]["bdot"]} for row in read_rows(job.input.table)
    ]
    rows = [
        [
            fit["target"],
            f"{fit['bdot_true']:+.4f}",
            f"{fit['bdot']:+.4f} ± {fit['bdot_err']:.4f}",
            f"{fit['z_sipva']:+.1f}",
            f"{fit['z_b2']:+.1f}",
            "yes" if fit["converged"] else "NO",
        ]
        for fit in fits + read_rows(job.input.systems)
    ]
    header = ["target", "injected bdot /yr", "recovered", "z_sipva", "z_b2", "converged"]
    write_text(
        job.output.text,
        "Simulated data: two planets of a spotted star, then a small synthetic study.\n\n"
        f"{aligned_columns(header, rows)}\n\n"
        "Results are in results/demo/: koi/<name>/ (summary.json, epochs.csv, figures/),\n"
        "kepler/ (the sample's table) and synthetic/ (the study).\n",
    )


run(main)

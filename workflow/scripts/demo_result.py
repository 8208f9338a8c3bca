"""Set the demo's recovered drifts beside the injected ones."""

from pathlib import Path

from common.running import running, snakemake
from sipva.figures.tables import aligned_columns
from sipva.io.store import read_json, read_rows, write_text

inputs, outputs = snakemake.input, snakemake.output

with running():
    injected = read_json(inputs.truth)["targets"]
    planets = [
        row | {"bdot_true": injected[row["target"]]["bdot"]} for row in read_rows(inputs.table)
    ]
    rows = [
        [
            fit["target"],
            f"{fit['bdot_true']:+.4f}",
            f"{fit['bdot']:+.4f} ± {fit['bdot_err']:.4f}",
            *(f"{fit[z]:+.1f}" if fit[z] else "" for z in ("z_sipva", "z_b2", "z_robust")),
            fit["verdict"] + ("" if fit["converged"] else ", NOT CONVERGED"),
        ]
        for fit in planets + read_rows(inputs.systems)
    ]
    header = ["target", "injected bdot /yr", "recovered", "z_sipva", "z_b2", "z_robust", "verdict"]
    write_text(
        outputs.text,
        "Simulated data: two planets of a spotted star, then a small synthetic study.\n\n"
        f"{aligned_columns(header, rows)}\n\n"
        f"Open {inputs.page}. The files behind it are in {Path(inputs.page).parent}/.\n",
    )

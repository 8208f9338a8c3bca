"""Set the demo's recovered drifts beside the injected ones."""

from pathlib import Path

from common.running import running, snakemake
from sipva.figures.answer import with_error
from sipva.figures.tables import aligned_columns
from sipva.store.formats import read_json, read_rows, write_text

inputs, outputs = snakemake.input, snakemake.output


def _significance(z: float | None) -> str:
    return "" if z is None else f"{z:+.1f}"


with running():
    injected = read_json(inputs.truth)["targets"]
    planets = [
        row | {"bdot_true": injected[row["target"]]["bdot"]} for row in read_rows(inputs.table)
    ]
    rows = [
        [
            fit["target"],
            f"{fit['bdot_true']:+.4f}",
            with_error(fit["bdot_robust"], fit["bdot_err_robust"]),
            _significance(fit["z_robust"]),
            (fit["verdict"] or "not fitted") + ("" if fit["converged"] else ", NOT CONVERGED"),
            _significance(fit["z_sipva"]),
        ]
        for fit in planets + read_rows(inputs.systems)
    ]
    header = ["target", "injected bdot /yr", "recovered", "sigma", "verdict", "the paper's z_sipva"]
    write_text(
        outputs.text,
        "Simulated data: two planets of a spotted star, then a small synthetic study.\n\n"
        f"{aligned_columns(header, rows)}\n\n"
        f"Open {inputs.page}. The files behind it are in {Path(inputs.page).parent}/.\n",
    )

"""Compare straight and curved b(t)."""

from common.running import running, snakemake
from sipva.io.robust_files import read_transit_tables
from sipva.io.store import write_json
from sipva.robust.curved import compare_curves

inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

with running():
    (transits,) = read_transit_tables(inputs.measures).values()
    write_json(outputs.curved, compare_curves(transits, params.bic_margin))

"""Compare straight and curved b(t)."""

from common.running import running, snakemake
from sipva.io.products import read_columns
from sipva.io.store import write_json
from sipva.records.vetting import TransitMeasures
from sipva.robust.curved import compare_curves

inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

with running():
    (measures,) = read_columns(inputs.measures, TransitMeasures).values()
    curves = compare_curves(measures.years, measures.b2, measures.b2_err, params.bic_margin)
    write_json(outputs.curved, curves)

"""Compare straight and curved b(t)."""

from common.running import running, snakemake
from sipva.store.formats import write_json
from sipva.store.robust_files import read_robust_fits
from sipva.vetting.curved import compare_curves

inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

with running():
    (fit,) = read_robust_fits(inputs.vetting, inputs.measures, inputs.samples).values()
    write_json(outputs.curved, compare_curves(fit, params.bic_margin))

"""Compare straight and curved b(t)."""

from common.running import running, snakemake
from sipva.steps.curved import curved_step
from sipva.store.formats import write_json
from sipva.store.robust_files import read_robust_fits

inputs, outputs = snakemake.input, snakemake.output

with running() as step:
    (fit,) = read_robust_fits(inputs.vetting, inputs.measures, inputs.samples).values()
    write_json(outputs.curved, curved_step(step, fit))

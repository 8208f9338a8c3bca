"""Weighted lines through the per-epoch b and T14."""

from common.running import running, snakemake
from sipva.records.epoch import used_fits
from sipva.steps.regress import regress_step
from sipva.store.products import read_epochs, write_targets

inputs, outputs = snakemake.input, snakemake.output

with running() as step:
    trends = {}
    for name, epochs in read_epochs(inputs.epochs).items():
        if used_fits(epochs):
            trends[name] = regress_step(step, name, epochs)
    write_targets(outputs.trends, trends)

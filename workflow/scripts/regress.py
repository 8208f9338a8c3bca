"""Weighted lines through the per-epoch b and T14."""

from common.running import running, snakemake
from sipva.paper.regression import epoch_trends
from sipva.records.epoch import used_fits
from sipva.store.products import read_epochs, write_targets

inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

with running() as step:
    trends = {}
    for name, epochs in read_epochs(inputs.epochs).items():
        if used := used_fits(epochs):
            trends[name], step.warnings[name] = epoch_trends(used, params.year)
    write_targets(outputs.trends, trends)

"""One MCMC for each transit."""

from common.running import running, snakemake
from sipva.paper.epoch_fit import EpochSettings, fit_epochs
from sipva.paper.warm_up import load_kernels
from sipva.records.priors import Priors
from sipva.store.light_curves import read_segments
from sipva.store.products import read_targets, write_tables

inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

with running() as step:
    load_kernels()
    segments, settings = read_segments(inputs.segments), EpochSettings.from_config(params.epochs)
    fits = {}
    for name, priors in read_targets(inputs.priors, Priors).items():
        with step.tolerating(name):
            fits[name] = fit_epochs(
                name,
                segments.get(name, []),
                priors,
                settings,
                seed=params.seed,
                threads=snakemake.threads,
            )
            print(f"{name}: {sum(f.converged for f in fits[name])} of {len(fits[name])} converged.")
    write_tables(outputs.fits, fits)

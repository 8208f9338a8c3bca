"""One MCMC for each transit."""

from common.running import running, snakemake
from sipva.io.photometry_files import read_segments
from sipva.io.products import read_targets, write_tables
from sipva.paper.epoch_fit import EpochSettings, fit_epochs
from sipva.paper.warm_up import load_kernels
from sipva.records.priors import Priors

inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

with running():
    load_kernels()
    priors, settings = read_targets(inputs.priors, Priors), EpochSettings.from_config(params.epochs)
    fits = {}
    for name, segments in read_segments(inputs.segments).items():
        fits[name] = fit_epochs(
            name, segments, priors[name], settings, seed=params.seed, threads=snakemake.threads
        )
        print(f"{name}: {sum(fit.converged for fit in fits[name])} of {len(segments)} converged.")
    write_tables(outputs.fits, fits)

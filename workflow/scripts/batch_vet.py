"""The robust fit of each system in a batch of simulated cut-outs."""

from common.running import running, snakemake
from sipva.records.priors import Priors
from sipva.steps.noise import noise_step
from sipva.store.light_curves import read_segments
from sipva.store.products import read_targets
from sipva.store.robust_files import write_robust_fits
from sipva.synthetic.observation import as_cut_outs
from sipva.synthetic.robust_batch import fit_systems

inputs, outputs = snakemake.input, snakemake.output

with running() as step:
    priors, segments = read_targets(inputs.priors, Priors), read_segments(inputs.segments)
    stars = (as_cut_outs(name, segments[name], priors[name]) for name in segments)
    fits = fit_systems(step, ((star, noise_step(step, *star)) for star in stars))
    write_robust_fits(outputs.vetting, outputs.measures, outputs.samples, fits)

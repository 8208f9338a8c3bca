"""The robust fit of each system in a batch of simulated cut-outs."""

from common.running import running, snakemake
from sipva.records.priors import Priors
from sipva.settings import RobustSettings
from sipva.store.light_curves import read_segments
from sipva.store.products import read_targets
from sipva.store.robust_files import write_robust_fits
from sipva.synthetic.observation import as_cut_outs
from sipva.synthetic.robust_batch import fit_batch
from sipva.transits.noise_model import model_noise

inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

with running() as step:
    priors, segments = read_targets(inputs.priors, Priors), read_segments(inputs.segments)
    stars = (as_cut_outs(name, segments[name], priors[name]) for name in segments)
    settings = RobustSettings(**params.robust)
    modelled = ((star, model_noise(*star, settings)) for star in stars)
    fits = fit_batch(modelled, settings, params.seed, step)
    write_robust_fits(outputs.vetting, outputs.measures, outputs.samples, fits)

"""The SIPVA fit of all transits at once."""

from common.running import running, snakemake
from sipva.records.priors import Priors
from sipva.steps.joint import joint_step
from sipva.store.light_curves import read_segments
from sipva.store.products import read_targets, write_joint_fits

inputs, outputs = snakemake.input, snakemake.output

with running() as step:
    priors, fits = read_targets(inputs.priors, Priors), {}
    for name, folded in read_segments(inputs.folded).items():
        with step.tolerating(name):
            fits[name] = joint_step(step, name, folded, priors[name])
            print(f"{name}: {fits[name].steps} steps; converged: {fits[name].converged}.")
    write_joint_fits(outputs.posterior, outputs.joint, fits)

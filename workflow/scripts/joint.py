"""The SIPVA fit of all transits at once."""

from common.running import running, snakemake
from sipva.paper.joint_fit import JointSettings, fit_joint
from sipva.paper.warm_up import load_kernels
from sipva.records.priors import Priors
from sipva.seeds import stream
from sipva.store.light_curves import read_segments
from sipva.store.products import read_targets, write_joint_fits

inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

with running() as step:
    load_kernels()
    priors, settings = read_targets(inputs.priors, Priors), JointSettings.from_config(params.joint)
    fits = {}
    for name, segments in read_segments(inputs.folded).items():
        rng = stream(params.seed, name, "joint")
        with step.tolerating(name):
            fits[name], step.warnings[name] = fit_joint(
                segments, priors[name], settings, year=params.year, rng=rng
            )
            print(f"{name}: {fits[name].steps} steps; converged: {fits[name].converged}.")
    write_joint_fits(outputs.posterior, outputs.joint, fits)

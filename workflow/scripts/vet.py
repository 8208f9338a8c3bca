"""The robust drift, the checks on it, and the verdict."""

from common.running import running, snakemake
from sipva.io.photometry_files import read_segments
from sipva.io.products import read_joint_fits, read_targets, write_columns, write_targets
from sipva.paper.warm_up import load_kernels
from sipva.records.priors import Priors
from sipva.robust.vetting import VetSettings, vet
from sipva.seeds import stream

inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

with running():
    load_kernels()
    priors = read_targets(inputs.priors, Priors)
    joint = read_joint_fits(inputs.posterior, inputs.joint)
    verdicts, measures = {}, {}
    for name, segments in read_segments(inputs.folded).items():
        verdicts[name], measures[name] = vet(
            segments,
            priors[name],
            joint[name],
            VetSettings(**params.vet),
            nu0=params.nu0,
            year=params.year,
            refit=params.refit,
            rng=stream(params.seed, name, "vet"),
        )
    write_targets(outputs.vetting, verdicts)
    write_columns(outputs.measures, measures)

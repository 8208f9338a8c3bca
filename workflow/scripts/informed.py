"""The joint fit under the authors' prior on b0."""

from common.running import running, snakemake
from sipva.paper.informed import fit_informed
from sipva.paper.joint_fit import JointSettings
from sipva.paper.warm_up import load_kernels
from sipva.records.paper_fit import Trends
from sipva.records.priors import Priors
from sipva.seeds import stream
from sipva.store.light_curves import read_segments
from sipva.store.products import read_joint_fits, read_targets, write_targets

inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

with running():
    load_kernels()
    priors, trends = read_targets(inputs.priors, Priors), read_targets(inputs.trends, Trends)
    joint = read_joint_fits(inputs.posterior, inputs.joint)
    fits = {
        name: fit_informed(
            segments,
            priors[name],
            trends[name].b,
            joint[name],
            JointSettings.from_config(params.joint).sampling,
            year=params.year,
            rng=stream(params.seed, name, "informed"),
        )
        for name, segments in read_segments(inputs.folded).items()
    }
    write_targets(outputs.informed, fits)

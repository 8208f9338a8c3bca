"""The SIPVA fit of all transits at once."""

from sipva.io.photometry_files import read_segments
from sipva.io.posterior_file import write_posteriors
from sipva.io.store import write_json
from sipva.paper.joint_fit import fit_joint
from sipva.paper.warm_up import load_kernels
from sipva.records.priors import read_priors
from sipva.sampling.chains import SamplerSettings
from sipva.seeds import stream
from sipva.stages.job import Job


def run(job: Job) -> None:
    load_kernels()
    priors, settings = read_priors(job.input("priors.json")), job.settings["joint"]
    posteriors, results = {}, {}
    for target, segments in read_segments(job.input("folded.npz")).items():
        fit = fit_joint(
            segments,
            priors[target],
            SamplerSettings.from_config(settings["sampling"]),
            nu0=settings["nu0"],
            pool=settings["pool"],
            year=job.settings["year"],
            rng=stream(job.settings["seed"], target, "joint"),
        )
        job.warn(target, fit.warnings)
        print(f"{target}: {fit.chain.steps} steps; converged: {fit.chain.converged}.")
        posteriors[target], results[target] = fit.stored(), fit.to_json()
    write_posteriors(job.output("posterior.npz"), posteriors)
    write_json(job.output("joint.json"), {"targets": results})

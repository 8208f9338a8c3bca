"""One MCMC for each transit."""

from sipva.data.segments import read_segments
from sipva.data.store import write_rows
from sipva.inference.epoch_fit import fit_epochs
from sipva.inference.priors import read_priors
from sipva.inference.sampling import SamplerSettings
from sipva.inference.warm_up import load_kernels
from sipva.stages.job import Job


def run(job: Job) -> None:
    load_kernels()
    priors, settings = read_priors(job.input("priors.json")), job.settings["epochs"]
    rows = []
    for target, segments in read_segments(job.input("segments.npz")).items():
        fits = fit_epochs(
            target,
            segments,
            priors[target],
            SamplerSettings.from_config(settings["sampling"]),
            clip_sigma=settings["clip_sigma"],
            seed=job.settings["seed"],
            threads=job.threads,
        )
        print(f"{target}: {sum(fit['converged'] for fit in fits)} of {len(fits)} fits converged.")
        rows += fits
    write_rows(job.output("epoch_fits.csv"), rows)

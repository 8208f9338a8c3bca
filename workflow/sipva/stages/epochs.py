"""One MCMC for each transit."""

from sipva.io.photometry_files import read_segments
from sipva.io.store import write_rows
from sipva.paper.epoch_fit import fit_epochs
from sipva.paper.warm_up import load_kernels
from sipva.records.priors import read_priors
from sipva.sampling.chains import SamplerSettings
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

"""One target's traces and corner plot."""

from sipva.figures.chains import plot_corner, plot_traces
from sipva.figures.style import save, target_caption
from sipva.io.posterior_file import read_posteriors
from sipva.io.store import read_rows
from sipva.records.system import title_of
from sipva.stages.job import Job


def run(job: Job) -> None:
    ((name, fit),) = read_posteriors(job.input("posterior.npz")).items()
    title = target_caption(title_of(name), read_rows(job.input("epochs.csv")), fit.converged)
    save(plot_traces(fit.samples, title), job.figure("traces"))
    save(plot_corner(fit.samples, title), job.figure("corner"))

"""One target's plots of its data and trends."""

from sipva.figures.detrending import plot_detrending
from sipva.figures.folded import plot_folded
from sipva.figures.style import save, target_caption
from sipva.figures.trends import plot_trends
from sipva.io.photometry_files import read_light_curve, read_segments
from sipva.io.posterior_file import read_posteriors
from sipva.io.products import read_system
from sipva.io.store import read_json, read_rows
from sipva.stages.job import Job


def run(job: Job) -> None:
    system, epochs = read_system(job.input("system.json")), read_rows(job.input("epochs.csv"))
    name, duration = system.target.name, system.target.duration
    fit = read_posteriors(job.input("posterior.npz"))[name]
    trends = read_json(job.input("regressions.json"))["targets"][name]
    title = target_caption(system.title, epochs, fit.converged)
    parts = read_light_curve(job.input("detrended.npz"))
    save(plot_detrending(parts, epochs, duration, title), job.figure("detrending"))
    save(
        plot_folded(read_segments(job.input("folded.npz"))[name], fit, title), job.figure("folded")
    )
    save(
        plot_trends(epochs, trends, fit.samples, job.settings["year"], title), job.figure("trends")
    )

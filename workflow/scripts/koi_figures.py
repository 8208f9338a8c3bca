from job import Job, run
from sipva.data.light_curve import read_light_curve
from sipva.data.posterior_file import read_posteriors
from sipva.data.segments import read_segments
from sipva.data.store import read_json, read_rows
from sipva.data.system import System
from sipva.figures.chains import plot_corner, plot_traces
from sipva.figures.detrending import plot_detrending
from sipva.figures.folded import plot_folded
from sipva.figures.style import caption, save
from sipva.figures.trends import plot_trends


def main(job: Job) -> None:
    planet, epochs = System.read(job.input.system).target, read_rows(job.input.epochs)
    fit = read_posteriors(job.input.posterior)[planet.name]
    trends = read_json(job.input.regressions)["targets"][planet.name]
    converged = fit.converged and all(row["converged"] for row in epochs if row["used"])
    title = caption(f"KOI {planet.name}", simulated=epochs[0]["simulated"], converged=converged)
    time, year = "Time [BKJD]", job.settings["year"]
    parts = read_light_curve(job.input.detrended)
    save(plot_detrending(parts, epochs, planet.duration, title, time), job.output.detrending)
    save(plot_folded(read_segments(job.input.folded)[planet.name], fit, title), job.output.folded)
    save(plot_trends(epochs, trends, fit.samples, year, title, time), job.output.trends)
    save(plot_traces(fit.samples, title), job.output.traces)
    save(plot_corner(fit.samples, title), job.output.corner)


run(main)

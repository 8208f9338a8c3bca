"""Every figure of one planet, by the name of its file."""

from collections.abc import Callable
from functools import partial

from matplotlib.figure import Figure

from sipva.figures.answer import answer_converged
from sipva.figures.chains import plot_corner, plot_traces
from sipva.figures.detrending import plot_detrending
from sipva.figures.folded import plot_folded
from sipva.figures.style import target_caption
from sipva.figures.tables import caption
from sipva.figures.transits import fit_figures
from sipva.figures.trends import plot_trends
from sipva.figures.vetting import plot_vetting
from sipva.records.analysis import Analysis


def target_figures(analysis: Analysis) -> dict[str, Callable[[], Figure]]:
    """Functions that each draw one, the most telling first."""
    summary, system, clock = analysis.summary, analysis.system, analysis.summary.time_system
    title = caption(system.title, simulated=summary.simulated, converged=answer_converged(summary))
    figures = fit_figures(analysis.robust, title, clock) if analysis.robust else {}
    figures["vetting"] = partial(
        plot_vetting, analysis.measures, summary.b2dot_robust, analysis.curved, title, clock
    )
    if paper := analysis.paper:
        title = target_caption(system.title, paper.epochs, paper.joint.converged)
        year, duration = summary.provenance["joint"].settings["year"], system.target.duration
        figures |= {
            "folded": partial(plot_folded, paper.folded, paper.joint, title),
            "trends": partial(plot_trends, paper.epochs, paper.trends, paper.joint, year, title),
            "detrending": partial(plot_detrending, paper.detrended, paper.epochs, duration, title),
            "corner": partial(plot_corner, paper.joint.samples, title),
            "traces": partial(plot_traces, paper.joint.samples, title),
        }
    return figures

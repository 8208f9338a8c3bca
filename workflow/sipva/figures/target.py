"""Every figure of one planet, by the name of its file."""

from collections.abc import Callable

from matplotlib.figure import Figure

from sipva.figures.chains import plot_corner, plot_traces
from sipva.figures.detrending import plot_detrending
from sipva.figures.folded import plot_folded
from sipva.figures.style import target_caption
from sipva.figures.trends import plot_trends
from sipva.figures.vetting import plot_vetting
from sipva.records.analysis import Analysis


def target_figures(analysis: Analysis) -> dict[str, Callable[[], Figure]]:
    """Functions that each draw one, the most telling first."""
    paper, planet = analysis.paper, analysis.system.target
    title = target_caption(analysis.system.title, paper.epochs, paper.joint.converged)
    year, clock = analysis.summary.provenance["joint"].settings["year"], paper.epochs[0].time_system
    return {
        "vetting": lambda: plot_vetting(
            analysis.measures, analysis.vetting, paper.joint, analysis.curved, title, clock
        ),
        "folded": lambda: plot_folded(paper.folded, paper.joint, title),
        "trends": lambda: plot_trends(paper.epochs, paper.trends, paper.joint, year, title),
        "detrending": lambda: plot_detrending(
            paper.detrended, paper.epochs, planet.duration, title
        ),
        "corner": lambda: plot_corner(paper.joint.samples, title),
        "traces": lambda: plot_traces(paper.joint.samples, title),
    }

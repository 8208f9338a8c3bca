"""A survey's plots: its significances and its sensitivity."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axis import Axis
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter
from scipy.special import ndtr

from sipva.figures.style import BLUE, COLUMN, GREY, PAGE, RED, new_figure
from sipva.figures.tables import caption
from sipva.records.summary import FITTED
from sipva.records.survey import Entry

_WIDEST_Z = 7.0
_SIZE = (PAGE + COLUMN) / 2, 3.4


def _fitted(catalog: Sequence[Entry], title: str) -> tuple[list[Entry], Figure]:
    fitted = [entry for entry in catalog if entry.status == FITTED]
    return fitted, new_figure(*_SIZE, caption(title, simulated=any(e.simulated for e in fitted)))


def plot_significance(catalog: Sequence[Entry]) -> Figure:
    """Planets without a drift should follow the unit normal."""
    fitted, figure = _fitted(catalog, "Significance of the drift")
    axes, edges = figure.subplots(), np.arange(-_WIDEST_Z, _WIDEST_Z + 0.1, 0.5)
    z = np.clip([entry.z_robust or 0.0 for entry in fitted], -_WIDEST_Z, _WIDEST_Z)
    found = np.array([entry.candidate for entry in fitted], dtype=bool)
    labels = [f"others ({np.sum(~found)})", f"candidates ({found.sum()})"]
    axes.hist([z[~found], z[found]], edges.tolist(), stacked=True, color=[GREY, BLUE], label=labels)
    fine = np.linspace(-_WIDEST_Z, _WIDEST_Z, 281)
    expected = np.sum(~found) * (ndtr(fine + 0.25) - ndtr(fine - 0.25))
    axes.plot(fine, expected, c="k", label="unit normal")
    axes.set_ylim(0.5, max(5, 0.5 * len(z)))
    axes.set(
        xlabel="Z, positive if the duration shrinks (the end bins hold all beyond)",
        ylabel="Planets",
        yscale="log",
    )
    _plain_ticks(axes.yaxis, max(10, len(z)))
    axes.legend(loc="upper left")
    return figure


def _plain_ticks(axis: Axis, ratio: float) -> None:
    """For a logarithmic axis whose ends are in this `ratio`."""
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if ratio < 300 else (1,)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def plot_sensitivity(catalog: Sequence[Entry]) -> Figure:
    """The rate of the duration that would be found half of the time, by period and size."""
    fitted, figure = _fitted(catalog, "Least rate of the duration")
    axes = figure.subplots()
    axes.set(xlabel="Period [d]", ylabel="Radius [Earth radii]")
    rows = [(e.duration_rate_complete50, e.period, e.radius_earth, e.candidate) for e in fitted]
    # The most sensitive are drawn last, on top.
    if not (rows := sorted((row for row in rows if all(row[:3])), reverse=True)):
        return figure
    rate, period, radius, found = np.array(rows, dtype=float).T
    size, norm = float(np.clip(400 / np.sqrt(len(rows)), 5, 24)), LogNorm(0.1, 100)
    points = axes.scatter(period, radius, size, rate, norm=norm, cmap="viridis", lw=0)
    if (found := found > 0).any():
        rings = period[found], radius[found], 2 * size + 16
        axes.scatter(*rings, fc="none", ec=RED, lw=0.8, label="candidates")
        figure.legend(loc="outside lower right")
    axes.set(xscale="log", yscale="log")
    for axis, values in ((axes.xaxis, period), (axes.yaxis, radius)):
        _plain_ticks(axis, values.max() / values.min())
    label = "Found half of the time [min/yr]"
    figure.colorbar(points, label=label, extend="both", format="%g")
    return figure

"""The joint fit's traces and corner plot."""

import math
from collections.abc import Mapping
from dataclasses import astuple

import corner
import numpy as np
from matplotlib.figure import Figure

from sipva.arrays import Floats
from sipva.figures.style import BLUE, PAGE, new_figure
from sipva.sampling.intervals import Interval

# In the order of the paper's corner plot.
_LABELS = {
    "density": r"$\rho_\mathrm{eff}$ [g cm$^{-3}$]",
    "period": "$P$ [d]",
    "p": "$p$",
    "h": r"$\sqrt{e}\,\cos\omega$",
    "k": r"$\sqrt{e}\,\sin\omega$",
    "q1": "$q_1$",
    "q2": "$q_2$",
    "b0": "$b_0$",
    "bdot": r"$\dot b$ [yr$^{-1}$]",
}
_B2DOT = r"$\mathrm{d}b^2/\mathrm{d}t$ [yr$^{-1}$]"
_MOST_SAMPLES = 30_000


def _readable(samples: Mapping[str, Floats]) -> dict[str, tuple[str, Floats]]:
    """Label and values by name; the period is shown as an offset, as its digits would not fit."""
    shown = {name: (label, samples[name]) for name, label in _LABELS.items() if name in samples}
    if "period" in shown:
        period = samples["period"]
        power = math.floor(math.log10(period.std()))
        base = round(float(np.median(period)), -power - 1)
        label = f"$P$ − {base:.{max(0, -power - 1)}f}\n[$10^{{{power}}}$ d]"
        shown["period"] = label, (period - base) / 10.0**power
    return shown


def plot_traces(samples: Mapping[str, Floats], title: str) -> Figure:
    shown = [*_readable(samples).values(), (_B2DOT, samples["b2dot"])]
    rows = math.ceil(len(shown) / 2)
    figure = new_figure(PAGE, 0.6 + 1.25 * rows, title)
    panels = figure.subplots(rows, 2, sharex=True, squeeze=False).ravel()
    for axes, (label, chain) in zip(panels, shown, strict=False):
        steps = np.arange(0, len(chain), 1 + len(chain) // 400)
        axes.plot(steps, chain[steps], c="k", lw=0.3, alpha=0.15, rasterized=True)
        axes.plot(steps, chain[steps, 0], c=BLUE, lw=0.7)
        axes.set_ylabel(label)
    for axes in panels[len(shown) :]:
        axes.set_visible(False)
    figure.supxlabel("Stored step after burn-in (one walker in blue)", fontsize=8.5)
    return figure


def _quote(values: Floats) -> str:
    low, median, high = astuple(Interval.of(values))
    digits = max(0, 1 - math.floor(math.log10(max((high - low) / 2, 1e-12))))
    return f"${median:.{digits}f}^{{+{high - median:.{digits}f}}}_{{-{median - low:.{digits}f}}}$"


def plot_corner(samples: Mapping[str, Floats], title: str) -> Figure:
    shown = _readable(samples)
    flat = np.column_stack([values.ravel() for _, values in shown.values()])
    size = 1.2 * len(shown) + 0.8
    figure = new_figure(size, size, title)
    figure.set_layout_engine(None)
    corner.corner(
        flat[:: 1 + len(flat) // _MOST_SAMPLES],
        fig=figure,
        labels=[label for label, _ in shown.values()],
        quantiles=[0.16, 0.5, 0.84],
        levels=1 - np.exp(-0.5 * np.array([1.0, 2.0]) ** 2),
        color=BLUE,
        smooth=1.0,
        plot_datapoints=False,
        plot_density=False,
        fill_contours=True,
        max_n_ticks=3,
        labelpad=0.22,
        quiet=True,
    )
    for axes, name in zip(figure.axes[:: len(shown) + 1], shown, strict=True):
        axes.set_title(f"{_LABELS[name]}\n{_quote(samples[name])}", fontsize=8.5, loc="left")
    figure.subplots_adjust(left=0.085, bottom=0.085, top=0.95, right=0.97)
    return figure

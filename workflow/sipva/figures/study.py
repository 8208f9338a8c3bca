"""Figures of the synthetic study."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sipva.arrays import Floats, column
from sipva.figures.style import BLUE, COLUMN, GREEN, GREY, ORANGE, PAGE, PURPLE, RED, new_figure
from sipva.records.study import Share, Statistics, StudiedSystem
from sipva.synthetic.channels import CHANNELS, Channel
from sipva.synthetic.recovery import ONE_SIGMA, ideal_completeness, roc_curve, scores

# Colour, marker and line; the first three are as the paper's captions describe them.
_LOOKS = {
    "sipva": (BLUE, "o", "-"),
    "individual": (ORANGE, "s", "--"),
    "tdv": (GREEN, "^", "-."),
    "informed": (RED, "P", "--"),
    "b2": (PURPLE, "D", "-"),
    "robust": ("k", "v", ":"),
}
_PRIORS = "SIPVA under two priors on $b_0$"
_GROUPS = {
    "The paper's three statistics": ("sipva", "individual", "tdv"),
    _PRIORS: ("sipva", "informed"),
    "This project's additions": ("b2", "robust"),
}


def study_title(statistics: Statistics) -> str:
    counts = statistics.convergence
    stuck = counts.systems - counts.systems_converged
    flag = f", {stuck} with an unconverged fit" if stuck else ""
    return f"{counts.systems} simulated systems{flag}"


def _shares(entries: Sequence[Share]) -> tuple[Floats, Floats]:
    value, low, high = (column(entries, name) for name in ("share", "low", "high"))
    return value, np.abs([value - low, high - value])


def _panels(statistics: Statistics) -> tuple[Figure, list[tuple[Axes, list[Channel]]]]:
    """A figure with a panel for each of _GROUPS, and the statistics that each one shows."""
    figure = new_figure(1.25 * PAGE, 4.0, study_title(statistics))
    by_key, panels = {channel.key: channel for channel in CHANNELS}, []
    for axes, (title, keys) in zip(
        figure.subplots(1, 3, sharey=True), _GROUPS.items(), strict=True
    ):
        axes.set(title=title, ylim=(-0.03, 1.03))
        panels.append((axes, [by_key[key] for key in keys]))
    return figure, panels


def _legend(axes: Axes, title: str = "") -> None:
    axes.legend(title=title, title_fontsize=7.5, loc="upper center", bbox_to_anchor=(0.5, -0.18))


def _prior_label(channel: Channel, statistics: Statistics) -> str:
    """What a prior gains in completeness it may lose in coverage, so the label has that."""
    whose, suffix = ("Authors'", "_informed") if channel.key == "informed" else ("Text's", "")
    b0, bdot = (100 * statistics.all.coverage[name + suffix].share for name in ("b0", "bdot"))
    return rf"{whose}: $b_0$ {b0:.0f} %, $\dot b$ {bdot:.0f} %"


def plot_completeness(statistics: Statistics) -> Figure:
    figure, panels = _panels(statistics)
    levels = np.array([float(level) for level in statistics.levels])
    fine = np.linspace(0, levels.max(), 200)
    for (axes, channels), group in zip(panels, _GROUPS, strict=True):
        ideal = "Ideal, $Z = L/2$" if axes is panels[-1][0] else None
        axes.plot(fine, ideal_completeness(fine), c=GREY, lw=3, alpha=0.4, label=ideal)
        for place, channel in enumerate(channels):
            found = statistics.channels[channel.key]
            colour, marker, line = _LOOKS[channel.key]
            shares = _shares([found.false_positives, *found.completeness.values()])
            nudge = (place - (len(channels) - 1) / 2) * levels.max() / 150
            label = _prior_label(channel, statistics) if group == _PRIORS else channel.label
            style: Any = {"c": colour, "marker": marker, "ls": line, "ms": 4, "elinewidth": 0.7}
            axes.errorbar(levels + nudge, *shares, label=label, **style)
        axes.axhline(0.5, c="k", ls=":", lw=0.7)
        axes.set(xlabel="Injection strength $L$", xticks=levels)
        _legend(axes, "68 % intervals that hold the truth" if group == _PRIORS else "")
    panels[0][0].set_ylabel("Share with $Z > 3$ (68 % interval)")
    return figure


def plot_roc(systems: Sequence[StudiedSystem], statistics: Statistics) -> Figure:
    figure, panels = _panels(statistics)
    is_null = column(systems, "L") == 0
    for axes, channels in panels:
        for channel in channels:
            score, (colour, _, line) = scores(systems, channel), _LOOKS[channel.key]
            label = f"{channel.label}: {statistics.channels[channel.key].auc}"
            axes.plot(*roc_curve(score[~is_null], score[is_null]), c=colour, ls=line, label=label)
        axes.plot([0, 1], [0, 1], c=GREY, ls="--", lw=0.7)
        axes.set_xlabel("False positive rate")
        _legend(axes, "AUC (95 % bootstrap interval)")
    panels[0][0].set_ylabel("True positive rate")
    return figure


def plot_recovery(systems: Sequence[StudiedSystem], statistics: Statistics) -> Figure:
    """Recovered against injected drift, one column for each level."""
    levels = [float(level) for level in statistics.levels if float(level) > 0]
    figure = new_figure(max(PAGE, 1.7 * len(levels)), 5.6, study_title(statistics))
    grid = figure.subplots(3, len(levels), sharex="row", sharey="row", squeeze=False)
    quantities = (
        ("bdot", "bdot_true", BLUE, r"SIPVA $\dot b$", r"$\dot b$"),
        ("slope_if", "bdot_true", ORANGE, "Per-transit slope", r"$\dot b$"),
        ("b2dot", "b2dot_true", PURPLE, r"SIPVA $db^2/dt$", r"$db^2/dt$"),
    )
    for level, panels in zip(levels, grid.T, strict=True):
        chosen = [row for row in systems if level == row.L]
        stuck = column(chosen, "converged") == 0
        for axes, (name, truth, colour, label, injected) in zip(panels, quantities, strict=True):
            x, y, error = (column(chosen, key) for key in (truth, name, f"{name}_err"))
            axes.errorbar(x, y, error, fmt="o", c=colour, ms=2, elinewidth=0.4)
            axes.plot(x[stuck], y[stuck], "x", c=RED, ms=5)
            ends = np.percentile(column([each for each in systems if each.L > 0], truth), [0, 100])
            axes.plot(ends, ends, c="k", lw=0.7)
            axes.set_xlabel(f"Injected {injected} [yr$^{{-1}}$]")
            axes.set_ylabel(f"{label} [yr$^{{-1}}$]" if level == levels[0] else "")
        panels[0].set_title(f"$L$ = {level:g}")
    return figure


def plot_coverage(statistics: Statistics) -> Figure:
    figure = new_figure(1.35 * COLUMN, 3.6, study_title(statistics))
    axes = figure.add_subplot()
    groups = {**statistics.levels, "all": statistics.all}
    quantities = (
        ("b0", GREEN, "^", "$b_0$"),
        ("b0_informed", ORANGE, "X", "$b_0$, authors' prior"),
        ("bdot", BLUE, "o", r"$\dot b$"),
        ("bdot_informed", RED, "P", r"$\dot b$, authors' prior"),
        ("b2dot", PURPLE, "D", "$db^2/dt$"),
        ("b2dot_robust", "k", "v", "robust $db^2/dt$"),
    )
    for place, (name, colour, marker, label) in enumerate(quantities):
        shares = _shares([group.coverage[name] for group in groups.values()])
        nudged = np.arange(len(groups)) + 0.11 * (place - 2.5)
        axes.errorbar(nudged, *shares, fmt=marker, c=colour, label=label, ms=4, elinewidth=0.7)
    axes.axhline(ONE_SIGMA, c="k", ls=":", lw=0.7)
    axes.set_xticks(range(len(groups)), list(groups))
    axes.set(xlabel="Injection strength $L$", ylim=(-0.03, 1.03))
    axes.set_ylabel("68 % intervals that hold the truth")
    figure.legend(ncols=3, loc="outside lower center")
    return figure

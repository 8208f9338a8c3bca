"""Figures of the synthetic study."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from sipva.figures.style import BLUE, COLUMN, GREEN, GREY, ORANGE, PAGE, PURPLE, RED, new_figure
from sipva.io.store import Row, column
from sipva.synthetic.channels import CHANNELS
from sipva.synthetic.recovery import ONE_SIGMA, ideal_completeness, roc_curve, scores

# Colour, marker and line; the first three are as the paper's captions describe them.
_LOOKS = {
    "sipva": (BLUE, "o", "-"),
    "individual": (ORANGE, "s", "--"),
    "tdv": (GREEN, "^", "-."),
    "b2": (PURPLE, "D", "-"),
    "robust": ("k", "v", ":"),
}


def study_title(statistics: Mapping[str, Any]) -> str:
    counts = statistics["convergence"]
    stuck = counts["systems"] - counts["systems_converged"]
    flag = f", {stuck} with an unconverged fit" if stuck else ""
    return f"{counts['systems']} simulated systems{flag}"


def _shares(entries: Sequence[Mapping[str, float]]) -> tuple[Any, Any]:
    value, low, high = (np.array([e[key] for e in entries]) for key in ("share", "low", "high"))
    return value, np.abs([value - low, high - value])


def plot_completeness(statistics: Mapping[str, Any]) -> Figure:
    figure = new_figure(1.35 * COLUMN, 3.9, study_title(statistics))
    axes = figure.add_subplot()
    levels = np.array([float(level) for level in statistics["levels"]])
    fine = np.linspace(0, levels.max(), 200)
    axes.plot(fine, ideal_completeness(fine), c=GREY, lw=3, alpha=0.4, label="Ideal, $Z = L/2$")
    for place, channel in enumerate(CHANNELS):
        found = statistics["channels"][channel.key]
        colour, marker, line = _LOOKS[channel.key]
        shares = _shares([found["false_positives"], *found["completeness"].values()])
        nudge = (place - (len(CHANNELS) - 1) / 2) * levels.max() / 200
        style: Any = {"c": colour, "marker": marker, "ls": line, "ms": 4, "elinewidth": 0.7}
        axes.errorbar(levels + nudge, *shares, label=channel.label, **style)
    axes.axhline(0.5, c="k", ls=":", lw=0.7)
    axes.set(xlabel="Injection strength $L$", xticks=levels, ylim=(-0.03, 1.03))
    axes.set_ylabel("Share with $Z > 3$ (68 % interval)")
    figure.legend(loc="outside lower center", ncols=3)
    return figure


def plot_roc(systems: Sequence[Row], statistics: Mapping[str, Any]) -> Figure:
    figure = new_figure(1.25 * COLUMN, 4.0, study_title(statistics))
    axes = figure.add_subplot()
    is_null = column(systems, "L") == 0
    for channel in CHANNELS:
        score, auc = scores(systems, channel), statistics["channels"][channel.key]["auc"]
        colour, _, line = _LOOKS[channel.key]
        label = f"{channel.label}: {auc['value']:.3f} ({auc['low_95']:.3f}–{auc['high_95']:.3f})"
        axes.plot(*roc_curve(score[~is_null], score[is_null]), c=colour, ls=line, label=label)
    axes.plot([0, 1], [0, 1], c=GREY, ls="--", lw=0.7)
    axes.set(xlabel="False positive rate", ylabel="True positive rate")
    axes.legend(title="AUC (95 % bootstrap interval)", loc="lower right", title_fontsize=7.5)
    return figure


def plot_recovery(systems: Sequence[Row], statistics: Mapping[str, Any]) -> Figure:
    """Recovered against injected drift, one column for each level."""
    levels = [float(level) for level in statistics["levels"] if float(level) > 0]
    figure = new_figure(max(PAGE, 1.7 * len(levels)), 5.6, study_title(statistics))
    grid = figure.subplots(3, len(levels), sharex="row", sharey="row", squeeze=False)
    quantities = (
        ("bdot", "bdot_true", BLUE, r"SIPVA $\dot b$", r"$\dot b$"),
        ("slope_if", "bdot_true", ORANGE, "Per-transit slope", r"$\dot b$"),
        ("b2dot", "b2dot_true", PURPLE, r"SIPVA $db^2/dt$", r"$db^2/dt$"),
    )
    for level, panels in zip(levels, grid.T, strict=True):
        chosen = [row for row in systems if row["L"] == level]
        stuck = column(chosen, "converged") == 0
        for axes, (name, truth, colour, label, injected) in zip(panels, quantities, strict=True):
            x, y, error = (column(chosen, key) for key in (truth, name, f"{name}_err"))
            axes.errorbar(x, y, error, fmt="o", c=colour, ms=2, elinewidth=0.4)
            axes.plot(x[stuck], y[stuck], "x", c=RED, ms=5)
            ends = np.percentile([row[truth] for row in systems if row["L"] > 0], [0, 100])
            axes.plot(ends, ends, c="k", lw=0.7)
            axes.set_xlabel(f"Injected {injected} [yr$^{{-1}}$]")
            axes.set_ylabel(f"{label} [yr$^{{-1}}$]" if level == levels[0] else "")
        panels[0].set_title(f"$L$ = {level:g}")
    return figure


def plot_coverage(statistics: Mapping[str, Any]) -> Figure:
    figure = new_figure(1.35 * COLUMN, 3.2, study_title(statistics))
    axes = figure.add_subplot()
    groups = {**statistics["levels"], "all": statistics["all"]}
    for nudge, name, colour, marker, label in (
        (-0.24, "b0", GREEN, "^", "$b_0$"),
        (-0.08, "bdot", BLUE, "o", r"$\dot b$"),
        (0.08, "b2dot", PURPLE, "D", "$db^2/dt$"),
        (0.24, "b2dot_robust", "k", "v", "robust $db^2/dt$"),
    ):
        shares = _shares([group["coverage"][name] for group in groups.values()])
        axes.errorbar(
            np.arange(len(groups)) + nudge, *shares, fmt=marker, c=colour, label=label, ms=4
        )
    axes.axhline(ONE_SIGMA, c="k", ls=":", lw=0.7)
    axes.set_xticks(range(len(groups)), list(groups))
    axes.set(xlabel="Injection strength $L$", ylim=(-0.03, 1.03))
    axes.set_ylabel("68 % intervals that hold the truth")
    axes.legend(ncols=4, loc="lower center", columnspacing=0.8)
    return figure

"""The extended studies side by side: what each statistic finds, and whether its errors hold."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure
from scipy.stats import norm

from sipva.arrays import column
from sipva.figures.style import BLUE, GREY, PAGE, PURPLE, new_figure
from sipva.figures.tables import markdown_table
from sipva.records.study import Statistics, StudiedSystem

_SHOWN = {"sipva": "z_sipva", "tdv": "z_tdv", "b2": "z_b2", "robust": "z_robust"}


def _number(value: float | None, pattern: str = "{:.2f}") -> str:
    return "" if value is None else pattern.format(value)


def _detection(name: str, study: Statistics) -> list[list[str]]:
    rows: list[list[str]] = []
    for key, statistic in _SHOWN.items():
        channel = study.channels[key]
        shares = [f"L{level} {s.share:.2f}" for level, s in channel.completeness.items()]
        nulls = str(channel.null_beyond)
        wrong = str(channel.wrong_sign)
        auc, spread = f"{channel.auc.value:.3f}", _number(channel.null_sd)
        rows.append(["" if rows else name, statistic, ", ".join(shares), auc, wrong, spread, nulls])
    return rows


def _errors(name: str, study: Statistics) -> list[str]:
    counts, cover, pulls = study.convergence, study.all.coverage, study.signals.pulls
    nulls = study.levels["0"]
    return [
        name,
        f"{counts.systems_converged}/{counts.systems}",
        *(
            f"{100 * cover[key].share:.0f}"
            for key in ("bdot", "b2dot", "b2dot_robust", "b2dot_with_robust_error")
        ),
        *(f"{_number(p.mean, '{:+.2f}')} ± {_number(p.sd)}" for p in pulls.values()),
        f"{nulls.verdicts.get('drift', 0)}/{nulls.systems}",
    ]


def validation_markdown(studies: Mapping[str, Statistics], skipped: Mapping[str, str]) -> str:
    detection = markdown_table(
        ("study", "statistic", "share found", "AUC", "wrong sign", "null sd", "nulls beyond ±3"),
        [row for name, study in studies.items() for row in _detection(name, study)],
    )
    errors = markdown_table(
        (
            *("study", "converged", "bdot covered, %", "b2dot", "b2dot_robust"),
            *("b2dot with the robust error", "pull of b2dot", "pull of b2dot_robust"),
            "nulls called drift",
        ),
        [_errors(name, study) for name, study in studies.items()],
    )
    missing = "".join(f"\nNot run: {name}. {why}\n" for name, why in skipped.items())
    return f"Every planet here is simulated.\n\n{detection}\n{errors}{missing}"


def plot_nulls(studies: Mapping[str, Sequence[StudiedSystem]]) -> Figure:
    """Each statistic on systems with no drift, against the unit normal it should follow."""
    columns = min(3, len(studies))
    rows = -(-len(studies) // columns)
    figure = new_figure(PAGE, 0.8 + 2.1 * rows, "Simulated planets with no drift")
    panels = figure.subplots(rows, columns, squeeze=False, sharey=True).ravel()
    for axes, (name, systems) in zip(panels, studies.items(), strict=False):
        nulls = [row for row in systems if row.L == 0]
        for statistic, colour, marker in (
            ("z_sipva", BLUE, "o"),
            ("z_b2", PURPLE, "D"),
            ("z_robust", "k", "v"),
        ):
            values = np.sort((z := column(nulls, statistic))[np.isfinite(z)])
            expected = norm.ppf((np.arange(len(values)) + 0.5) / len(values))
            axes.plot(expected, values, marker, c=colour, ms=2, label=statistic)
        axes.axline((0, 0), slope=1, c=GREY, lw=0.7, zorder=0)
        axes.set(title=f"{name} ({len(nulls)})", xlabel="Unit normal quantile", xlim=(-3.2, 3.2))
    for axes in panels[::columns]:
        axes.set_ylabel("Measured $Z$")
    for axes in panels[len(studies) :]:
        axes.set_visible(False)
    figure.legend(
        *panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3, markerscale=2
    )
    return figure

"""The extended studies side by side: what each statistic finds, and whether its errors hold."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure
from scipy.stats import norm

from sipva.arrays import column
from sipva.figures.style import BLUE, GREY, PAGE, PURPLE, new_figure
from sipva.figures.tables import markdown_table
from sipva.records.robust import DRIFT
from sipva.records.study import Accuracy, Detections, Statistics, StudiedSystem

# Each statistic's name, and the quantity whose intervals go with it.
_OF_PAPER = {"sipva": ("z_sipva", "bdot"), "tdv": ("z_tdv", ""), "b2": ("z_b2", "b2dot")}


def _number(value: float | None, pattern: str = "{:.2f}") -> str:
    return "" if value is None else pattern.format(value)


def _found(channel: Detections) -> str:
    return ", ".join(f"L{level} {s.share:.2f}" for level, s in channel.completeness.items())


def _covered(study: Statistics, *keys: str) -> list[str]:
    return [f"{100 * study.all.coverage[key].share:.0f}" for key in keys]


def _pull(study: Statistics, key: str) -> str:
    pull = study.signals.pulls[key]
    return f"{_number(pull.mean, '{:+.2f}')} ± {_number(pull.sd)}"


def _called(group: Accuracy) -> str:
    return f"{group.verdicts.get(DRIFT, 0)}/{group.systems - group.verdicts.get('none', 0)}"


def _answer(name: str, study: Statistics) -> dict[str, str]:
    channel, nulls = study.channels["robust"], study.levels["0"]
    return {
        "study": name,
        "duration_rate covered, %": _covered(study, "duration_rate")[0],
        "of signals, %": f"{100 * study.signals.coverage['duration_rate'].share:.0f}",
        "pull": _pull(study, "duration_rate"),
        "signals called drift": _called(study.signals),
        "nulls called drift": _called(nulls),
        "nulls failing scatter": str(nulls.checks_failed.get("scatter", 0)),
        "shape": str(nulls.checks_failed.get("shape", 0)),
        "null sd": _number(channel.null_sd),
        "nulls beyond ±3": str(channel.null_beyond.count),
    }


def _impact(name: str, study: Statistics) -> dict[str, str]:
    n = study.convergence
    covered = _covered(study, "b2dot_robust", "b0_robust", "bdot_robust")
    return {
        "study": name,
        "converged/fitted/all": f"{n.robust_converged}/{n.robust_fitted}/{n.systems}",
        "share found": _found(study.channels["robust"]),
        **dict(zip(("b2dot covered, %", "b0", "bdot"), covered, strict=True)),
        "pull of b2dot": _pull(study, "b2dot_robust"),
    }


def _completeness(name: str, study: Statistics) -> dict[str, str]:
    """Empty unless the study's drifts lie on both sides of the detectable size."""
    found = study.completeness
    if not (found and 0.1 < found.predicted < 0.9):
        return {}
    ratio = found.needed_over_stated, found.needed_over_stated_err
    return {
        "study": name,
        "signals": str(found.called.of),
        "share called drift": _number(found.called.share),
        "predicted": _number(found.predicted),
        "rate needed, over that stated": " ± ".join(filter(None, map(_number, ratio))),
    }


def _paper(name: str, study: Statistics) -> list[list[str]]:
    rows: list[list[str]] = []
    for key, (statistic, quantity) in _OF_PAPER.items():
        channel = study.channels[key]
        rows.append(
            [
                "" if rows else name,
                statistic,
                _found(channel),
                _number(channel.null_sd),
                str(channel.null_beyond),
                _covered(study, quantity)[0] if quantity else "",
            ]
        )
    return rows


def validation_markdown(studies: Mapping[str, Statistics], skipped: Mapping[str, str]) -> str:
    text = "Every planet here is simulated.\n"
    for title, row_of in (
        ("The robust fit", _answer),
        ("Its significance by signal strength, and its b", _impact),
        ("Its stated completeness", _completeness),
    ):
        if rows := list(filter(None, map(row_of, studies, studies.values()))):
            table = markdown_table(list(rows[0]), [list(row.values()) for row in rows])
            text += f"\n{title}:\n\n{table}"
    with_paper = {name: study for name, study in studies.items() if study.convergence.epochs_used}
    if with_paper:
        text += "\nThe paper's method:\n\n" + markdown_table(
            ("study", "statistic", "share found", "null sd", "nulls beyond ±3", "covered, %"),
            [row for name, study in with_paper.items() for row in _paper(name, study)],
        )
    return text + "".join(f"\nNot run: {name}. {why}\n" for name, why in skipped.items())


def plot_nulls(studies: Mapping[str, Sequence[StudiedSystem]]) -> Figure:
    """Each statistic on systems with no drift, against the unit normal it should follow."""
    columns = min(4, len(studies))
    rows = -(-len(studies) // columns)
    figure = new_figure(PAGE, 0.8 + 1.7 * rows, "Simulated planets with no drift")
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
        axes.set(title=f"{name} ({len(nulls)})", xlabel="Unit normal quantile", xlim=(-3.6, 3.6))
    for axes in panels[::columns]:
        axes.set_ylabel("Measured $Z$")
    for axes in panels[len(studies) :]:
        axes.set_visible(False)
    figure.legend(
        *panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3, markerscale=2
    )
    return figure

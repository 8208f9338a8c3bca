"""One planet's answer in plain words, for the terminal, a notebook and the report."""

import math
import textwrap

from sipva.figures.tables import caption
from sipva.records.answer import Answer
from sipva.records.robust import NO_DRIFT
from sipva.records.summary import FIT_AGAIN, PlanetSummary, Summary
from sipva.records.system import title_of
from sipva.rounding import with_error

PAPER_HEADING = "The paper's statistics (Liu & Pu), which assume white noise"
# Beyond this share, the loss of transits is the first thing to know.
_MANY_DROPPED = 0.25
# A reader who divides the rate by its error would notice a difference of this many sigma.
_NOTICEABLE = 0.5
ALWAYS_ASSUMED = "a constant transit speed and no unknown dilution"  # by b and its rates
SIGMA_NOTE = (
    "Sigma can be less than the rate over its error, since it allows for unseen scatter between "
    "transits."
)


def limit_in_words(summary: Summary) -> str:
    """On the size of the duration's rate, where that is the answer."""
    limit = summary.duration_rate_limit if summary.verdict == NO_DRIFT else None
    return "" if limit is None else f"{float(f'{limit:.2g}'):g}"


def rate_in_words(fit: Answer) -> str:
    """Results of formats 1 and 2 have only the rate of b²."""
    sigma = f"a year ({abs(fit.z_robust or 0):.1f} sigma)"
    if rate := with_error(fit.duration_rate, fit.duration_rate_err):
        return f"the duration changes by {rate} minutes {sigma}"
    rate = with_error(fit.b2dot_robust, fit.b2dot_err_robust)
    return f"b² changes by {rate} {sigma}" if rate else "b² changes at an unknown rate"


def _rate_over_error(fit: Answer) -> float:
    return abs(fit.duration_rate or 0) / (fit.duration_rate_err or math.inf)


def sigma_needs_note(fit: Answer) -> bool:
    return _rate_over_error(fit) > abs(fit.z_robust or 0) + _NOTICEABLE


def shuffles_in_words(summary: PlanetSummary) -> str:
    """What `fap` is, lest it be quoted for what its name suggests."""
    if summary.fap is None:
        return ""
    vet = summary.provenance.get("vet")
    trials = vet.settings.get("robust", {}).get("permutations") if vet else None
    at_floor = trials and summary.fap * (trials + 1) < 1.5
    return (
        "The share of shuffles of single transits that give as significant a slope (fap) is "
        f"{'< ' if at_floor else ''}{summary.fap:.2g}. Shuffling ignores changes between visits, "
        "so this is not the result's false-alarm probability; quote sigma."
    )


def answer_converged(summary: Summary) -> bool:
    """A result of format 1 has only the one flag."""
    return summary.converged if summary.robust_converged is None else summary.robust_converged


def _transits(summary: Summary) -> str:
    why = ", ".join(f"{reason} ({count})" for reason, count in summary.dropped_robust.items())
    used = f"{summary.n_used_robust} used of {summary.n_observed} observed"
    return f"{used}; dropped: {why}" if why else used


def _drift_lines(summary: Summary) -> list[tuple[str, str]]:
    measured, bound = rate_in_words(summary), ""
    if limit := limit_in_words(summary):
        bound = f"the duration changes by less than {limit} minutes"
    elif summary.verdict == NO_DRIFT and summary.b2dot_limit is not None:
        bound = f"b² changes by less than {summary.b2dot_limit:.2g}"
    lines = [("drift", f"none seen: {bound} a year (95 % confidence)")] if bound else []
    lines.append(("measured" if bound else "drift", measured))
    if sigma_needs_note(summary):
        ratio = f"The rate is {_rate_over_error(summary):.1f} times its error"
        sigma = f"{abs(summary.z_robust or 0):.1f} sigma"
        lines.append(("", f"{ratio}; allowing for unseen scatter, that is {sigma}."))
    return lines


def _shape_lines(summary: PlanetSummary) -> list[tuple[str, str]]:
    """The fitted transit, and then b, which rests on more than the light curve."""
    fitted = (
        ("period", with_error(summary.period_robust, summary.period_err_robust, ""), " days"),
        (
            "duration",
            with_error(summary.duration_robust, summary.duration_err_robust, ""),
            " hours",
        ),
        ("Rp/R*", with_error(summary.radius_ratio_robust, summary.radius_ratio_err_robust, ""), ""),
    )
    b0, when = with_error(summary.b0_robust, summary.b0_err_robust, ""), summary.t_ref_robust
    clock = "day" if summary.time_system == "d" else summary.time_system
    bdot = with_error(summary.bdot_robust, summary.bdot_err_robust)
    b2dot = with_error(summary.b2dot_robust, summary.b2dot_err_robust)
    star = f"for b and its rates: {ALWAYS_ASSUMED}; with no density given, they rest on the "
    star += "transits' shape alone"
    if summary.star_density:
        density = with_error(summary.star_density, summary.star_density_err, "")
        star = (
            f"for b and its rates: a density of {density or f'{summary.star_density:g}'} g/cm³ "
            f"({summary.density_source}), a nearly circular orbit, {ALWAYS_ASSUMED}"
        )
    return [
        *((label, value + unit) for label, value, unit in fitted if value),
        ("b", f"{b0} at the first transit used ({clock} {when:.2f})"),
        ("", f"b changes by {bdot} a year, and b² by {b2dot}"),
        ("assumed", star),
    ]


def answer_lines(summary: PlanetSummary) -> list[tuple[str, str]]:
    """The answer, as labels and phrases."""
    if not (summary.n_observed and summary.n_used_robust):
        origin = "This is from an earlier estimator; fit again for the robust fit."
        return [("drift", rate_in_words(summary)), ("note", origin)]

    lines = _drift_lines(summary) + _shape_lines(summary)
    lost_many = summary.n_used_robust < (1 - _MANY_DROPPED) * summary.n_observed
    lines.insert(0 if lost_many else len(lines), ("transits", _transits(summary)))
    if summary.duration_rate is None:
        lines.append(
            ("note", "This is from an earlier release; fit again for the duration's rate.")
        )
    if any(summary.instruments) and len(summary.instruments) > 1:
        lines.append(("data", ", ".join(name or "unlabelled" for name in summary.instruments)))
    if summary.curved:
        lines.append(("b(t)", f"the preferred shape is {summary.curved.preferred}"))
    return [("WARNING", note) for note in summary.warnings if FIT_AGAIN in note] + lines


def paper_lines(summary: Summary) -> list[tuple[str, str]]:
    """The paper's statistics in the same form; empty if its method gave none."""
    if summary.bdot is None:
        return []
    lines = [
        ("b0", f"{with_error(summary.b0, summary.b0_err, '')}, from {summary.n_used} transits")
    ]
    for name, error, statistic, unit in (
        ("bdot", "bdot_err", "z_sipva", "/yr"),
        ("b2dot", "b2dot_err", "z_b2", "/yr"),
        ("slope_if", "slope_if_err", "z_if", "/yr"),
        ("slope_tdv", "slope_tdv_err", "z_tdv", "min/d"),
    ):
        if rate := with_error(getattr(summary, name), getattr(summary, error)):
            lines.append((name, f"{rate} {unit}, {statistic} = {getattr(summary, statistic):+.1f}"))
    return lines


def paper_converged(summary: Summary) -> bool:
    return summary.joint_converged is not False and not summary.n_epochs_unconverged


def general_warnings(summary: Summary) -> list[str]:
    """Those that bear on the answer, and not only on the paper's statistics, nor lead it."""
    return [n for n in summary.warnings if n not in summary.paper_warnings and FIT_AGAIN not in n]


def _block(lines: list[tuple[str, str]], remarks: list[str]) -> list[str]:
    labelled = [
        textwrap.fill(text, 96, initial_indent=f"  {label:10}", subsequent_indent=" " * 12)
        for label, text in lines
    ]
    listed = [textwrap.fill(r, 96, initial_indent="- ", subsequent_indent="  ") for r in remarks]
    return labelled + listed


def answer(summary: PlanetSummary) -> str:
    """The whole answer for a terminal, with the paper's statistics after it."""
    heading = f"{title_of(summary.target)}: {summary.verdict}"
    warnings = [f"Warning: {note}" for note in general_warnings(summary)]
    text = [
        caption(heading, simulated=summary.simulated, converged=answer_converged(summary)),
        *_block(answer_lines(summary), summary.verdict_reasons + warnings),
    ]
    if paper := _block(paper_lines(summary), summary.paper_warnings):
        flagged = caption(PAPER_HEADING, simulated=False, converged=paper_converged(summary))
        text += ["", flagged, *paper]
    return "\n".join(text)

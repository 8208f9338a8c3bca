"""One fit's parameters, as a LaTeX table for a paper."""

import math
import re

from sipva.figures.answer import ALWAYS_ASSUMED, answer_converged, limit_in_words, sigma_needs_note
from sipva.figures.tables import caption, latex_tabular, latex_text
from sipva.records.sources import DENSITY
from sipva.records.summary import PlanetSummary
from sipva.records.system import title_of
from sipva.store.recognition import with_checksum
from sipva.units import TIME_ZEROS

_MOST_PLACES = 5  # with more, a value and its error are too wide for one of two columns
_HEAVY_TAILS = "Its heavy tails make the significance less than the rate over its error."


def rounded(value: float | None, error: float | None, sign: str = "") -> str:
    """The error to two significant digits, and the value to the same place."""
    if value is None:
        return r"\ldots"
    if not (error and math.isfinite(error)):
        return f"${value:{sign}zg}$"
    places = 1 - int(f"{error:.1e}".partition("e")[2])
    style = f"z.{max(places, 0)}f"
    if places > _MOST_PLACES:
        return f"${value:{sign}{style}}({error * 10**places:.0f})$"
    return rf"${round(value, places):{sign}{style}} \pm {round(error, places):{style}}$"


def _rows(fit: PlanetSummary) -> list[tuple[str, str]]:
    yearly, minutes_yearly = "(yr$^{-1}$)", r"(min\,yr$^{-1}$)"
    rate = rounded(fit.duration_rate, fit.duration_rate_err, "+")
    radius_ratio = rounded(fit.radius_ratio_robust, fit.radius_ratio_err_robust)
    bdot = rounded(fit.bdot_robust, fit.bdot_err_robust, "+")
    b2dot = rounded(fit.b2dot_robust, fit.b2dot_err_robust, "+")
    clock = fit.time_system if fit.time_system.lower() in TIME_ZEROS else "d"
    rows = [
        ("Verdict", fit.verdict),
        (rf"Rate of the duration, $\dot T_{{14}}$ {minutes_yearly}", rate),
        ("Significance", rf"${abs(fit.z_robust or 0):.1f}\,\sigma$"),
    ]
    if limit := limit_in_words(fit):
        rows.append((rf"95\,\% limit on $|\dot T_{{14}}|$ {minutes_yearly}", f"$< {limit}$"))
    return [
        *rows,
        ("Transits used", f"{fit.n_used_robust} of {fit.n_observed}"),
        ("Period, $P$ (d)", rounded(fit.period_robust, fit.period_err_robust)),
        ("Duration, $T_{14}$ (h)", rounded(fit.duration_robust, fit.duration_err_robust)),
        (r"Radius ratio, $R_\mathrm{p}/R_\star$", radius_ratio),
        (rf"First transit used, $t_\mathrm{{ref}}$ ({clock})", f"${fit.t_ref_robust:.2f}$"),
        (r"Impact parameter at $t_\mathrm{ref}$, $b$", rounded(fit.b0_robust, fit.b0_err_robust)),
        (rf"Rate of $b$ {yearly}", bdot),
        (rf"Rate of $b^2$ {yearly}", b2dot),
    ]


def _clock(system: str) -> str:
    """What the reference time counts from."""
    if zero := TIME_ZEROS.get(system.lower()):
        return f"{system} is BJD $-$ {zero:.10g}."
    if system.lower() in TIME_ZEROS:
        return ""
    clock = "on the light curve's own clock" if system in ("d", "") else f"in {latex_text(system)}"
    return rf"$t_\mathrm{{ref}}$ is {clock}."


def _star(fit: PlanetSummary) -> list[str]:
    """Only a published source is printed; a comment asks the author for any other."""
    if not fit.star_density:
        alone = "rest on the transits' shape alone, with no stellar density"
        return [f"$b$ and its rates {alone}, and assume {ALWAYS_ASSUMED}."]
    published = [f" (from {s.used})" for s in fit.sources if s.what == DENSITY and s.cite]
    text = (
        "$b$ and its rates assume a stellar density of "
        rf"{rounded(fit.star_density, fit.star_density_err)}\,g\,cm$^{{-3}}$"
        f"{' '.join(['', *map(latex_text, published)])}, a nearly circular orbit, "
        f"{ALWAYS_ASSUMED}."
    )
    reminder = f"% Cite the source of the density: {latex_text(fit.density_source)}"
    return [text] if published else [reminder, text]


def _note(fit: PlanetSummary, rows: list[tuple[str, str]]) -> str:
    year = fit.provenance["vet"].settings["robust"]["year"]
    is_compact = any(value.endswith(")$") for _, value in rows)
    lines = [
        r"Values and errors are the median and half the 68\,\% interval of the posterior.",
        _HEAVY_TAILS * sigma_needs_note(fit),
        f"The duration is that in the middle of the data, and a year is {year:g} days.",
        "Digits in parentheses are the error of the last digits." * is_compact,
        _clock(fit.time_system),
        *_star(fit),
        *[r"\emph{Cautions:}"] * bool(fit.cautions),
        *map(latex_text, fit.cautions),
    ]
    return "\n".join(filter(None, lines))


def parameter_table(fit: PlanetSummary) -> str:
    """The content of parameters.tex. It needs no package."""
    title = caption(title_of(fit.target), simulated=fit.simulated, converged=answer_converged(fit))
    version = latex_text(fit.provenance["vet"].sipva_version)
    label, rows = "-".join(re.findall(r"[a-z\d]+", fit.target.lower())), _rows(fit)
    lines = [
        r"\begin{table}",
        rf"\caption{{Transit parameters of {latex_text(title)}, from SIPVA {version}.}}",
        rf"\label{{tab:{label}}}",
        r"\smallskip\centering\footnotesize",
        latex_tabular(("Parameter", "Value"), rows, "@{}lr@{}"),
        rf"\smallskip\parbox{{\linewidth}}{{{_note(fit, rows)}}}",
        r"\end{table}",
    ]
    return with_checksum("\n".join(lines) + "\n")

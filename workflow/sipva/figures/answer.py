"""One planet's answer, in words."""

import textwrap

from sipva.figures.tables import caption
from sipva.records.summary import PlanetSummary
from sipva.records.system import title_of


def answer(summary: PlanetSummary) -> str:
    heading = f"{title_of(summary.target)}: {summary.verdict}"
    lines = [
        caption(heading, simulated=summary.simulated, converged=summary.converged),
        f"  b0           {summary.b0: .3f} ± {summary.b0_err:.3f}, from {summary.n_used} transits",
    ]
    for name, rate, error, statistic, z in (
        ("bdot", summary.bdot, summary.bdot_err, "z_sipva", summary.z_sipva),
        ("b2dot", summary.b2dot, summary.b2dot_err, "z_b2", summary.z_b2),
        (
            "b2dot_robust",
            summary.b2dot_robust,
            summary.b2dot_err_robust,
            "z_robust",
            summary.z_robust,
        ),
    ):
        if rate is not None:
            lines.append(f"  {name:12} {rate:+.4f} ± {error:.4f} /yr   {statistic} = {z:+.1f}")
    if summary.curved:
        lines.append(f"  The preferred shape of b(t) is {summary.curved['preferred']}.")
    for remark in summary.verdict_reasons + [f"Warning: {note}" for note in summary.warnings]:
        lines.append(textwrap.fill(remark, 96, initial_indent="- ", subsequent_indent="  "))
    return "\n".join(lines)

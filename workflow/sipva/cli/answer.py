"""What `sipva fit` prints."""

import textwrap
from pathlib import Path
from typing import Any

from sipva.figures.tables import caption
from sipva.records.system import title_of

_RATES = (
    ("bdot", "bdot_err", "z_sipva"),
    ("b2dot", "b2dot_err", "z_b2"),
    ("b2dot_robust", "b2dot_err_robust", "z_robust"),
)


def answer(summary: dict[str, Any], out: Path) -> str:
    heading = f"{title_of(summary['target'])}: {summary['verdict']}"
    lines = [
        caption(heading, simulated=summary["simulated"], converged=summary["converged"]),
        "  b0           {b0: .3f} ± {b0_err:.3f}, from {n_used} transits".format(**summary),
    ]
    for name, error, z in _RATES:
        if summary[name] is not None:
            rate = f"{summary[name]:+.4f} ± {summary[error]:.4f} /yr"
            lines.append(f"  {name:12} {rate}   {z} = {summary[z]:+.1f}")
    if "curved" in summary:
        lines.append(f"  The preferred shape of b(t) is {summary['curved']['preferred']}.")
    for remark in summary["verdict_reasons"] + [f"Warning: {note}" for note in summary["warnings"]]:
        lines.append(textwrap.fill(remark, 96, initial_indent="- ", subsequent_indent="  "))
    lines.append(f"Open {out / 'report.html'}; the numbers are in {out / 'summary.json'}.")
    return "\n".join(lines)

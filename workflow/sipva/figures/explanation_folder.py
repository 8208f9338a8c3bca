"""Everything that `sipva explain` writes."""

from collections.abc import Sequence
from pathlib import Path

from sipva.figures.dynamics import explanation_figures
from sipva.figures.report import render_report
from sipva.figures.style import save
from sipva.records.explanation import Findings, Statement
from sipva.store.explanation_files import write_explanation
from sipva.store.formats import write_text


def write_explanation_folder(folder: Path, findings: Findings, said: Sequence[Statement]) -> None:
    for name, draw in explanation_figures(findings).items():
        save(draw(), [folder / "figures" / f"{name}.{kind}" for kind in ("png", "pdf")])
    write_explanation(folder, findings, said)
    write_text(folder / "report.html", render_report([], explanations=[folder]))

"""Write one planet's products, figures and report into a folder."""

from pathlib import Path

from sipva.figures.report import render_report
from sipva.figures.style import save
from sipva.figures.target import target_figures
from sipva.journal import Journal
from sipva.records.analysis import Analysis
from sipva.records.summary import FITTED, Outcome
from sipva.store.formats import write_text
from sipva.store.result_folder import write_analysis


def write_results(folder: Path, analysis: Analysis, journal: Journal) -> None:
    with journal.showing("Writing the results and figures"):
        write_analysis(folder, analysis)
        for name, draw in target_figures(analysis).items():
            save(draw(), [folder / "figures" / f"{name}.{kind}" for kind in ("png", "pdf")])
        outcome = Outcome(analysis.summary.target, FITTED, summary=analysis.summary)
        write_text(folder / "report.html", render_report([(outcome, folder)]))

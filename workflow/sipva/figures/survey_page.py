"""The survey's self-contained page."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import fields
from pathlib import Path

import jinja2

from sipva import __version__
from sipva.figures.answer import ALWAYS_ASSUMED, SIGMA_NOTE
from sipva.figures.report import CHECK_QUESTIONS, FIT_FIGURES, embedded_image
from sipva.records.survey import Entry
from sipva.store.formats import to_plain

_CAPTIONS = (
    "Planets that do not drift should follow the curve. If the middle of the histogram is wider "
    "than it, the errors are too small, and so are the q-values.",
    "The darker a planet, the smaller the drift that would have made it a candidate.",
)


def _short(name: str, value: object) -> object:
    digits = 11 if name == "period_robust" else 6
    return float(f"{value:.{digits}g}") if isinstance(value, float) else value


def render_survey(
    catalog: Sequence[Entry],
    plots: tuple[Path, Path],
    candidates: Mapping[str, Mapping[str, Path]],
    fdr: float,
    warnings: Sequence[str],
    noun: str,
) -> str:
    """`plots` are the images of significance and sensitivity; `candidates` has theirs by name."""
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    template = environment.from_string(Path(__file__).with_suffix(".html").read_text("utf-8"))
    figures = {
        target: [embedded_image(path, FIT_FIGURES[name]) for name, path in paths.items()]
        for target, paths in candidates.items()
    }
    return template.render(
        version=__version__,
        fdr=fdr,
        noun=noun,
        always_assumed=ALWAYS_ASSUMED,
        sigma_note=SIGMA_NOTE,
        warnings=warnings,
        statuses=Counter(entry.status for entry in catalog),
        simulated=any(entry.simulated for entry in catalog),
        found=[entry for entry in catalog if entry.candidate],
        plots=list(map(embedded_image, plots, _CAPTIONS)),
        data={
            "names": [column.name for column in fields(Entry)],
            "rows": [[_short(*cell) for cell in to_plain(entry).items()] for entry in catalog],
            "noun": noun,
            "figures": figures,
            "checks": CHECK_QUESTIONS,
        },
    )

"""The survey's self-contained page."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import fields
from pathlib import Path

import jinja2

from sipva import __version__
from sipva.figures.report import CHECK_QUESTIONS, embedded_image
from sipva.records.survey import Entry
from sipva.store.formats import to_plain

_CAPTIONS = (
    "Planets that do not drift should follow the curve. If the middle of the histogram is wider "
    "than it, the errors are too small, and so are the q-values.",
    "The darker a planet, the smaller the drift that would have made it a candidate.",
)


def _short(value: object) -> object:
    return float(f"{value:.6g}") if isinstance(value, float) else value


def render_survey(
    catalog: Sequence[Entry],
    plots: tuple[Path, Path],
    candidates: Mapping[str, Path],
    fdr: float,
    warnings: Sequence[str],
) -> str:
    """`plots` are the images of significance and sensitivity; `candidates` has one for each."""
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    template = environment.from_string(Path(__file__).with_suffix(".html").read_text("utf-8"))
    about = "Each transit's own b² with the fit, and the chord on the star."
    return template.render(
        version=__version__,
        fdr=fdr,
        warnings=warnings,
        statuses=Counter(entry.status for entry in catalog),
        simulated=any(entry.simulated for entry in catalog),
        found=[entry for entry in catalog if entry.candidate],
        plots=list(map(embedded_image, plots, _CAPTIONS)),
        data={
            "names": [column.name for column in fields(Entry)],
            "rows": [list(map(_short, to_plain(entry).values())) for entry in catalog],
            "figures": {name: embedded_image(path, about) for name, path in candidates.items()},
            "checks": CHECK_QUESTIONS,
        },
    )

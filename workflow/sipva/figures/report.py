"""The self-contained HTML report."""

import base64
import io
import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import jinja2
from PIL import Image

from sipva import __version__
from sipva.figures import answer, explanation_section
from sipva.figures.sample_table import published_fit
from sipva.records.summary import Outcome
from sipva.records.system import title_of
from sipva.store.formats import read_rows
from sipva.store.products import read_epochs

FIT_FIGURES = {
    "drift": "The drift, transit by transit, with the fit and its band; and the chord on the star.",
    "transits": "The early and the late transits, folded on their fitted centres and binned, less "
    "the star's variability. A drift parts them in the middle row, and a misfit shows in the "
    "bottom one. The middle row's curves are filtered as the data are, so they may be lopsided.",
    "timing": "Each transit's own time, against a straight ephemeris.",
}
_CHECK_FIGURES = {
    "vetting": "Each transit's own b² by cadence, and its depth (by season, for Kepler).",
}
_PAPER_FIGURES = {
    "folded": "Folded transits, residuals, and the drift's signal in the early and late data.",
    "trends": "The paper's per-transit fits: b, duration and timing.",
    "detrending": "The light curve, its trend, and what was masked.",
    "corner": "The joint posterior, with 1 and 2 sigma contours.",
    "traces": "The joint fit's walkers after burn-in.",
}
_STUDY_FIGURES = {
    "completeness": "The share of injected drifts that each statistic finds.",
    "roc": "True against false positives as the threshold falls.",
    "coverage": "How often the 68 % intervals hold the truth.",
    "folded_example": "The folded transits of one system.",
    "recovery": "Recovered against injected drift.",
}
CHECK_QUESTIONS = {
    "any_transit": "Survives dropping any one transit",
    "any_quarter": "Survives dropping any one visit",
    "scatter": "The model fits all the data alike",
    "shape": "The shape changes only as b and depth allow",
    "one_way": "The duration changes in one direction",
    "few_visits": "Enough visits to show their own scatter",
    "duration_scatter": "The durations follow their line",
    "cadences": "Long and short cadence agree",
    "free_depth": "Survives a free trend in depth",
    "passbands": "Survives freeing unlabelled data that may differ",
    "flattening": "Flattening cannot explain it",
    "curvature": "The duration changes at a steady rate",
    "depth_trend": "Depth is steady in time",
    "depth_season": "Depth ignores Kepler's seasons",
    "odd_even": "Odd and even depths agree",
    "b0_prior": "b0 follows the data, not the priors",
    "centre": "Chord stays clear of b = 0",
}


def embedded_image(path: Path, text: str) -> dict[str, Any]:
    """A plot needs few colours, and a palette makes it a third of the size."""
    packed = io.BytesIO()
    with Image.open(path) as image:
        image.convert("RGB").quantize(256, Image.Quantize.FASTOCTREE).save(packed, "PNG")
        width, height = image.size
    data = base64.b64encode(packed.getvalue()).decode()
    return {"data": data, "text": text, "width": width, "height": height}


def _figures(folder: Path, texts: dict[str, str]) -> list[dict[str, Any]]:
    paths = {folder / "figures" / f"{name}.png": text for name, text in texts.items()}
    return [embedded_image(path, text) for path, text in paths.items() if path.exists()]


def _target(outcome: Outcome, folder: Path) -> dict[str, Any]:
    entry = vars(outcome) | {"title": title_of(outcome.target), "paper": published_fit(outcome)}
    if (summary := outcome.summary) is None:
        return entry
    has_paper = summary.bdot is not None
    epochs = read_epochs(folder / "epochs.csv")[summary.target] if has_paper else []
    return entry | {
        "checks": [
            (CHECK_QUESTIONS.get(name, name), check) for name, check in summary.checks.items()
        ],
        "dropped": [epoch for epoch in epochs if not epoch.used],
        "figures": _figures(folder, FIT_FIGURES),
        "check_figures": _figures(folder, _CHECK_FIGURES),
        "paper_figures": _figures(folder, _PAPER_FIGURES) if has_paper else [],
    }


def _number(value: float | None, pattern: str) -> str:
    return "–" if value is None else format(value, pattern).replace("-", "−")


def render_report(
    targets: Sequence[tuple[Outcome, Path]],
    sample: Path | None = None,
    study: Path | None = None,
    explanations: Sequence[Path] = (),
) -> str:
    """The page for `targets`, each with its folder, and for the folders of the other results."""
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    environment.filters |= {
        "number": _number,
        "signs": lambda text: re.sub(r"(?<!\S)-(?=\d)", "−", text),
        "compact": json.dumps,
    }
    template = environment.from_string(Path(__file__).with_suffix(".html").read_text("utf-8"))
    # Compiling a template takes as long as filling it.
    section = environment.from_string(explanation_section.template()) if explanations else None
    grid = {"regressions": "The per-transit b of every KOI, with its weighted regression."}
    return template.render(
        version=__version__,
        answer=answer,
        targets=[_target(outcome, folder) for outcome, folder in targets],
        explanations=[explanation_section.section(folder, _figures) for folder in explanations],
        explanation_template=section,
        grid=_figures(sample, grid) if sample else [],
        comparison=read_rows(study / "comparison.csv") if study else [],
        study_figures=_figures(study, _STUDY_FIGURES) if study else [],
    )

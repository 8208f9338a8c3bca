"""One star's explanation, as a section of the report."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

from sipva.dynamics.sentences_pairs import hemispheres_label
from sipva.dynamics.wording import quote, rough, size_of
from sipva.records.explanation import PlanetExplanation
from sipva.store.explanation_files import read_explanation
from sipva.store.formats import read_rows

_CAPTIONS = {
    "planet": "Left: b against time. Right: a companion's mass against its period, with dashes at "
    "equal radial-velocity amplitudes, and marks where the formula fails.",
    "nbody": "The transit times and each transit's own b², with the best N-body model.",
}
_TABLED_PERIOD_RATIOS = (0.4, 1.75, 2.5, 5, 10, 30, 100)


def _cell(row: dict[str, Any]) -> dict[str, str]:
    if row["mass_earth"] is None:
        return {"text": "–", "caveat": ""}
    mass, speed = rough(row["mass_earth"]), rough(row["rv_amplitude_m_s"])
    text = f"{'< ' if row['is_upper_limit'] else ''}{mass} ({speed} m/s)"
    return {"text": text, "caveat": row["caveat"] or ""}


def _companion_table(planet: PlanetExplanation, rows: list[dict[str, Any]]) -> dict[str, Any]:
    own = [row for row in rows if row["target"] == planet.name]
    periods = {
        min((row["period_days"] for row in own), key=lambda p: abs(math.log(p / planet.period / x)))
        for x in _TABLED_PERIOD_RATIOS
    }
    return {
        "nodes": sorted({row["node_difference_deg"] for row in own}),
        "rows": {
            p: [_cell(row) for row in own if row["period_days"] == p] for p in sorted(periods)
        },
    }


def template() -> str:
    return Path(__file__).with_suffix(".html").read_text("utf-8")


def section(folder: Path, embed: Callable[[Path, dict[str, str]], list[Any]]) -> dict[str, Any]:
    """What the template needs. `embed` packs a folder's figures, given their captions by name."""
    findings, said = read_explanation(folder)
    rows = read_rows(folder / "companions.csv")
    figures = {
        kind: embed(folder, {f"{kind}-{i + 1}": _CAPTIONS[kind] for i in range(len(items))})
        for kind, items in (("planet", findings.planets), ("nbody", findings.nbody))
    }
    return {
        "figures": figures,
        "findings": findings,
        "statements": said,
        "companions": [_companion_table(planet, rows) for planet in findings.planets],
        "quote": quote,
        "size_of": size_of,
        "hemispheres_label": hemispheres_label,
    }

"""An explanation as stored: explanation.json, and companions.csv for its long table."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from pathlib import Path
from typing import Any

from sipva.records.explanation import Findings, Statement
from sipva.store.formats import from_plain, read_json, to_plain, write_json, write_rows
from sipva.store.output_folder import writing_into
from sipva.store.recognition import EXPLANATION, EXPLANATION_FILES, figure_files


def companion_rows(findings: Findings) -> list[dict[str, Any]]:
    """Without a drift, `mass_earth` is the upper limit."""
    return [
        {
            "target": planet.name,
            "period_days": row.period,
            "node_difference_deg": row.node_difference,
            "mass_earth": row.mass.median if planet.detected else row.mass_limit,
            "mass_earth_low": row.mass.low if planet.detected else None,
            "mass_earth_high": row.mass.high if planet.detected else None,
            "is_upper_limit": not planet.detected,
            "rv_amplitude_m_s": row.rv_amplitude,
            "caveat": row.caveat,
            "simulated": findings.simulated,
        }
        for planet in findings.planets
        for row in planet.companions
    ]


def explanation_document(findings: Findings, said: Sequence[Statement]) -> dict[str, Any]:
    brief = to_plain(
        replace(findings, planets=[replace(p, companions=[]) for p in findings.planets])
    )
    for planet in brief["planets"]:
        del planet["companions"]
    return {"statements": to_plain(list(said)), **brief}


def write_explanation(folder: Path, findings: Findings, said: Sequence[Statement]) -> None:
    write_rows(folder / "companions.csv", companion_rows(findings))
    write_json(folder / "explanation.json", explanation_document(findings, said))


def read_explanation(folder: Path) -> tuple[Findings, list[Statement]]:
    """Without the companions. What was infinite comes back as NaN."""
    stored = read_json(folder / "explanation.json")
    return from_plain(Findings, stored), [from_plain(Statement, s) for s in stored["statements"]]


def replacing_explanation(out: str | Path, n_planets: int) -> AbstractContextManager[Path]:
    """A folder to write the explanation of so many fitted planets into; see `writing_into`."""
    figures = [f"planet-{i + 1}" for i in range(n_planets)]
    figures += [f"nbody-{i + 1}" for i in range(n_planets // 2)]
    return writing_into(out, EXPLANATION, [*EXPLANATION_FILES, *figure_files(*figures)])

"""Recognise instruments, missions and pipelines by their names, cadences and headers."""

import re
import unicodedata
from collections.abc import Mapping
from functools import cache
from typing import Any

from sipva.records.mission import MISSIONS, PIPELINES, Pipeline
from sipva.units import SECONDS_PER_DAY

_NO_NAME = {"nan", "n/a", "none", "null", "-", "--", "unknown"}
_LONGEST_TARGET_CADENCE = 150 / SECONDS_PER_DAY  # full frames take 200 s or more


def instrument_name(*labels: object) -> str:
    """One name from the labels of a telescope and a filter. Case is kept, since r is not R."""
    # Headers and lightkurve add such words as "Photometer", "Sector 14" and "Q3".
    visits = "|".join(f"{mission.visit}|{mission.visit[0]}" for mission in MISSIONS.values())
    added = rf"([ _-]*(photometer|({visits})[ _-]*\d+[a-z]?))?"
    words = []
    for label in labels:
        text = " ".join(unicodedata.normalize("NFKC", str(label or "")).split())
        for name, mission in MISSIONS.items():
            if re.fullmatch(f"({'|'.join([name, *mission.aliases])}){added}", text, re.IGNORECASE):
                text = mission.passband
        if text and text.lower() not in _NO_NAME:
            words.append(text)
    return " ".join(dict.fromkeys(words))


def mission_cadence(spacing: float) -> float | None:
    """The exposure of a mission that a spacing (days) is, if any."""
    known = (exposure for mission in MISSIONS.values() for exposure in mission.cadences)
    nearest = min(known, key=lambda exposure: abs(exposure - spacing))
    return nearest if abs(nearest / spacing - 1) < 0.008 else None


def mission_of(exposure: float) -> str:
    """The first mission that has this exposure (days); empty if none has."""
    cadence = mission_cadence(exposure)
    return next((name for name, mission in MISSIONS.items() if cadence in mission.cadences), "")


@cache
def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", name).casefold()


def pipeline_named(name: str) -> Pipeline:
    """However it is typed. One that is not listed has its name and nothing else."""
    key = _letters(name)
    listed = (each for each in PIPELINES if key and key in map(_letters, (each.name, each.alias)))
    return next(listed, Pipeline(name))


def header_pipeline(author: str, header: Mapping[str, Any]) -> Pipeline:
    """The listed pipeline that `author` means, if any.

    Each mission's two kinds of file are told apart by the header, since lightkurve calls K2's
    Kepler's, and knows TESS-SPOC's only by the file's name.
    """
    pipeline, cadence = pipeline_named(author), header.get("TIMEDEL")
    if not (mission := MISSIONS.get(pipeline.mission)):
        return Pipeline("")
    own, later = (mission.pipeline, mission.frame_pipeline), MISSIONS.get(mission.successor)
    if pipeline.name not in own:
        return pipeline
    if mission.frame_pipeline and isinstance(cadence, float):
        return pipeline_named(own[int(cadence > _LONGEST_TARGET_CADENCE)])
    if later and (header.get("MISSION") == later.name or later.visit.upper() in header):
        return pipeline_named(later.pipeline)
    return pipeline

"""Stored light curves and transit segments. In a file the pieces are joined end to end."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from sipva.records.light_curve import PER_POINT, Instrument, LightCurve
from sipva.records.transit import Segment
from sipva.store.formats import from_plain, read_arrays, write_arrays
from sipva.units import time_label

_MARKED = "TESS"  # the only instrument that format 1 tells from the others
_PER_PART = ("quarter", "source", "simulated", "zero", "flux_unit", "pipeline", "pipeline_version")
_PER_SEGMENT = ("epoch", "centre", "samples", "quarter", "band")


def _joined(pieces: Sequence[Any], arrays: Sequence[str], labels: Sequence[str]) -> dict[str, Any]:
    return {
        "points": np.array([len(piece.time) for piece in pieces], dtype=np.int64),
        "instrument": np.array([json.dumps(asdict(piece.instrument)) for piece in pieces]),
        **{n: np.concatenate([getattr(p, n) for p in pieces] or [[]]) for n in arrays},
        **{n: np.array([getattr(p, n) for p in pieces]) for n in (*labels, "exposure")},
    }


def _pieces(stored: Mapping[str, Any], arrays: Sequence[str], labels: Sequence[str]) -> list[Any]:
    edges, pieces = np.cumsum([0, *stored["points"]]), []
    for i, exposure in enumerate(stored["exposure"].tolist()):
        if "instrument" in stored:
            instrument = from_plain(Instrument, json.loads(stored["instrument"][i]))
        else:
            is_tess = stored["tess" if "tess" in stored else "band"][i]
            instrument = Instrument(_MARKED if is_tess else "", exposure)
        pieces.append(
            {name: stored[name][edges[i] : edges[i + 1]] for name in arrays}
            | {name: stored[name][i].item() for name in labels if name in stored}
            | {"instrument": instrument}
        )
    return pieces


def write_light_curve(path: str | Path, parts: Sequence[LightCurve]) -> None:
    tess = np.array([part.instrument.name == _MARKED for part in parts])
    write_arrays(path, tess=tess, **_joined(parts, PER_POINT, _PER_PART))


def read_light_curve(path: str | Path) -> list[LightCurve]:
    return [LightCurve(**fields) for fields in _pieces(read_arrays(path), PER_POINT, _PER_PART)]


def write_segments(path: str | Path, targets: Mapping[str, Sequence[Segment]]) -> None:
    names = np.array([target for target, segments in targets.items() for _ in segments])
    every = [segment for segments in targets.values() for segment in segments]
    write_arrays(path, target=names, **_joined(every, ("time", "flux"), _PER_SEGMENT))


def read_segments(path: str | Path) -> dict[str, list[Segment]]:
    """By target: a file of a synthetic study holds several."""
    stored = read_arrays(path)
    targets: dict[str, list[Segment]] = {}
    pieces = _pieces(stored, ("time", "flux"), _PER_SEGMENT)
    for target, fields in zip(stored["target"].tolist(), pieces, strict=True):
        targets.setdefault(target, []).append(Segment(**fields))
    return targets


def read_time_system(path: str | Path) -> str:
    """What the times of a stored light curve are called."""
    return time_label(float(read_arrays(path)["zero"][0]))

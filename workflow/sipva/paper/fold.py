"""After the per-epoch fits: drop bad epochs, and centre the rest on their fitted times."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sipva.io.store import Row
from sipva.records.transit import Segment


@dataclass(frozen=True, kw_only=True)
class FoldSettings:
    density_factor: float
    min_depth_fraction: float


def _faults(
    segments: Sequence[Segment], fits: Sequence[Row], density: float | None, settings: FoldSettings
) -> list[str]:
    """Why each epoch is dropped, if it is. None depends on its own duration: that is the signal."""
    if not fits:
        return []
    typical_duration = np.median([fit["t14_hours"] for fit in fits]) / 24
    located = [
        fit["mid_time_err"] < typical_duration / 2 and s.time[0] <= fit["mid_time"] <= s.time[-1]
        for s, fit in zip(segments, fits, strict=True)
    ]
    depths = np.array([fit["depth"] for fit, ok in zip(fits, located, strict=True) if ok] or [0])
    deepest = depths[depths <= 1.5 * abs(np.quantile(depths, 0.75, method="lower"))].max()

    def fault(fit: Row, is_located: bool) -> str:
        if not is_located:
            return "no transit located in the segment"
        if density and abs(math.log(fit["density"] / density)) > math.log(settings.density_factor):
            return f"density off the prior's centre by over a factor {settings.density_factor:g}"
        if fit["depth"] < settings.min_depth_fraction * deepest:
            return f"depth under {100 * settings.min_depth_fraction:g} % of the deepest"
        return ""

    return list(map(fault, fits, located))


def fold(
    segments: Sequence[Segment],
    candidates: Sequence[Row],
    fits: Sequence[Row],
    density: float | None,
    settings: FoldSettings,
) -> tuple[list[Segment], list[Row]]:
    """The retained segments, and the epoch table. `fits` has a row for each of `segments`.

    `density` is the one expected of the star, or None if it is too uncertain to cut on.
    """
    folded, outcomes = [], {}
    faults = _faults(segments, fits, density, settings)
    for segment, fit, fault in zip(segments, fits, faults, strict=True):
        outcomes[segment.epoch] = {**fit, "reason": fault}
        if not fault:
            clipped = [int(index) for index in fit["clipped_points"].split()]
            folded.append(replace(segment.without(clipped), centre=fit["mid_time"]))
    rows = [candidate | outcomes.get(candidate["epoch"], {}) for candidate in candidates]
    return folded, [
        {"target": row["target"], "epoch": row["epoch"], "used": not row["reason"], **row}
        for row in rows
    ]

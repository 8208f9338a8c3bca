"""A light curve as plain arrays: a list of parts, each of one file and one cadence."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from sipva.arrays import Bools, Floats, Ints
from sipva.io.store import read_arrays, write_arrays

_PER_POINT = ("time", "flux", "error", "trend", "status")
_PER_PART = ("exposure", "quarter", "source", "simulated", "zero", "tess")

# What detrending did with a point.
KEPT, SIBLING, OUTLIER, NO_TREND = range(4)


@dataclass(frozen=True, kw_only=True)
class Part:
    time: Floats  # mid-exposure, ascending
    flux: Floats  # over the part's median
    error: Floats  # zero where the file gives none
    trend: Floats  # one until detrended
    status: Ints
    exposure: float  # days
    quarter: int  # or sector, or campaign; -1 where unknown
    source: str  # file name
    simulated: bool = False
    zero: float = math.nan  # BJD that the times count from; NaN where the file does not say
    tess: bool = False  # Kepler and K2 share a passband

    def select(self, keep: Bools | slice) -> "Part":
        return replace(self, **{name: getattr(self, name)[keep] for name in _PER_POINT})


def new_part(
    time: Floats,
    flux: Floats,
    error: Floats,
    **labels: Any,
) -> Part:
    """A part from finite, sorted points in any positive flux unit, and its other fields."""
    level = np.median(flux)
    usable = np.isfinite(error) & (error > 0)
    typical = np.median(error[usable]) if usable.any() else 0.0
    return Part(
        time=time,
        flux=flux / level,
        error=np.where(usable, error, typical) / level,
        trend=np.ones(len(time)),
        status=np.full(len(time), KEPT),
        **labels,
    )


def distance_to_nearest(time: Floats, marks: Floats) -> Floats:
    """For each time, how far it is from the nearest of the ascending `marks`."""
    if len(marks) == 0:
        return np.full(len(time), np.inf)
    after = np.searchsorted(marks, time)
    before, after = np.maximum(after - 1, 0), np.minimum(after, len(marks) - 1)
    return np.minimum(np.abs(time - marks[before]), np.abs(time - marks[after]))


def write_light_curve(path: str | Path, parts: Sequence[Part]) -> None:
    write_arrays(
        path,
        points=np.array([len(part.time) for part in parts]),
        **{name: np.concatenate([getattr(part, name) for part in parts]) for name in _PER_POINT},
        **{name: np.array([getattr(part, name) for part in parts]) for name in _PER_PART},
    )


def read_light_curve(path: str | Path) -> list[Part]:
    stored = read_arrays(path)
    edges = np.cumsum([0, *stored["points"]])
    return [
        Part(
            **{name: stored[name][edges[i] : edges[i + 1]] for name in _PER_POINT},
            **{name: stored[name][i].item() for name in _PER_PART},
        )
        for i in range(len(edges) - 1)
    ]

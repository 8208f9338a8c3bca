"""Transit segments: what real and simulated targets both become."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from sipva.arrays import Floats
from sipva.io.store import read_arrays, write_arrays
from sipva.units import SECONDS_PER_DAY

_PER_SEGMENT = ("epoch", "centre", "exposure", "samples", "quarter", "band")


@dataclass(frozen=True, kw_only=True)
class Segment:
    """The normalised flux around one transit."""

    epoch: int
    centre: float  # predicted before the per-epoch fit, and the folding centre after it
    time: Floats  # mid-exposure, ascending
    flux: Floats
    exposure: float  # days
    samples: int  # sub-exposures over which a model is averaged
    quarter: int = -1  # -1 where unknown
    band: int = 0  # 1 for TESS, when it is fitted beside another mission

    @property
    def cadence(self) -> int:
        """The exposure in whole seconds, by which transits of like noise are grouped."""
        return round(self.exposure * SECONDS_PER_DAY)

    def without(self, points: Sequence[int]) -> "Segment":
        return replace(self, time=np.delete(self.time, points), flux=np.delete(self.flux, points))


def write_segments(path: str | Path, targets: Mapping[str, Sequence[Segment]]) -> None:
    named = [(target, segment) for target, segments in targets.items() for segment in segments]
    segments = [segment for _, segment in named]
    write_arrays(
        path,
        target=np.array([target for target, _ in named]),
        points=np.array([len(segment.time) for segment in segments], dtype=np.int64),
        time=np.concatenate([[], *(segment.time for segment in segments)]),
        flux=np.concatenate([[], *(segment.flux for segment in segments)]),
        **{name: np.array([getattr(s, name) for s in segments]) for name in _PER_SEGMENT},
    )


def read_segments(path: str | Path) -> dict[str, list[Segment]]:
    stored = read_arrays(path)
    edges = np.cumsum(stored["points"])[:-1]
    times, fluxes = np.split(stored["time"], edges), np.split(stored["flux"], edges)
    targets: dict[str, list[Segment]] = {}
    for i, target in enumerate(stored["target"].tolist()):
        fields = {name: stored[name][i].item() for name in _PER_SEGMENT}
        targets.setdefault(target, []).append(Segment(time=times[i], flux=fluxes[i], **fields))
    return targets

"""One transit, from its predicted time to its own fit."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sipva.arrays import Floats
from sipva.records.light_curve import Instrument
from sipva.units import SECONDS_PER_DAY

UNPLACED = "unplaced"  # the source of a time that will do for a mask, but not for a fit
UNPLACED_REASON = "its time is too uncertain"


@dataclass(frozen=True)
class Transit:
    """When one planet is expected to transit."""

    planet: str
    epoch: int
    time: float  # days, on the light curve's clock
    source: (
        str  # "times_file", "holczer", "fitted", "stacked", "interpolated", "linear" or UNPLACED
    )


@dataclass(frozen=True, kw_only=True)
class Segment:
    """The normalised flux around one transit: what real and simulated targets both become."""

    epoch: int
    centre: float  # predicted before the per-epoch fit, and the folding centre after it
    time: Floats  # mid-exposure, ascending
    flux: Floats
    instrument: Instrument
    samples: int  # sub-exposures over which a model is averaged
    quarter: int = -1  # -1 where unknown
    band: int = 0  # numbers the target's passbands; 0 is the one that its priors describe

    @property
    def exposure(self) -> float:
        return self.instrument.exposure

    @property
    def cadence(self) -> int:
        """The exposure in whole seconds, by which transits of like noise are grouped."""
        return round(self.exposure * SECONDS_PER_DAY)

    def without(self, points: Sequence[int]) -> "Segment":
        return replace(self, time=np.delete(self.time, points), flux=np.delete(self.flux, points))

"""The results of the paper's regressions and of its joint fit."""

from dataclasses import dataclass

import numpy as np

from sipva.arrays import Floats
from sipva.sampling.intervals import Interval


@dataclass(frozen=True)
class Line:
    """A straight line about the weighted mean time, where level and slope are uncorrelated."""

    pivot: float
    level: float
    level_err: float
    slope: float
    slope_err: float

    @property
    def z(self) -> float:
        """Equations 20 and 23 of Liu & Pu."""
        return self.slope / self.slope_err

    def at(self, time: Floats) -> tuple[Floats, Floats]:
        """The line and its one-sigma band."""
        lever = time - self.pivot
        return self.level + self.slope * lever, np.hypot(self.level_err, self.slope_err * lever)


@dataclass(frozen=True)
class Trends:
    b: Line  # against years
    t14: Line | None  # minutes against days; None with too few transits


@dataclass(frozen=True, kw_only=True)
class JointFit:
    samples: dict[str, Floats]  # each of shape (stored steps, walkers)
    model: Floats  # at every folded point, for the best sample
    steady_model: Floats  # the same with b held at its halfway value
    converged: bool
    ess_bdot: float
    ess_b2dot: float
    rhat: float
    steps: int  # all that were run, burn-in included
    best_parameters: dict[str, float]
    residual_scales: Floats  # the noise of each transit

    def interval(self, name: str) -> Interval:
        return Interval.of(self.samples[name])


@dataclass(frozen=True, kw_only=True)
class InformedFit:
    """The joint fit under a prior on b0 from the line through the per-transit b."""

    b0: Interval
    bdot: Interval
    method: str  # "reweighted" or "resampled"
    ess: float
    converged: bool

"""The paper's two transit-by-transit trends."""

from dataclasses import dataclass

import numpy as np

from sipva.arrays import Floats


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
        return self.slope / self.slope_err

    def at(self, time: Floats) -> tuple[Floats, Floats]:
        """The line and its one-sigma band."""
        lever = time - self.pivot
        return self.level + self.slope * lever, np.hypot(self.level_err, self.slope_err * lever)


def weighted_line(time: Floats, value: Floats, error: Floats) -> Line:
    """Weighted least squares with the errors taken as absolute, not rescaled by chi-squared."""
    weight = error**-2.0
    pivot = np.average(time, weights=weight)
    level = np.average(value, weights=weight)
    leverage = np.sum(weight * (time - pivot) ** 2)
    slope = np.sum(weight * (time - pivot) * (value - level)) / leverage
    return Line(*map(float, (pivot, level, weight.sum() ** -0.5, slope, leverage**-0.5)))

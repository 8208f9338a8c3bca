"""How a posterior is quoted."""

import math
from dataclasses import dataclass

import numpy as np

from sipva.arrays import Floats


def _quantile(ordered: Floats, level: float) -> float:
    if math.isnan(ordered[-1]):
        return np.nan
    index, beyond = divmod(level * (len(ordered) - 1), 1)
    pair = ordered[int(index) : int(index) + 2].tolist()
    return float(pair[0] + beyond * (pair[-1] - pair[0]))


@dataclass(frozen=True)
class Interval:
    low: float  # 16th percentile
    median: float
    high: float  # 84th percentile

    @classmethod
    def of(cls, samples: Floats, weights: Floats | None = None) -> "Interval":
        if weights is None:
            # The same as np.percentile, in a tenth of the time.
            ordered = np.sort(samples, axis=None)
            return cls(*(_quantile(ordered, level) for level in (0.16, 0.5, 0.84)))
        return cls(*np.percentile(samples, [16, 50, 84], weights=weights, method="inverted_cdf"))

    @property
    def error(self) -> float:
        """The larger half-width."""
        return max(self.median - self.low, self.high - self.median)

    @property
    def half_width(self) -> float:
        """The error that the robust fit quotes."""
        return (self.high - self.low) / 2

    @property
    def z(self) -> float:
        return self.median / self.error

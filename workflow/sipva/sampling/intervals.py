"""How a posterior is quoted."""

from dataclasses import dataclass

import numpy as np

from sipva.arrays import Floats


@dataclass(frozen=True)
class Interval:
    low: float  # 16th percentile
    median: float
    high: float  # 84th percentile

    @classmethod
    def of(cls, samples: Floats, weights: Floats | None = None) -> "Interval":
        if weights is None:
            return cls(*np.percentile(samples, [16, 50, 84]).tolist())
        return cls(*np.percentile(samples, [16, 50, 84], weights=weights, method="inverted_cdf"))

    @property
    def error(self) -> float:
        """The larger half-width."""
        return max(self.median - self.low, self.high - self.median)

    @property
    def z(self) -> float:
        return self.median / self.error

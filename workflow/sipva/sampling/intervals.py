"""How a posterior is quoted."""

from typing import NamedTuple

import numpy as np

from sipva.arrays import Floats


class Interval(NamedTuple):
    low: float  # 16th percentile
    median: float
    high: float  # 84th percentile

    @classmethod
    def of(cls, samples: Floats) -> "Interval":
        return cls(*np.percentile(samples, [16, 50, 84]).tolist())

    @property
    def error(self) -> float:
        """The larger half-width."""
        return max(self.median - self.low, self.high - self.median)

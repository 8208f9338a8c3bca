"""The drift that a fit could have found (equation 12 of method.md).

Another true rate would move the posterior and leave its shape. So a drift must be as large as the
distance from the median to the far end of the intervals that the verdict asks to exclude zero.
"""

from dataclasses import dataclass

import numpy as np

from sipva.arrays import Floats
from sipva.records.answer import NINE_IN_TEN
from sipva.robust.drift import Drift
from sipva.vetting.vetoes import Alternatives


@dataclass(frozen=True)
class Completeness:
    drift: Drift
    vetoed: Floats  # the ends of each alternative's interval, in the layout's rate

    @classmethod
    def of(cls, drift: Drift, alternatives: Alternatives, least_z: float) -> "Completeness":
        visits = [each for each in alternatives.visits if not each.lacks_most_information]
        rivals = alternatives.transits + visits + alternatives.depth + alternatives.passbands
        ends = [np.subtract(each.rate.within(least_z), each.unchanged.median) for each in rivals]
        return cls(drift, drift.rate.median + np.ravel(ends))

    def _ends(self, sigma: float) -> Floats:
        ends = np.append(self.vetoed, self.drift.rate.within(sigma))
        return np.array([ends.min(), self.drift.rate.median, ends.max()])

    def b2dot(self, sigma: float) -> float:
        """The size that would be a drift half of the time."""
        return self.drift.b2dot(float(np.ptp(self._ends(sigma))) / 2)

    def duration_rates(self, sigma: float) -> Floats:
        """The least size of each sign that would be a drift with these residuals."""
        return abs(np.diff(self.drift.duration_rate(self._ends(sigma))))


def half_and_nine_in_ten(least: Floats, error: float) -> tuple[float, float]:
    """The sizes that are found so often, if one must exceed any of `least` by its own miss."""
    return float(least.mean()), float(least.mean() + NINE_IN_TEN * np.hypot(error, least.std()))

"""The paper's two transit-by-transit trends."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sipva.arrays import Floats
from sipva.io.store import Row, column

_FEWEST_FOR_DURATION = 5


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


def epoch_trends(used: Sequence[Row], year: float) -> tuple[dict[str, Line | None], list[str]]:
    """Lines through b (per year) and T14 (minutes per day) of the used epochs, and any warnings.

    The line through b is against time in years, so that its slope compares with bdot.
    """

    time = column(used, "mid_time")
    b_line = weighted_line(time / year, column(used, "b"), column(used, "b_err"))
    if len(used) < _FEWEST_FOR_DURATION:
        note = f"With fewer than {_FEWEST_FOR_DURATION} transits there is no duration trend."
        return {"b": b_line, "t14": None}, [note]
    t14_line = weighted_line(
        time, 60 * column(used, "t14_hours"), 60 * column(used, "t14_hours_err")
    )
    return {"b": b_line, "t14": t14_line}, []

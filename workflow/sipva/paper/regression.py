"""The paper's two transit-by-transit trends (equations 19 and 22 of Liu & Pu)."""

from collections.abc import Sequence

import numpy as np

from sipva.arrays import Floats, column
from sipva.records.epoch import EpochFit
from sipva.records.paper_fit import Line, Trends

_FEWEST_FOR_DURATION = 5


def weighted_line(time: Floats, value: Floats, error: Floats) -> Line:
    """Weighted least squares with the errors taken as absolute, not rescaled by chi-squared."""
    weight = error**-2.0
    pivot = np.average(time, weights=weight)
    level = np.average(value, weights=weight)
    leverage = np.sum(weight * (time - pivot) ** 2)
    slope = np.sum(weight * (time - pivot) * (value - level)) / leverage
    return Line(*map(float, (pivot, level, weight.sum() ** -0.5, slope, leverage**-0.5)))


def epoch_trends(used: Sequence[EpochFit], year: float) -> tuple[Trends, list[str]]:
    """Lines through b (per year of `year` days) and T14 (minutes per day), and any warnings."""
    time = column(used, "mid_time")
    b_line = weighted_line(time / year, column(used, "b"), column(used, "b_err"))
    if len(used) < _FEWEST_FOR_DURATION:
        note = f"With fewer than {_FEWEST_FOR_DURATION} transits there is no duration trend."
        return Trends(b_line, None), [note]
    minutes, error = 60 * column(used, "t14_hours"), 60 * column(used, "t14_hours_err")
    return Trends(b_line, weighted_line(time, minutes, error)), []

"""One planet's ephemeris, from the single row that best predicts the epochs of all its rows."""

import math
from collections.abc import Sequence
from statistics import fmean, median
from typing import NamedTuple

from sipva.records.planet import Measured
from sipva.tables.planet_tables import Row
from sipva.tables.time_systems import LEAST_JD

_UNSTATED_ERROR = 1e-4  # of the period
_ALIAS = 0.2  # in the logarithm of the period
_LEAST_REACH = 1000.0  # days over which an ephemeris must hold
_SAME_SEASON = 100.0  # days. Papers copy each other's epochs, which then count once.


class Ephemeris(NamedTuple):
    period: Measured
    t0: float  # BJD
    row: Row

    @property
    def is_mixed(self) -> bool:
        """Whether a composite table took the period and the epoch from different papers."""
        return self.row.text("period_paper") != self.row.text("t0_paper")

    def miss(self, time: float) -> float:
        return abs(math.remainder(time - self.t0, self.period.value))

    def slip(self, days: float) -> float:
        """The error that its period builds up over so many days."""
        period = self.period
        return abs(days) * (period.error / period.value if period.error else _UNSTATED_ERROR)


def epochs(rows: Sequence[Row]) -> list[float]:
    listed = (t0 + row.table.layout.zero for row in rows if (t0 := row.number("t0")))
    return [t0 for t0 in listed if t0 > LEAST_JD]


def best_ephemeris(rows: Sequence[Row]) -> Ephemeris | None:
    """Quoted errors can be far too small, so a row is also judged by how it misses the others."""
    seasons: dict[int, list[float]] = {}
    for t0 in epochs(rows):
        seasons.setdefault(round(t0 / _SAME_SEASON), []).append(t0)

    def doubt(own: Ephemeris) -> tuple[bool, bool, float, float]:
        misses = [median(map(own.miss, season)) for season in seasons.values()]
        reach = max(_LEAST_REACH, *(abs(season[0] - own.t0) for season in seasons.values()))
        is_alias = all(abs(math.log(own.period.value / period)) > _ALIAS for period in usual)
        return is_alias, own.is_mixed, fmean(misses) + own.slip(reach), -own.t0

    whole = [
        Ephemeris(period, t0, row)
        for row in rows
        if (period := row.measured("period"))
        for t0 in epochs([row])
    ]
    if not whole:
        return None
    # A TOI's period may be a multiple of the true one, since TESS leaves gaps of years.
    published = [each.period.value for each in whole if not each.row.text("toi")]
    usual = published or [min(each.period.value for each in whole)]
    return min(whole, key=doubt)


def typical(rows: Sequence[Row], column: str) -> float | None:
    """The median of a column's different values, which one wrong row does not move far."""
    values = {value for row in rows if (value := row.number(column))}
    return median(values) if values else None

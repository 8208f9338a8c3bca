"""Published transit times: a plain list, or table 3 of Holczer et al. (2016)."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from sipva.errors import InputError
from sipva.io.text_table import TextTable, read_table
from sipva.io.time_systems import time_zero
from sipva.units import BKJD_ZERO, MINUTES_PER_DAY

_HOLCZER_ZERO = 2454900.0
# Headings of the mid-transit time, likeliest first. Each may be followed by its time system.
_TIME_NAMES = (
    r"mid[-_]?(transit|time|point)(_time)?|transit_(time|cent(re|er))|t_?(c|0|mid|obs|t)",
    r"time|bkjd|btjd|[bmr]jd",
)
_SYSTEM = r"(_?(bkjd|btjd|[bmr]jd|tdb))*([-_]+24\d{5})?"


@dataclass(frozen=True)
class MeasuredTimes:
    path: Path
    source: str  # "times_file" or "holczer"
    times: list[float]
    zero: float | None  # BJD of time zero, where the file shows it
    flagged: list[float] = field(default_factory=list)  # near enough to tell which epochs

    def on_zero(self, zero: float) -> tuple[list[float], list[float]]:
        """The good and the flagged times in the light curve's system."""
        shift = 0.0 if self.zero is None or math.isnan(zero) else self.zero - zero
        return [t + shift for t in self.times], [t + shift for t in self.flagged]


def _time_column(names: Iterable[str]) -> str | None:
    matches = (n for start in _TIME_NAMES for n in names if re.fullmatch(f"({start}){_SYSTEM}", n))
    return next(matches, None)


def _is_holczer(names: set[str]) -> bool:
    return {"koi", "tn", "o-c"} <= names


def _holczer_times(table: TextTable) -> dict[str, MeasuredTimes]:
    flags = [name for name in ("out", "over", "f_o-c") if name in table.names]
    names = ("koi", "tn", "o-c")
    lines, columns = table.columns([*names, *flags])
    numbers = [table.parse(name, cells, lines) for name, cells in zip(names, columns, strict=False)]
    planets: dict[str, MeasuredTimes] = {}
    for koi, expected, late, *marks in zip(*numbers, *columns[len(names) :], strict=True):
        if math.isfinite(expected + late):
            planet = planets.setdefault(
                f"{koi:.2f}", MeasuredTimes(table.path, "holczer", [], BKJD_ZERO)
            )
            time = expected + (_HOLCZER_ZERO - BKJD_ZERO) + late / MINUTES_PER_DAY
            flagged = any(mark.strip() not in ("", "0", "null") for mark in marks)
            (planet.flagged if flagged else planet.times).append(time)
    return planets


def read_holczer(path: Path) -> dict[str, MeasuredTimes] | None:
    """Times by KOI; None if the file is something else."""
    table = read_table(path, _is_holczer)
    return _holczer_times(table) if table and table.headings else None


def _unnamed_time_column(table: TextTable) -> str:
    """In a file of bare numbers: the first column, unless that counts epochs."""
    first = table.numbers(["1"])[0]
    return "2" if len(table.names) > 1 and all(value.is_integer() for value in first) else "1"


def read_times_file(path: Path, planet: str, time_system: str = "auto") -> MeasuredTimes:
    """One planet's mid-transit times. Other columns, epoch numbers included, are not used."""
    table = read_table(path, lambda names: _is_holczer(names) or bool(_time_column(names)))
    if table is None:
        raise InputError(f"{path} has no column of transit times; name it mid_time, tc or t0.")
    if _is_holczer(set(table.names)):
        if planet not in (planets := _holczer_times(table)):
            raise InputError(f"{path} is Holczer's table, but has no rows for {planet}.")
        return planets[planet]
    name = _time_column(table.names) or _unnamed_time_column(table)
    times = [time for time in table.numbers([name])[0] if math.isfinite(time)]
    if not times:
        raise InputError(f"{path} lists no transit times.")
    heading = table.headings[table.names.index(name)] if table.headings else ""
    return MeasuredTimes(path, "times_file", times, time_zero(path, heading, times[0], time_system))

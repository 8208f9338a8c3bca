"""Published transit times: a plain list, or table 3 of Holczer et al. (2016)."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from sipva.errors import InputError
from sipva.tables.text_table import TextTable, read_table
from sipva.tables.time_systems import LEAST_MJD, time_zero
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
    # Holczer's transit number N for each of `times`, and of `flagged`.
    numbers: list[int] = field(default_factory=list)
    flagged_numbers: list[int] = field(default_factory=list)
    unreadable_lines: list[int] = field(default_factory=list)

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
    """A row that cannot be read is noted under its planet, or else under that of the row above."""
    koi = table.names.index("koi")
    places = [table.names.index(name) for name in ("tn", "o-c", "n") if name in table.names]
    flags = [table.names.index(name) for name in ("out", "over", "f_o-c") if name in table.names]
    planets: dict[str, MeasuredTimes] = {}
    planet = MeasuredTimes(table.path, "holczer", [], BKJD_ZERO)
    for line, cells in table.rows():
        try:
            name = f"{table.parse('KOI', [cells[koi]], [line])[0]:.2f}"
            if name == "nan":
                raise InputError("no KOI")
            if name not in planets:
                planets[name] = MeasuredTimes(table.path, "holczer", [], BKJD_ZERO)
            planet = planets[name]
            table.check_width(line, cells)
            values = table.parse("a time", [cells[i] for i in places], [line] * len(places))
        except (InputError, IndexError):
            values = [math.nan]
        if not math.isfinite(sum(values)):
            planet.unreadable_lines.append(line)
            continue
        expected, late, *number = values
        time = expected + (_HOLCZER_ZERO - BKJD_ZERO) + late / MINUTES_PER_DAY
        flagged = any(cells[i].strip() not in ("", "0", "null") for i in flags)
        (planet.flagged if flagged else planet.times).append(time)
        (planet.flagged_numbers if flagged else planet.numbers).extend(map(round, number))
    return planets


def read_holczer(path: Path) -> dict[str, MeasuredTimes] | None:
    """Times by KOI; None if the file is something else."""
    table = read_table(path, _is_holczer)
    return _holczer_times(table) if table and table.headings else None


def _unnamed_time_column(table: TextTable) -> str:
    """In a file of bare numbers: the first column, unless that counts epochs."""
    first = table.numbers(["1"])[0]
    return "2" if len(table.names) > 1 and all(value.is_integer() for value in first) else "1"


def read_times_file(path: Path, planet: str) -> MeasuredTimes:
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
    zero = time_zero(heading, times[0])
    if zero is None and times[0] > LEAST_MJD:
        raise InputError(
            f"The times in {path} could be MJD or BJD - 2400000, half a day apart; "
            "head them mid_time_mjd or mid_time_rjd."
        )
    return MeasuredTimes(path, "times_file", times, zero)

"""Give each time in a table of transits its epoch on the planet's ephemeris."""

import numpy as np

from sipva.arrays import Floats, Ints
from sipva.errors import InputError
from sipva.records.planet import Planet
from sipva.tables.measured_times import MeasuredTimes


def _whole_orbits_apart(orbits: Floats, counted: Floats | Ints) -> np.ndarray:
    """Whether intervals of `orbits` periods can be `counted` orbits, timing variations allowed."""
    return (counted > 0) & (np.abs(orbits - counted) <= 0.1 + 0.005 * orbits)


def _first_epoch(planet: Planet, times: Floats, numbers: Ints) -> int:
    """The epoch of transit number 0, judged where the ephemeris is best: nearest its t0."""
    nearest = np.argmin(np.abs(times - planet.t0))
    return int(round((times[nearest] - planet.t0) / planet.period.value) - numbers[nearest])


def _count_orbits(planet: Planet, table: MeasuredTimes, times: Floats) -> Ints:
    """Count from one time to the next: a catalog period can end half an orbit out."""
    orbits = np.diff(times) / planet.period.value
    if not (right := _whole_orbits_apart(orbits, np.round(orbits))).all():
        i = int(np.argmin(right))
        raise InputError(
            f"{table.path} has transits at {times[i]:.4f} and {times[i + 1]:.4f}, which are not "
            f"whole periods of {planet.name} ({planet.period.value:.5f} d) apart."
        )
    return np.concatenate([[0], np.cumsum(np.round(orbits))]).astype(np.int64)


def _consistent_rows(planet: Planet, times: Floats, numbers: Ints) -> list[int]:
    """The longest series of rows, sorted by number, in which each time follows from the last."""
    length, previous = np.ones(len(times), np.int64), np.full(len(times), -1)
    for i in range(1, len(times)):
        orbits = (times[i] - times[:i]) / planet.period.value
        reachable = length[:i] * _whole_orbits_apart(orbits, numbers[i] - numbers[:i])
        if reachable.any():
            previous[i] = np.argmax(reachable)
            length[i] += reachable.max()
    rows = [int(np.argmax(length))]
    while previous[rows[-1]] >= 0:
        rows.append(int(previous[rows[-1]]))
    return rows[::-1]


def _by_transit_number(
    planet: Planet, table: MeasuredTimes, good: list[float], notes: list[str]
) -> tuple[dict[int, float], set[int]]:
    rows = sorted(set(zip(table.numbers, good, strict=True)))
    numbers, times = np.array([n for n, _ in rows]), np.array([time for _, time in rows])
    # The table may have been made with a multiple of today's period.
    steps = np.diff(times) / np.maximum(np.diff(numbers), 1) / planet.period.value
    multiple = max(1, round(float(np.median(steps)))) if len(steps) > 2 else 1
    kept = _consistent_rows(planet, times, multiple * numbers)
    if len(kept) <= len(rows) / 2:
        notes.append(
            f"Holczer's times for {planet.name} do not follow its period, and were not used."
        )
        return {}, set()
    if stray := np.delete(numbers, kept).tolist():
        notes.append(
            f"Dropped {len(stray)} of Holczer's {len(rows)} times for {planet.name}, far from "
            f"their neighbours (first at N = {stray[0]})."
        )
    first = _first_epoch(planet, times[kept], multiple * numbers[kept])
    tabled = {first + multiple * rows[i][0]: rows[i][1] for i in kept}
    return tabled, {first + multiple * number for number in table.flagged_numbers}


def times_by_epoch(
    planet: Planet, table: MeasuredTimes, span: tuple[float, float], zero: float, notes: list[str]
) -> tuple[dict[int, float], set[int]]:
    """A table's good times by epoch, and its flagged epochs.

    `span` is the light curve's first and last time, in days from the BJD `zero`. A fault in the
    user's own list is an error; one in Holczer's table only adds a warning to `notes`.
    """
    good, flagged = table.on_zero(zero)
    if table.unreadable_lines:
        notes.append(
            f"Dropped {len(table.unreadable_lines)} of Holczer's rows for {planet.name} as "
            f"unreadable (first at line {table.unreadable_lines[0]} of {table.path.name})."
        )
    if not any(span[0] < time < span[1] for time in good):
        if table.source == "holczer":
            notes.append(f"Holczer has no good time for {planet.name} within the light curve.")
            return {}, set()
        raise InputError(
            f"No time in {table.path} falls within the light curve ({span[0]:.1f} to "
            f"{span[1]:.1f}); check its time system."
        )
    if table.numbers:
        return _by_transit_number(planet, table, good, notes)
    times = np.unique(good)
    numbers = _count_orbits(planet, table, times)
    epochs = numbers + _first_epoch(planet, times, numbers)
    nearest = [np.argmin(np.abs(times - time)) for time in flagged]
    skipped = {
        int(epochs[i]) + round((time - times[i]) / planet.period.value)
        for i, time in zip(nearest, flagged, strict=True)
    }
    return dict(zip(epochs.tolist(), times.tolist(), strict=True)), skipped

"""What a light curve measures of a planet's chord, whatever its b turns out to be."""

import math
from typing import NamedTuple

import numpy as np

from sipva.arrays import Floats
from sipva.dynamics.constants import DAYS_PER_YEAR
from sipva.model.geometry import Value, total_duration
from sipva.records.explanation import PlanetDrift
from sipva.units import MINUTES_PER_DAY

# Spots and limb darkening limit how well a light curve gives the speed.
_SPEED_ERROR_FLOOR = 0.01


def durations(planet: PlanetDrift, years: float) -> Floats:
    """Samples of T14 in minutes, so many years after the middle of the data; 0 for no transit."""
    days = total_duration(planet.period, planet.a_over_r, planet.p, planet.b0 + planet.bdot * years)
    return np.asarray(np.nan_to_num(days) * MINUTES_PER_DAY)


def duration_rates(planet: PlanetDrift) -> Floats:
    """Samples of the mean rate of T14 during the data, in minutes a year."""
    first, last = (planet.time[[0, -1]] - planet.reference_time) / DAYS_PER_YEAR
    return np.asarray((durations(planet, last) - durations(planet, first)) / (last - first))


def _line(x: Floats, y: Floats) -> Floats:
    """As np.polyfit, which warns if every x is the same."""
    return np.asarray(np.linalg.lstsq(np.vander(x, 2), y, rcond=None)[0])


def _half_chord_squared(line: Floats, b2: Value) -> Value:
    return np.maximum(np.polyval(line, b2), 1e-3)


class Chord(NamedTuple):
    """The posterior of b, and how the chord's length and the speed follow b along it."""

    b: float
    b_err: float
    median_b2: float
    length: Floats  # (1 + p)² - b², as a line in b², since a grazing planet's p grows with b
    ln_pace: Floats  # ln(speed over half the chord), as a line in b²; the duration all but fixes it
    ln_speed_err: float

    @classmethod
    def of(cls, planet: PlanetDrift) -> "Chord":
        b2, speed = planet.b0**2, math.tau * planet.a_over_r / planet.period
        length = _line(b2, (1 + planet.p) ** 2 - b2)
        ln_pace = np.log(speed / np.sqrt(_half_chord_squared(length, b2)))
        line = _line(b2, ln_pace)
        error = math.hypot(np.std(ln_pace - np.polyval(line, b2)), _SPEED_ERROR_FLOOR)
        return cls(planet.b0.mean(), planet.b0.std(), float(np.median(b2)), length, line, error)

    def ln_speed(self, b2: float) -> float:
        """In stellar radii a day."""
        return float(
            np.polyval(self.ln_pace, b2) + np.log(_half_chord_squared(self.length, b2)) / 2
        )

    def scale(self, b2: Value) -> Value:
        """The factor on every change in the planet's per-transit b², if its mean b² is `b2`.

        What is measured is the fractional change of the duration, and so of the chord.
        """
        at_median = _half_chord_squared(self.length, self.median_b2)
        return _half_chord_squared(self.length, b2) / at_median

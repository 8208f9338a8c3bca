"""The N-body model of transit times and b², as residuals that are unit normal for a good fit.

The elements are an array with one row for each planet, from the innermost out. The innermost
planet's node is zero by definition, so its place holds the logarithm of the star's radius.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sipva.arrays import Floats, Ints
from sipva.dynamics.chord import Chord
from sipva.dynamics.constants import EARTH_MASS
from sipva.dynamics.integration import (
    FEWEST_STEPS_PER_ORBIT,
    Crossings,
    InitialOrbit,
    crossings,
    semi_major_axis,
    time_step,
)
from sipva.records.explanation import PlanetDrift
from sipva.records.planet import Measured

MASS, PERIOD, CONJUNCTION, E_COS, E_SIN, B, NODE = range(7)
N_TIMING_ELEMENTS = 5

# The priors are normal. That of ln(mass) spans 0.4 to 900 Earths at 2 sigma, for the Sun.
LN_MASS_PRIOR = (math.log(6e-5), 2.0)
ECCENTRICITY_WIDTH = 0.07  # of e cos ω and of e sin ω
NODE_WIDTH = math.radians(10)
_HEAVIEST, _MOST_ECCENTRIC = 0.05, 0.7


class Ephemeris(NamedTuple):
    period: float
    conjunction: float  # the one nearest to the model's time 0


def linear_ephemeris(planet: PlanetDrift, origin: float = 0.0) -> Ephemeris:
    period, first = np.polyfit(planet.epoch, planet.time - origin, 1)
    return Ephemeris(period, first - period * round(first / period))


class Prediction(NamedTuple):
    """For each of one planet's transits."""

    time: Floats
    b: Floats  # signed
    ln_speed: Floats  # in stellar radii a day
    # As the light curve's fit would see it, at its median b: without the speed term, and with it.
    tilted_b2: Floats
    apparent_b2: Floats


@dataclass(frozen=True)
class Model:
    planets: Sequence[PlanetDrift]  # from the innermost out
    star_mass: Measured  # solar masses
    steps_per_orbit: int = FEWEST_STEPS_PER_ORBIT  # of the innermost planet

    @cached_property
    def origin(self) -> float:
        """The model's time 0. In the middle of the data, the fit is closest to linear."""
        return float(np.mean([planet.reference_time for planet in self.planets]))

    @cached_property
    def ephemerides(self) -> list[Ephemeris]:
        return [linear_ephemeris(planet, self.origin) for planet in self.planets]

    @cached_property
    def step(self) -> float:
        return time_step(self.planets[0].period, self.steps_per_orbit)

    @cached_property
    def mass_priors(self) -> Floats:
        """The centres and the widths of ln(mass over the star's): (2, planets)."""
        star = self.star_mass
        priors = [
            LN_MASS_PRIOR
            if planet.mass is None
            else (
                math.log(planet.mass.value * EARTH_MASS / star.value),
                math.hypot(*((m.error or 0) / m.value for m in (planet.mass, star)), 0.01),
            )
            for planet in self.planets
        ]
        return np.array(priors).T

    @cached_property
    def _chords(self) -> list[Chord]:
        return [Chord.of(planet) for planet in self.planets]

    @cached_property
    def _rows(self) -> tuple[Ints, Floats, list[slice]]:
        """Every transit's planet and time, and which rows are each planet's."""
        counts = [len(planet.time) for planet in self.planets]
        times = np.concatenate([planet.time for planet in self.planets]) - self.origin
        ends = np.cumsum(counts)
        parts = [slice(end - count, end) for end, count in zip(ends, counts, strict=True)]
        return np.repeat(np.arange(len(counts)), counts), times, parts

    def with_geometry(self, timing: Floats, sides: Sequence[int]) -> Floats:
        """Full elements from those that the times set, with each b on the side given by ±1."""
        radius = semi_major_axis(self.planets[0].period) / np.median(self.planets[0].a_over_r)
        b = [side * chord.b for side, chord in zip(sides, self._chords, strict=True)]
        return np.column_stack([timing, b, np.r_[math.log(radius), np.zeros(len(sides) - 1)]])

    def crossings(self, elements: Floats) -> list[Crossings]:
        """Each planet's, at its observed transits. They are NaN for impossible elements."""
        planet, times, parts = self._rows
        found = Crossings(*np.full((3, len(times)), np.nan))
        if _possible(elements):
            found = crossings(orbits_of(elements), planet, times, self.step)
        return [
            Crossings(found.time[s] + self.origin, found.height[s], found.speed[s]) for s in parts
        ]

    def predict(self, elements: Floats) -> list[Prediction]:
        radius, predictions = star_radius(elements), []
        for planet, chord, found in zip(
            self.planets, self._chords, self.crossings(elements), strict=True
        ):
            b, ln_speed = found.height / radius, np.log(found.speed / radius)
            weights = planet.b2_err**-2 / np.sum(planet.b2_err**-2)
            # The level of b² trades against the speed, so `residuals` weighs it apart.
            level = weights @ b**2
            tilted = weights @ planet.b2 + (b**2 - level) / chord.scale(level)
            by_speed = planet.speed_term * (ln_speed - weights @ ln_speed)
            apparent = tilted + by_speed - weights @ by_speed
            predictions.append(Prediction(found.time, b, ln_speed, tilted, apparent))
        return predictions

    def timing_priors(self, elements: Floats) -> Floats:
        centre, width = self.mass_priors
        with np.errstate(invalid="ignore"):
            masses = (np.log(elements[:, MASS]) - centre) / width
        return np.concatenate([masses, elements[:, [E_COS, E_SIN]].ravel() / ECCENTRICITY_WIDTH])

    def residuals(self, elements: Floats, sides: Sequence[int]) -> Floats:
        parts = [self.timing_priors(elements), elements[1:, NODE] / NODE_WIDTH]
        for planet, chord, side, model in zip(
            self.planets, self._chords, sides, self.predict(elements), strict=True
        ):
            b = side * np.interp(planet.reference_time, planet.time, model.b)
            speed = model.ln_speed.mean() - chord.ln_speed(b * b)
            parts += [
                (model.time - planet.time) / planet.time_err,
                (model.apparent_b2 - planet.b2) / planet.b2_err,
                np.array([(b - chord.b) / chord.b_err, speed / chord.ln_speed_err]),
            ]
        return np.concatenate(parts)


def _possible(elements: Floats) -> bool:
    mass, eccentricity = elements[:, MASS], np.hypot(elements[:, E_COS], elements[:, E_SIN])
    return bool(
        np.isfinite(elements).all()
        and 0 < mass.min() <= mass.max() < _HEAVIEST
        and eccentricity.max() < _MOST_ECCENTRIC
        and elements[:, PERIOD].min() > 0
    )


def star_radius(elements: Floats) -> float:
    return math.exp(min(elements[0, NODE], 100))


def orbits_of(elements: Floats) -> list[InitialOrbit]:
    """Without the columns of b and the node, the orbits are edge-on and coplanar."""
    if elements.shape[1] == N_TIMING_ELEMENTS:
        return [InitialOrbit._make([*row, 0.0, 0.0]) for row in elements.tolist()]
    rows = elements.copy()
    rows[:, B] *= star_radius(elements)
    rows[0, NODE] = 0
    return [InitialOrbit._make(row) for row in rows.tolist()]

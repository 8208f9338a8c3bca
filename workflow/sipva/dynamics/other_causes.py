"""The stellar oblateness, and the apsidal precession, that would look like the drift."""

import math

import numpy as np

from sipva.arrays import Floats
from sipva.dynamics.chord import Chord
from sipva.dynamics.constants import DAYS_PER_YEAR, LIGHT_SPEED, SOLAR_GM
from sipva.dynamics.future import interval, upper_limit
from sipva.dynamics.secular import draw
from sipva.records.explanation import Assumptions, OtherCauses, PlanetDrift
from sipva.units import SECONDS_PER_DAY


def _spin_factor(planet: PlanetDrift, given: Assumptions, rng: np.random.Generator) -> Floats:
    """|cos ψ sin i★ sin λ|, which is at most 1/2."""
    count = len(planet.b0)
    if given.star_inclination is None or given.projected_obliquity is None:
        return np.full(count, 0.5)
    spin = np.radians(draw(given.star_inclination, count, rng))
    projected = np.radians(draw(given.projected_obliquity, count, rng))
    if given.obliquity is None:
        # The chord may be on either side of the star.
        cos_i = rng.choice([-1, 1], count) * planet.b0 / planet.a_over_r
        cos_psi = np.cos(spin) * cos_i + np.sin(spin) * np.sqrt(1 - cos_i**2) * np.cos(projected)
    else:
        cos_psi = np.cos(np.radians(draw(given.obliquity, count, rng)))
    return np.abs(cos_psi * np.sin(spin) * np.sin(projected))


def relativistic_rate(period: float, star_mass: float, eccentricity: float) -> float:
    """The advance of periastron in degrees a year."""
    seconds = period * SECONDS_PER_DAY
    speed = (math.tau * SOLAR_GM * star_mass / seconds) ** (1 / 3)
    return 3 * 360 * DAYS_PER_YEAR / period * (speed / LIGHT_SPEED) ** 2 / (1 - eccentricity**2)


def other_causes(planet: PlanetDrift, given: Assumptions, rng: np.random.Generator) -> OtherCauses:
    """An oblate star gives |bdot| = (3/2) n J2 (R/a) cos ψ sin i★ sin λ.

    Apsidal precession changes ln(speed) at e cos ω dω/dt, and ln b at minus that, so the apparent
    rate of b² is (K - 2b²) e cos ω dω/dt. It is least for cos ω = ±1.
    """
    motion = math.tau * DAYS_PER_YEAR / planet.period
    per_j2 = 1.5 * motion / planet.a_over_r * _spin_factor(planet, given, rng)
    speed_term = np.median(planet.speed_term) * Chord.of(planet).scale(planet.b0**2)
    per_radian = (speed_term - 2 * planet.b0**2) * given.eccentricity
    with np.errstate(divide="ignore"):
        j2, apsidal = np.abs(planet.bdot) / per_j2, np.abs(planet.b2dot / per_radian)
    return OtherCauses(
        j2=interval(j2),
        j2_limit=upper_limit(j2),
        j2_is_minimum=given.star_inclination is None,
        apsidal_rate=interval(np.degrees(apsidal)),
        relativistic_rate=relativistic_rate(
            planet.period, given.star_mass.value, given.eccentricity
        ),
    )

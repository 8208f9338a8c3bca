"""The unseen companion that would cause a drift, or that a steady b rules out."""

import math
from collections.abc import Sequence

import numpy as np

from sipva.arrays import Floats
from sipva.dynamics.constants import EARTH_MASS, SOLAR_GM
from sipva.dynamics.future import interval, upper_limit
from sipva.dynamics.secular import (
    nearest_resonance,
    precession_rate,
    tilting_rate,
    too_fast,
    unstable,
)
from sipva.records.explanation import Companion, KnownPlanet, PlanetDrift
from sipva.units import SECONDS_PER_DAY

NODE_DIFFERENCES = (1.0, 3.0, 10.0, 30.0)
UNSTABLE, RESONANT, TOO_FAST = "unstable", "near a resonance", "precesses too fast"
# From a tenth of the planet's period to 300 times it, finely enough to show the resonances.
_PERIOD_RATIOS = 10 ** (np.r_[-50:-2, 3:125] / 50)
_CLOSEST_ORBIT = 2.0  # stellar radii


def companion_mass(planet: PlanetDrift, period: float, node: float, star_mass: Floats) -> Floats:
    """Samples, in Earth masses, for a companion of `period` days and nodes `node` degrees apart.

    `star_mass` has a value for each of the planet's samples.
    """
    share = np.abs(planet.bdot) / planet.a_over_r / tilting_rate(planet.period, period, node)
    # At a given period, the pull goes as the companion's share of the total mass.
    ratio = np.divide(share, 1 - share, out=np.full(len(share), np.inf), where=share < 0.5)
    return ratio * star_mass / EARTH_MASS


def rv_amplitude(mass: float, period: float, star_mass: float) -> float:
    """In m/s, for `mass` Earths on a circular, edge-on orbit of `period` days."""
    if math.isinf(mass):
        return math.inf
    speed = (math.tau * SOLAR_GM / (period * SECONDS_PER_DAY)) ** (1 / 3)
    return speed * mass * EARTH_MASS / (star_mass + mass * EARTH_MASS) ** (2 / 3)


def _caveat(
    planet: PlanetDrift, known: Sequence[KnownPlanet], period: float, mass: float, star_mass: float
) -> str:
    def with_own(other: KnownPlanet) -> float:
        return (mass + (other.mass.value if other.mass else 0.0)) * EARTH_MASS / star_mass

    if any(unstable(other.period, period, with_own(other)) for other in known):
        return UNSTABLE
    if math.isinf(mass):
        return ""
    if nearest_resonance(planet.period, period, with_own(planet)):
        return RESONANT
    ratio = mass * EARTH_MASS / star_mass
    rate = precession_rate(planet.period, period) * ratio
    rate += precession_rate(period, planet.period) * (with_own(planet) - ratio)
    return TOO_FAST if too_fast(planet, rate) else ""


def companions(
    planet: PlanetDrift, known: Sequence[KnownPlanet], star_mass: Floats
) -> list[Companion]:
    """A grid of periods and differences of node. `known` includes the planet itself."""
    star, rows = float(np.median(star_mass)), []
    ratios = _PERIOD_RATIOS[np.median(planet.a_over_r) * _PERIOD_RATIOS ** (2 / 3) > _CLOSEST_ORBIT]
    for node in NODE_DIFFERENCES:
        for period in (planet.period * ratios).tolist():
            samples = companion_mass(planet, period, node, star_mass)
            mass, limit = interval(samples), upper_limit(samples)
            shown = mass.median if planet.detected else limit
            rows.append(
                Companion(
                    period=period,
                    node_difference=node,
                    mass=mass,
                    mass_limit=limit,
                    rv_amplitude=rv_amplitude(shown, period, star),
                    caveat=_caveat(planet, known, period, shown, star),
                )
            )
    return rows

"""Simulated pairs of planets that pull on each other, for testing what a drift is said to imply.

The truth shares no approximation with the fits: REBOUND's IAS15 integrates to each transit, and
batman makes its light curve from that transit's own b and speed.
"""

import math
from dataclasses import dataclass

import numpy as np

from sipva.arrays import Floats
from sipva.dynamics.constants import EARTH_MASS
from sipva.dynamics.integration import Crossings, InitialOrbit, new_simulation, semi_major_axis
from sipva.dynamics.secular import nearest_resonance, tilting_rate, unstable
from sipva.model.geometry import scaled_axis
from sipva.synthetic.star import QUARTERS, SimulatedPlanet, SimulatedStar

START, END = QUARTERS[0][0], QUARTERS[-1][1]
MIDDLE = (START + END) / 2


@dataclass(frozen=True, kw_only=True)
class Pair:
    orbits: list[InitialOrbit]  # the inner and the outer, at the time MIDDLE
    radius_ratios: list[float]  # of the planets that transit, from the innermost
    star_mass: float  # solar masses
    density: float  # g/cm³

    @property
    def masses(self) -> list[float]:
        """In Earth masses."""
        return [orbit.mass * self.star_mass / EARTH_MASS for orbit in self.orbits]

    @property
    def node_difference(self) -> float:
        return math.degrees(self.orbits[1].node - self.orbits[0].node)


def radius_from_density(density: float) -> float:
    """In the length unit of the integration."""
    return semi_major_axis(1.0) / float(scaled_axis(1.0, density))


def exact_crossings(orbits: list[InitialOrbit], planet: int, start: float, end: float) -> Crossings:
    """Every crossing of one planet between two times, by Newton's method on the integration."""
    simulation, orbit, rows = new_simulation(orbits), orbits[planet], []
    time = start
    simulation.integrate(time)
    offset = simulation.particles[planet + 1] - simulation.particles[0]
    time += math.atan2(offset.x, offset.z) % math.tau / math.tau * orbit.period
    while time < end:
        for _ in range(5):
            simulation.integrate(time)
            at = simulation.particles[planet + 1] - simulation.particles[0]
            speed = math.hypot(at.vx, at.vy)
            time -= (at.x * at.vx + at.y * at.vy) / speed**2
        rows.append((time, (at.x * at.vy - at.y * at.vx) / speed, speed))
        time += orbit.period
    return Crossings(*np.array(rows).T)


def transits_of(pair: Pair, planet: int) -> tuple[Floats, Floats, Floats]:
    """Each transit's time, signed b, and speed in stellar radii a day, over Kepler's mission."""
    found = exact_crossings(pair.orbits, planet, START - MIDDLE, END - MIDDLE)
    radius = radius_from_density(pair.density)
    return found.time + MIDDLE, found.height / radius, found.speed / radius


def _log_uniform(low: float, high: float, rng: np.random.Generator) -> float:
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def _orbit(
    mass: float, period: float, height: float, node: float, rng: np.random.Generator
) -> InitialOrbit:
    e_cos, e_sin = rng.normal(0, 0.02, 2)
    conjunction = rng.uniform(-0.5, 0.5) * period
    return InitialOrbit(mass, period, conjunction, e_cos, e_sin, height, math.radians(node))


def distant_pair(rng: np.random.Generator) -> Pair:
    """A transiting planet whose b drifts by 0.004 to 0.02 a year, and a companion off resonance."""
    while True:
        period, density = _log_uniform(6, 30, rng), rng.uniform(0.9, 2.2)
        outer, node = period * _log_uniform(2.3, 30, rng), _log_uniform(1, 10, rng)
        pull = scaled_axis(period, density) * tilting_rate(period, outer, node)
        mass, own = _log_uniform(0.004, 0.02, rng) / pull, _log_uniform(3e-5, 3e-4, rng)
        if mass < 0.01 and not (
            nearest_resonance(period, outer, mass + own) or unstable(period, outer, mass + own)
        ):
            break
    tilt = semi_major_axis(outer) * math.radians(rng.normal(0, 2))
    orbits = [
        _orbit(own, period, rng.uniform(0.25, 0.8) * radius_from_density(density), 0, rng),
        _orbit(mass, outer, tilt, node * rng.choice([-1, 1]), rng),
    ]
    return Pair(
        orbits=orbits,
        radius_ratios=[rng.uniform(0.05, 0.1)],
        star_mass=rng.uniform(0.8, 1.2),
        density=density,
    )


def resonant_pair(rng: np.random.Generator) -> Pair:
    """Two transiting planets of 7 to 100 Earth masses or so, 0.6 to 3.5 % from 2:1 or 3:2."""
    while True:
        period, density = _log_uniform(8, 25, rng), rng.uniform(0.9, 2.2)
        distance = rng.choice([-1, 1]) * rng.uniform(0.006, 0.035)
        outer = period * rng.choice([2, 1.5]) * (1 + distance)
        masses = [_log_uniform(2e-5, 3e-4, rng) for _ in range(2)]
        # Twice the spacing that Hill's criterion asks for.
        if not unstable(period, outer, 8 * sum(masses)):
            break
    heights = rng.uniform(0.2, 0.75, 2) * [1, rng.choice([-1, 1])] * radius_from_density(density)
    return Pair(
        orbits=[
            _orbit(masses[0], period, heights[0], 0, rng),
            _orbit(masses[1], outer, heights[1], rng.normal(0, 1.5), rng),
        ],
        radius_ratios=rng.uniform(0.05, 0.09, 2).tolist(),
        star_mass=rng.uniform(0.8, 1.2),
        density=density,
    )


def star_of(pair: Pair, rng: np.random.Generator) -> SimulatedStar:
    """A spotted star. Each transit is a planet of its own, so that it can have its own speed."""
    transits = [
        SimulatedPlanet(
            name=str(planet),
            period=pair.orbits[planet].period,
            times=np.array([time]),
            p=p,
            a_over_r=speed * pair.orbits[planet].period / math.tau,
            b=np.array([abs(b)]),
        )
        for planet, p in enumerate(pair.radius_ratios)
        for time, b, speed in zip(*transits_of(pair, planet), strict=True)
    ]
    return SimulatedStar(
        kic=0,
        planets=transits,
        u1=rng.uniform(0.3, 0.5),
        u2=rng.uniform(0.15, 0.3),
        noise=rng.uniform(1e-4, 2.5e-4),
        spot_amplitude=rng.uniform(0, 3e-3),
        rotation_period=rng.uniform(10, 30),
    )

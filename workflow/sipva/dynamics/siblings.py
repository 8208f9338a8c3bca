"""Whether the known planets, away from resonance, explain each other's drifts."""

import numpy as np

from sipva.arrays import Floats
from sipva.dynamics.companion import companion_mass
from sipva.dynamics.constants import EARTH_MASS
from sipva.dynamics.future import interval, upper_limit
from sipva.dynamics.secular import draw_positive, precession_rate, tilting_rate, too_fast
from sipva.records.explanation import Balance, KnownPlanet, PlanetDrift, SiblingPull

_NODES = np.r_[0, np.geomspace(0.5, 50, 80)]  # degrees; the drift peaks below 45
_BALANCE_DRAWS = 20_000


def sibling_pull(
    planet: PlanetDrift, sibling: KnownPlanet, star_mass: Floats, rng: np.random.Generator
) -> SiblingPull:
    """The smallest difference of nodes at which `sibling` alone gives the drift."""
    at_one_degree = interval(companion_mass(planet, sibling.period, 1.0, star_mass))
    if sibling.mass is None:
        return SiblingPull(
            planet=planet.name, sibling=sibling.name, mass_at_one_degree=at_one_degree
        )
    ratio = draw_positive(sibling.mass, len(star_mass), rng) * EARTH_MASS / star_mass
    rates = np.array([tilting_rate(planet.period, sibling.period, node) for node in _NODES])
    rising = slice(rates.argmax() + 1)
    needed = np.abs(planet.bdot) / (planet.a_over_r * ratio)
    nodes = np.copysign(np.interp(needed, rates[rising], _NODES[rising], right=np.inf), planet.bdot)
    precession = precession_rate(planet.period, sibling.period) * np.median(ratio)
    if planet.mass:
        own = planet.mass.value * EARTH_MASS / np.median(star_mass)
        precession += precession_rate(sibling.period, planet.period) * own
    return SiblingPull(
        planet=planet.name,
        sibling=sibling.name,
        mass_at_one_degree=at_one_degree,
        node_difference=interval(nodes),
        node_limit=upper_limit(nodes),
        largest_bdot=float(np.percentile(planet.a_over_r * ratio, 97.7) * rates.max()),
        too_fast=too_fast(planet, precession),
    )


def balance(inner: PlanetDrift, outer: PlanetDrift, rng: np.random.Generator) -> Balance:
    """An isolated pair has bdot1 / bdot2 = -(m2 / m1) (P1 / P2)^(1/3), for signed b."""
    first = rng.choice(inner.bdot, _BALANCE_DRAWS)
    second = rng.choice(outer.bdot, _BALANCE_DRAWS) * (inner.period / outer.period) ** (1 / 3)
    p_values: list[float | None] = [None, None]
    if inner.mass and outer.mass:
        m1, m2 = (draw_positive(m, _BALANCE_DRAWS, rng) for m in (inner.mass, outer.mass))
        above = [float(np.mean(m1 * first + side * m2 * second > 0)) for side in (1, -1)]
        p_values = [2 * min(share, 1 - share) for share in above]
    return Balance(
        inner=inner.name,
        outer=outer.name,
        mass_ratio=interval(-first / second),
        p_same_hemisphere=p_values[0],
        p_opposite_hemispheres=p_values[1],
    )

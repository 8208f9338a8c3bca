"""The slow pull of one circular orbit on another, and where that picture fails."""

import math

import numpy as np

from sipva.arrays import Floats
from sipva.dynamics.constants import DAYS_PER_YEAR
from sipva.records.explanation import PlanetDrift
from sipva.records.planet import Measured

# The sums converge as exp(-points × |ln α|), which is ample for any pair that is stable.
_ANGLES = (np.arange(128) + 0.5) * math.tau / 128
_COSINES = np.outer(np.cos(_ANGLES[:32]), np.cos(_ANGLES))
_SINES = np.outer(np.sin(_ANGLES[:32]), np.sin(_ANGLES))

# Each resonance, with how near to it, as a share of the period ratio, the formula fails.
_RESONANCES = {(j, j - 1): 0.05 for j in range(2, 10)} | {(3, 1): 0.015, (5, 3): 0.015}
# Over more precession than this, in radians, a straight line misses the rate by over 10 %.
_STEADY_ANGLE = 2.0
_HILL_SPACING = 2 * math.sqrt(3)  # Gladman 1993
_ALWAYS_STABLE = 5.0  # a ratio of semi-major axes that even a star can keep


def precession_rate(period: float, perturber_period: float, tilt: float = 0.0) -> float:
    """How fast an orbit's pole circles its perturber's, in radians a year per unit mass ratio.

    It is the torque between two rings at a mutual inclination of `tilt` radians. For a small
    tilt it is the B of Laplace-Lagrange theory (Murray & Dermott 1999, chapter 7).
    """
    x = (perturber_period / period) ** (2 / 3)
    distance2 = 1 + x * x - 2 * x * (_COSINES + _SINES * math.cos(tilt))
    return math.tau * DAYS_PER_YEAR / period * x * float(np.mean(_SINES / distance2**1.5))


def tilting_rate(period: float, perturber_period: float, node_difference: float) -> float:
    """bdot over a/R, per unit mass ratio, for edge-on orbits with nodes that many degrees apart."""
    angle = math.radians(node_difference)
    return precession_rate(period, perturber_period, angle) * math.sin(angle)


def too_fast(planet: PlanetDrift, rate: float) -> bool:
    """Whether precession at `rate` radians a year turns too far to be a steady drift."""
    return bool(rate * np.ptp(planet.time) / DAYS_PER_YEAR > _STEADY_ANGLE)


def nearest_resonance(
    period: float, other_period: float, mass_ratio: float = 0.0
) -> tuple[str, float] | None:
    """The resonance that the pair is near, such as "2:1", and its fractional distance."""
    ratio = max(period, other_period) / min(period, other_period)
    # A resonance widens as the 2/3 power of the mass, which matters above a Jupiter or so.
    widening = max(1.0, min(mass_ratio / 2e-3, 8.0) ** (2 / 3))
    near = [
        (f"{j}:{k}", ratio * k / j - 1)
        for (j, k), width in _RESONANCES.items()
        if abs(ratio * k / j - 1) < width * widening
    ]
    return min(near, key=lambda found: abs(found[1]), default=None)


def unstable(period: float, other_period: float, mass_ratio: float) -> bool:
    """By Hill's criterion for circular orbits. `mass_ratio` is the pair's over the star's."""
    x = (max(period, other_period) / min(period, other_period)) ** (2 / 3)
    hill_radius = (mass_ratio / 3) ** (1 / 3) * (1 + x) / 2
    return x < _ALWAYS_STABLE and x - 1 < _HILL_SPACING * hill_radius


def draw(measured: Measured, count: int, rng: np.random.Generator) -> Floats:
    return rng.normal(measured.value, measured.error or 0.0, count)


def draw_positive(measured: Measured, count: int, rng: np.random.Generator) -> Floats:
    """From a normal distribution cut off at zero."""
    values = draw(measured, count, rng)
    while (bad := values <= 0).any():
        values[bad] = draw(measured, int(bad.sum()), rng)
    return values

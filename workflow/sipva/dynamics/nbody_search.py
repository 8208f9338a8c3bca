"""Find the orbits that give the transit times, with no first guess at masses or eccentricities."""

from dataclasses import dataclass

import numpy as np

from sipva.arrays import Floats
from sipva.dynamics.nbody_model import (
    CONJUNCTION,
    E_COS,
    E_SIN,
    ECCENTRICITY_WIDTH,
    MASS,
    N_TIMING_ELEMENTS,
    PERIOD,
    Model,
)
from sipva.sampling.least_squares import Minimum, minimise

_TRIALS, _BEST_STARTS, _BLIND_STARTS = 50, 3, 5  # in each round
# How far, as a share of the period, the first fits may miss the mean period and phase.
_LOOSE_PERIOD, _LOOSE_PHASE = 3e-5, 1e-3


@dataclass(frozen=True)
class Coordinates:
    """Scaled elements, in which the timing variations are nearly linear.

    Near a resonance they go as mass × (constant + eccentricity) (Lithwick, Xie & Wu 2012), so the
    eccentricities are multiplied by the total mass.
    """

    centre: Floats  # elements

    def _units(self) -> Floats:
        units = np.full(self.centre.shape, 0.1)
        units[:, MASS] = self.centre[:, MASS]
        units[:, [PERIOD, CONJUNCTION]] = self.centre[:, [PERIOD]] * [1e-3, 1e-2]
        return units

    def _heavier(self, elements: Floats) -> float:
        return float(elements[:, MASS].sum() / self.centre[:, MASS].sum())

    def elements(self, point: Floats) -> Floats:
        """A point of zeros is the centre."""
        elements = self.centre + point.reshape(self.centre.shape) * self._units()
        elements[:, [E_COS, E_SIN]] /= self._heavier(elements)
        return elements

    def ln_volume(self, elements: Floats) -> float:
        """The Jacobian from a point to the variables that the priors are normal in."""
        scaling = 2 * len(elements) * np.log(self._heavier(elements))
        return float(np.log(self._units()).sum() - np.log(elements[:, MASS]).sum() - scaling)


def _line_misses(model: Model, elements: Floats) -> list[tuple[Floats, Floats]]:
    """For each planet, the straight line through model minus data, and the residuals about it."""
    misses = []
    for planet, found in zip(model.planets, model.crossings(elements), strict=True):
        miss, weights = found.time - planet.time, planet.time_err**-2
        orbits = (planet.time - model.origin) / planet.period
        middle = weights @ orbits / weights.sum()
        slope = (weights * (orbits - middle)) @ miss / (weights @ (orbits - middle) ** 2)
        offset = weights @ miss / weights.sum() - slope * middle
        misses.append(
            (np.array([slope, offset]), (miss - offset - slope * orbits) / planet.time_err)
        )
    return misses


def _loose_residuals(model: Model, elements: Floats) -> Floats:
    """Residuals that forgive a small error of ephemeris, which would make the valleys narrow."""
    parts = [model.timing_priors(elements)]
    for planet, (line, rest) in zip(model.planets, _line_misses(model, elements), strict=True):
        parts += [rest, line / planet.period / [_LOOSE_PERIOD, _LOOSE_PHASE]]
    return np.concatenate(parts)


def match_ephemerides(model: Model, elements: Floats, passes: int = 3) -> Floats:
    """Move the osculating periods and phases until the mean ones are those observed."""
    elements = elements.copy()
    for _ in range(passes):
        elements[:, [PERIOD, CONJUNCTION]] -= [line for line, _ in _line_misses(model, elements)]
    return elements


def _random_trial(model: Model, spread: float, rng: np.random.Generator) -> Minimum:
    elements, (centre, width) = np.zeros((len(model.planets), N_TIMING_ELEMENTS)), model.mass_priors
    elements[:, MASS] = np.exp(rng.normal(centre, 0.7 * width))
    elements[:, [PERIOD, CONJUNCTION]] = model.ephemerides
    elements[:, [E_COS, E_SIN]] = rng.normal(0, spread * ECCENTRICITY_WIDTH, (len(elements), 2))
    elements = match_ephemerides(model, elements, passes=2)
    return Minimum(elements, float(np.sum(_loose_residuals(model, elements) ** 2)))


def _descend(model: Model, start: Floats) -> Minimum:
    space = Coordinates(start)
    point, chi2 = minimise(
        lambda point: _loose_residuals(model, space.elements(point)),
        np.zeros(start.size),
        steps=40,
        tolerance=0.1,
    )
    return Minimum(space.elements(point), chi2)


def search_round(model: Model, rng: np.random.Generator) -> list[Minimum]:
    """Coplanar elements that fit the times alone, from random orbits."""
    trials = [_random_trial(model, spread, rng) for spread in np.geomspace(1, 0.1, _TRIALS)]
    bound = [trial for trial in trials if np.isfinite(trial.chi2)]
    # The best trials are nearly circular, so the most eccentric are tried too, however bad.
    best = sorted(bound[_BLIND_STARTS:], key=lambda trial: trial.chi2)[:_BEST_STARTS]
    return [_descend(model, trial.point) for trial in best + bound[:_BLIND_STARTS]]

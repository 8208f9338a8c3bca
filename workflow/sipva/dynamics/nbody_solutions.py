"""The best fits of the N-body model, for each choice of hemispheres, and draws about them."""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sipva.arrays import Floats, robust_sigma
from sipva.dynamics.nbody_model import Model
from sipva.dynamics.nbody_search import Coordinates, match_ephemerides, search_round
from sipva.records.explanation import PlanetDrift
from sipva.sampling.least_squares import Draws, Minimum, draw_posterior, minimise

_MOST_ROUNDS, _MOST_MODES = 4, 3
_SAME_CHI2, _RIVAL_CHI2 = 1.0, 12.0
_OUTLIER_SIGMA = 4.5
# The integration may be out by this share of a transit time's error.
STEP_TOLERANCE, _MOST_STEPS_PER_ORBIT = 0.1, 640
# Each planet's share of the parameters that its times, and its b², set.
TIMING_PARAMETERS, B2_PARAMETERS = 5, 2


class NbodySolution(NamedTuple):
    elements: Floats
    sides: tuple[int, ...]
    chi2: float


def _timing_modes(model: Model, rng: np.random.Generator) -> list[Minimum]:
    """The distinct fits to the times that rival the best, which should be found repeatedly."""
    n_times = sum(len(planet.time) for planet in model.planets)
    found: list[Minimum] = []
    for rounds in range(1, _MOST_ROUNDS + 1):
        found += [fit for fit in search_round(model, rng) if np.isfinite(fit.chi2)]
        if not found:
            continue
        found.sort(key=lambda fit: fit.chi2)
        scale = max(1.0, found[0].chi2 / n_times)
        repeats = sum(fit.chi2 < found[0].chi2 + _SAME_CHI2 * scale for fit in found)
        if rounds > 1 and repeats >= 3 and scale < 2:
            break
    modes = found[:1]
    for fit in found[1:]:
        if modes[-1].chi2 + _SAME_CHI2 * scale < fit.chi2 < modes[0].chi2 + _RIVAL_CHI2 * scale:
            modes.append(fit)
    return modes[:_MOST_MODES]


def refine(model: Model, elements: Floats, sides: tuple[int, ...]) -> NbodySolution:
    space = Coordinates(elements)
    point, chi2 = minimise(
        lambda point: model.residuals(space.elements(point), sides),
        np.zeros(elements.size),
        steps=60,
        tolerance=0.01,
    )
    return NbodySolution(space.elements(point), sides, chi2)


def distinct(solutions: Sequence[NbodySolution]) -> list[NbodySolution]:
    """Best first, without repeats, and with at least one for each choice of hemispheres."""
    kept: list[NbodySolution] = []
    for new in sorted((s for s in solutions if np.isfinite(s.chi2)), key=lambda s: s.chi2):
        alike = [old.chi2 for old in kept if old.sides == new.sides]
        if not alike or alike[-1] + _SAME_CHI2 < new.chi2 < kept[0].chi2 + _RIVAL_CHI2:
            kept.append(new)
    return kept


def find_solutions(model: Model, rng: np.random.Generator) -> list[NbodySolution]:
    """Empty if no bound orbits were found. The first b is positive: a mirror image is the same."""
    choices = [(1, *rest) for rest in itertools.product((1, -1), repeat=len(model.planets) - 1)]
    starts = [match_ephemerides(model, mode.point) for mode in _timing_modes(model, rng)]
    return distinct(
        [refine(model, model.with_geometry(start, s), s) for start in starts for s in choices]
    )


def standard_residuals(model: Model, elements: Floats) -> list[tuple[Floats, Floats]]:
    """Of each planet's times and b², in sigma."""
    return [
        ((planet.time - fit.time) / planet.time_err, (planet.b2 - fit.apparent_b2) / planet.b2_err)
        for planet, fit in zip(model.planets, model.predict(elements), strict=True)
    ]


def step_error(model: Model, elements: Floats) -> tuple[float, float]:
    """The integration's largest error in a transit time: in days, and in sigma.

    It goes as the step squared, so half the step shows three quarters of it. Sigma is the scatter
    about the model, where that exceeds the measured errors.
    """
    halved = replace(model, steps_per_orbit=2 * model.steps_per_orbit)
    days, sigmas = [], []
    for planet, coarse, fine in zip(
        model.planets, model.crossings(elements), halved.crossings(elements), strict=True
    ):
        scatter = max(1.0, robust_sigma((coarse.time - planet.time) / planet.time_err))
        error = 4 / 3 * np.nan_to_num(np.abs(coarse.time - fine.time), nan=planet.period)
        days.append(error.max())
        sigmas.append((error / planet.time_err).max() / scatter)
    return float(max(days)), float(max(sigmas))


def with_fine_step(
    model: Model, solutions: list[NbodySolution]
) -> tuple[Model, list[NbodySolution]]:
    """Halve the step, and fit again, until the best solution's times are within the tolerance."""
    while (
        model.steps_per_orbit < _MOST_STEPS_PER_ORBIT
        and step_error(model, solutions[0].elements)[1] > STEP_TOLERANCE
    ):
        finer = replace(model, steps_per_orbit=2 * model.steps_per_orbit)
        starts = [(match_ephemerides(finer, s.elements), s.sides) for s in solutions]
        if not (refined := distinct([refine(finer, *start) for start in starts])):
            break
        model, solutions = finer, refined
    return model, solutions


def without_outliers(model: Model, elements: Floats) -> Model:
    """The same model, if there are none."""
    keep = []
    for misses in standard_residuals(model, elements):
        near = [
            np.abs(miss - np.median(miss)) < _OUTLIER_SIGMA * max(1.0, robust_sigma(miss))
            for miss in misses
        ]
        keep.append(near[0] & near[1])
    if np.concatenate(keep).all():
        return model
    return replace(model, planets=list(map(PlanetDrift.with_transits, model.planets, keep)))


def reduced_chi2(model: Model, elements: Floats) -> list[tuple[float, float]]:
    """Of each planet's times and b²."""
    return [
        (
            float(t @ t) / max(len(t) - TIMING_PARAMETERS, 1),
            float(b2 @ b2) / max(len(b2) - B2_PARAMETERS, 1),
        )
        for t, b2 in standard_residuals(model, elements)
    ]


def with_wider_errors(model: Model, chi2: Sequence[tuple[float, float]]) -> Model:
    planets = [
        replace(planet, time_err=planet.time_err * timing, b2_err=planet.b2_err * b2)
        for planet, (timing, b2) in zip(model.planets, np.sqrt(np.maximum(chi2, 1)), strict=True)
    ]
    return replace(model, planets=planets)


def draw_about(
    model: Model, solution: NbodySolution, count: int, rng: np.random.Generator
) -> Draws:
    """Draws of the elements, whose weights sum to the solution's evidence."""
    space = Coordinates(solution.elements)
    points, ln_weights = draw_posterior(
        lambda point: model.residuals(space.elements(point), solution.sides),
        np.zeros(solution.elements.size),
        count,
        rng,
    )
    elements = np.array([space.elements(point) for point in points])
    return Draws(elements, ln_weights + [space.ln_volume(e) for e in elements] - np.log(count))

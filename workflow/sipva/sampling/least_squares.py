"""Least squares for a costly model: the best fit, and posterior draws about it.

Parameters are scaled so that a change of 1 is large. Residuals are NaN where there is no model.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sipva.arrays import Floats

Residuals = Callable[[Floats], Floats]

_DIFFERENCE = 1e-7
_SOLVED = 0.03  # sigma


class Minimum(NamedTuple):
    point: Floats
    chi2: float


def jacobian(residuals: Residuals, point: Floats, here: Floats) -> Floats:
    moved = [residuals(point + _DIFFERENCE * axis) for axis in np.eye(len(point))]
    return (np.array(moved) - here).T / _DIFFERENCE


def minimise(residuals: Residuals, start: Floats, *, steps: int, tolerance: float) -> Minimum:
    """Levenberg-Marquardt with geodesic acceleration (Transtrum & Sethna 2012).

    The acceleration follows curved valleys, in a few times fewer steps than SciPy's solvers take.
    It stops when a step gains less than `tolerance` per unit of reduced chi-square.
    """
    point, here, damping = start, residuals(start), 1.0
    for _ in range(steps):
        slopes, chi2 = jacobian(residuals, point, here), float(here @ here)
        if not np.isfinite(slopes).all():
            break
        left, singular, right = np.linalg.svd(slopes, full_matrices=False)
        enough = tolerance * max(1.0, chi2 / len(here))
        if np.sum((left.T @ here) ** 2) < enough:
            break
        for _ in range(12):
            inverse = right.T * (singular / (singular**2 + damping * chi2 / len(here))) @ left.T
            move = -inverse @ here
            bend = residuals(point + move) - here - slopes @ move
            trial = point + move - inverse @ bend
            there = residuals(trial)
            if there @ there < chi2:
                point, here, damping = trial, there, damping / 5
                break
            damping *= 6
        if chi2 - here @ here < enough / 10:
            break
    return Minimum(point, float(np.nan_to_num(here @ here, nan=np.inf)))


class Draws(NamedTuple):
    points: Floats  # (draws, parameters)
    # Their mean is the evidence, up to a constant. A draw that was not solved has -inf.
    ln_weights: Floats


def _solve(
    residuals: Residuals, basis: Floats, inverse: Floats, start: Floats, goal: Floats
) -> tuple[Floats, Floats] | None:
    """The point whose residuals along `basis` are `goal`, and all its residuals."""
    point, here = start, residuals(start)
    for attempt in range(8):
        if attempt:
            slopes = basis.T @ jacobian(residuals, point, here)
            if not np.isfinite(slopes).all():
                return None
            inverse = np.asarray(np.linalg.pinv(slopes), dtype=np.float64)
        miss = float(np.linalg.norm(basis.T @ here - goal))
        for stride in (1.0, 0.4, 0.1):
            aim = basis.T @ here + stride * (goal - basis.T @ here)
            trial, there, previous = point, here, np.inf
            closest = (miss, point, here)
            for _ in range(8):
                trial = trial + inverse @ (aim - basis.T @ there)
                there = residuals(trial)
                left = float(np.linalg.norm(basis.T @ there - aim))
                if not left < previous:
                    break
                previous = left
                if (away := float(np.linalg.norm(basis.T @ there - goal))) < closest[0]:
                    closest = (away, trial, there)
                if left < _SOLVED:
                    break
            if closest[0] < miss:
                miss, point, here = closest
                break
        else:
            return None
        if miss < _SOLVED:
            return point, here
    return None


def draw_posterior(
    residuals: Residuals, best: Floats, count: int, rng: np.random.Generator
) -> Draws:
    """Weighted draws from exp(-chi²/2), by randomize-then-optimize (Bardsley et al. 2014).

    Each draw refits the data with fresh noise added, so the draws are independent and follow
    curved degeneracies. The priors must be among the residuals.
    """
    basis, triangle = np.linalg.qr(jacobian(residuals, best, residuals(best)))
    inverse = np.linalg.pinv(triangle)
    points, ln_weights = np.tile(best, (count, 1)), np.full(count, -np.inf)
    for i, goal in enumerate(rng.normal(size=(count, len(best)))):
        if (solved := _solve(residuals, basis, inverse, best, goal)) is None:
            continue
        point, here = solved
        slopes = basis.T @ jacobian(residuals, point, here)
        if np.isfinite(slopes).all():
            across = here @ here - np.sum((basis.T @ here) ** 2)
            points[i], ln_weights[i] = point, -across / 2 - np.linalg.slogdet(slopes)[1]
    return Draws(points, ln_weights)

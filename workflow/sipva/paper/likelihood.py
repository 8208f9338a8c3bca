"""The compiled log posterior of one transit or of many (equations 18 and 28 of Liu & Pu)."""

import math
from typing import NamedTuple

import numpy as np

from sipva.arrays import Floats, Ints
from sipva.model.compiled import helper, inner, kernel
from sipva.model.exposures import Exposures
from sipva.model.occultation import intensity_weights
from sipva.model.transit import Shape, fill_dips, make_shape
from sipva.paper.coordinates import (
    Frame,
    axis_of,
    limb_darkening_of,
    orbit_of,
    radius_of,
    to_coordinates,
    to_parameters,
)
from sipva.paper.parameters import (
    BAND_ENTRIES,
    BDOT,
    DENSITY,
    FIRST_BAND_ENTRY,
    LOG_NOISE,
    OFFSET,
    PERIOD,
    Q1,
    Q2,
    SIZE,
    B,
)

MEAN, PRECISION, LOW, HIGH = range(4)


class LikelihoodInputs(NamedTuple):
    """Data, priors and scratch space. One thread may use it at a time."""

    exposures: Exposures
    dips: Floats  # 1 - flux, transits end to end
    weights: Floats  # per transit: 1 / noise²
    years: Floats  # per transit, ascending from 0
    band: Ints  # per transit: the number of its passband
    bands: int
    table: Floats
    prior: Floats  # rows MEAN, PRECISION (1/sigma), LOW, HIGH; a fixed entry stays at its MEAN
    free: Ints
    frame: Frame
    transformed: bool  # points are in sampling coordinates
    profile: bool  # ignore the priors' shapes, and give each transit its best noise scale
    theta: Floats
    work: Floats
    model: Floats


@inner
def _load(problem: LikelihoodInputs, point: Floats) -> float:
    """Put a point's full parameter vector in `problem.theta`, and return the Jacobian."""
    theta = problem.theta
    for i in range(len(theta)):
        theta[i] = problem.prior[MEAN, i]
    for i in range(len(point)):
        theta[problem.free[i]] = point[i]
    return to_parameters(theta, problem.frame) if problem.transformed else 1.0


@inner
def _shape(problem: LikelihoodInputs, a_over_r: float, band: int) -> Shape:
    theta = problem.theta
    own = FIRST_BAND_ENTRY + BAND_ENTRIES * (band - 1)
    q1, q2 = (theta[own], theta[own + 1]) if band else (theta[Q1], theta[Q2])
    u1, u2 = limb_darkening_of(q1, q2)
    weights = intensity_weights(u1, u2, theta[own + 2] if band else 1.0)
    p = radius_of(theta, problem.frame.size_power)
    return make_shape(problem.table, orbit_of(theta, a_over_r), p, weights, problem.work)


@inner
def _is_allowed(problem: LikelihoodInputs, a_over_r: float) -> bool:
    theta = problem.theta
    p, orbit = radius_of(theta, problem.frame.size_power), orbit_of(theta, a_over_r)
    last_b = theta[B] + theta[BDOT] * problem.years[-1]
    highest_b = 1.0 if problem.frame.drifting else 1 + p
    clears_star = a_over_r * (1 - math.sqrt(orbit.e_cos**2 + orbit.e_sin**2)) > 1 + p
    return clears_star and min(theta[B], last_b) >= 0 and max(theta[B], last_b) <= highest_b


@inner
def _log_likelihood(problem: LikelihoodInputs, a_over_r: float) -> float:
    """Equations 16 and 25."""
    theta, first_point, model = problem.theta, problem.exposures.first_point, problem.model
    total = 0.0
    for band in range(problem.bands):
        shape = _shape(problem, a_over_r, band)
        for transit in range(len(problem.years)):
            if problem.band[transit] != band:
                continue
            b = theta[B] + theta[BDOT] * problem.years[transit]
            fill_dips(model, problem.exposures, transit, shape, b, theta[OFFSET])
            dips = problem.dips[first_point[transit] : first_point[transit + 1]]
            squares = 0.0
            for i in range(len(dips)):
                squares += (dips[i] - model[i]) ** 2
            if problem.profile:
                total += len(dips) * math.log(squares / len(dips) + 1e-300)
            else:
                total += squares * problem.weights[transit]
    log_noise = problem.theta[LOG_NOISE]
    if log_noise != 0:
        total = total * math.exp(-2 * log_noise) + 2 * len(problem.dips) * log_noise
    return -0.5 * total


@helper
def log_posterior(problem: LikelihoodInputs, point: Floats) -> float:
    """Up to a constant; -inf where the point is forbidden."""
    jacobian = _load(problem, point)
    if not jacobian > 0:
        return -math.inf
    theta, prior = problem.theta, problem.prior
    squares = 0.0
    for i in range(len(theta)):
        if not prior[LOW, i] <= theta[i] <= prior[HIGH, i]:
            return -math.inf
        squares += ((theta[i] - prior[MEAN, i]) * prior[PRECISION, i]) ** 2
    if min(theta[PERIOD], theta[SIZE], theta[DENSITY]) <= 0:
        return -math.inf
    a_over_r = axis_of(theta)
    if not _is_allowed(problem, a_over_r):
        return -math.inf
    log_prior = 0.0 if problem.profile else math.log(jacobian) - 0.5 * squares
    return log_prior + _log_likelihood(problem, a_over_r)


@kernel
def log_posteriors(problem: LikelihoodInputs, points: Floats) -> Floats:
    result = np.empty(len(points))
    for i in range(len(points)):
        result[i] = log_posterior(problem, points[i])
    return result


@kernel
def parameters_of(problem: LikelihoodInputs, points: Floats) -> Floats:
    """Full parameter vectors, shape (len(points), parameters)."""
    result = np.empty((len(points), len(problem.theta)))
    for i in range(len(points)):
        _load(problem, points[i])
        for j in range(len(problem.theta)):
            result[i, j] = problem.theta[j]
    return result


@kernel
def points_of(problem: LikelihoodInputs, parameters: Floats) -> Floats:
    """The inverse of `parameters_of`."""
    result = np.empty((len(parameters), len(problem.free)))
    for i in range(len(parameters)):
        for j in range(len(problem.theta)):
            problem.theta[j] = parameters[i, j]
        if problem.transformed:
            to_coordinates(problem.theta, problem.frame)
        for j in range(len(problem.free)):
            result[i, j] = problem.theta[problem.free[j]]
    return result


@kernel
def model_dips(problem: LikelihoodInputs, parameters: Floats, b: Floats) -> Floats:
    """1 - flux at every exposure, for one full parameter vector and each transit's own b."""
    for j in range(len(parameters)):
        problem.theta[j] = parameters[j]
    first_point = problem.exposures.first_point
    result = np.empty(len(problem.dips))
    for transit in range(len(b)):
        shape = _shape(problem, axis_of(parameters), problem.band[transit])
        fill_dips(problem.model, problem.exposures, transit, shape, b[transit], parameters[OFFSET])
        for i in range(first_point[transit + 1] - first_point[transit]):
            result[first_point[transit] + i] = problem.model[i]
    return result

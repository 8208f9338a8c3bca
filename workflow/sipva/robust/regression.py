"""Regression whose errors come from the scatter between transits, not from a noise model."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr, ndtri, stdtr, stdtrit

from sipva.arrays import Floats

_MOST_CELLS = 2_000_000
# One spot crossing or cosmic ray should not set the error of a whole series. Among fewer points
# than this, none can be told to be the odd one.
_WILD, _FEWEST_TO_TEMPER = 3.5, 15


@dataclass(frozen=True)
class RobustTerm:
    """One coefficient. With few transits its error is itself uncertain, which `z` allows for."""

    value: float
    standard_error: float
    degrees_of_freedom: float
    coefficients: Floats
    weights: Floats

    @property
    def error(self) -> float:
        """The half-width of a 68 % interval."""
        return self.standard_error * float(stdtrit(self.degrees_of_freedom, ndtr(1.0)))

    @property
    def z(self) -> float:
        """The normal deviate that is as improbable as Student's t; never the larger of the two."""
        t = abs(self.value) / self.standard_error
        normal = -ndtri(max(stdtr(self.degrees_of_freedom, -t), 1e-300))
        return float(np.copysign(min(t, normal), self.value))

    def at(self, x: Floats) -> Floats:
        """The fitted straight line."""
        return self.coefficients[0] + self.coefficients[1] * x


def _weighted_fit(design: Floats, y: Floats, weights: Floats) -> tuple[Floats, Floats, Floats]:
    """An orthonormal basis, the map from whitened y to coefficients, and whitened residuals."""
    root = np.sqrt(weights)
    basis, triangle = np.linalg.qr(design * root[:, None])
    return basis, np.linalg.solve(triangle, basis.T), y * root - basis @ (basis.T @ (y * root))


def _downweight_outliers(design: Floats, y: Floats, error: Floats) -> Floats:
    """Errors with any wild point's widened to bring it in to _WILD sigma of the rest."""
    tempered = error
    for _ in range(3 if len(y) >= _FEWEST_TO_TEMPER else 0):
        pulls = np.abs(_weighted_fit(design, y, tempered**-2.0)[2]) * tempered / error
        typical = max(1.0, float(np.median(pulls)) / ndtri(0.75))
        tempered = error * np.maximum(1, pulls / (_WILD * typical))
    return tempered


def robust_term(design: Floats, y: Floats, error: Floats, term: int) -> RobustTerm | None:
    """Coefficient `term` of a weighted linear fit; None if the points cannot show its error.

    Weights add the excess scatter of DerSimonian & Laird (1986) to each point's own. The error
    is the HC2 sandwich, with the degrees of freedom of Bell & McCaffrey (2002).
    """
    count, size = design.shape
    if count <= size or np.linalg.matrix_rank(design) < size:
        return None
    error = _downweight_outliers(design, y, error)
    basis, _, residual = _weighted_fit(design, y, error**-2.0)
    free = 1 - np.sum(basis**2, axis=1)
    excess = max(0.0, (residual @ residual - (count - size)) / np.sum(free / error**2))
    weights = 1 / (error**2 + excess)

    basis, solver, residual = _weighted_fit(design, y, weights)
    free = np.maximum(1 - np.sum(basis**2, axis=1), 1e-9)
    influence = solver[term] ** 2 / free
    spread = influence**2 @ (2 * free - 1) + np.sum((basis.T * influence @ basis) ** 2)
    variance = influence @ residual**2
    if not (variance > 0 and spread > 0):
        return None
    coefficients = solver @ (y * np.sqrt(weights))
    freedom = max(1.0, (influence @ free) ** 2 / spread)
    return RobustTerm(
        float(coefficients[term]), float(variance**0.5), freedom, coefficients, weights
    )


def robust_slope(x: Floats, y: Floats, error: Floats) -> RobustTerm | None:
    return robust_term(np.column_stack([np.ones(len(x)), x]), y, error, 1)


def across_shapes(typical: RobustTerm, others: Sequence[RobustTerm]) -> tuple[float, float]:
    """The error and z of `typical`, widened by how the term varies over posterior draws.

    Mostly the draws rescale a value and its error together, which widens the error but leaves
    the significance alone. Between passbands they shift the value, and then both suffer.
    """
    values = np.array([term.value for term in others])
    ratios = values / [term.standard_error for term in others]
    widened = replace(typical, standard_error=typical.standard_error * np.hypot(1, ratios.std()))
    return float(np.hypot(typical.error, values.std())), widened.z


def _studentised_slopes(x: Floats, y: Floats, weights: Floats) -> Floats:
    """|slope| over its sandwich error, for each row of `x`."""
    share = weights / weights.sum()
    x, y = x - (x @ share)[:, None], y - y @ share
    spread = x**2 @ share
    slope = x @ (share * y) / spread
    free = np.maximum(1 - share * (1 + x**2 / spread[:, None]), 1e-9)
    variance = np.sum((share * x * (y - slope[:, None] * x)) ** 2 / free, axis=1) / spread**2
    return np.asarray(np.abs(slope) / np.sqrt(variance + 1e-300))


def false_alarm_probability(
    x: Floats, y: Floats, weights: Floats, trials: int, rng: np.random.Generator
) -> float:
    """How often shuffling the epochs gives a slope as significant, of either sign.

    The real order counts as one of the shuffles, so the least answer is 1 / (trials + 1).
    """
    observed = _studentised_slopes(x[None], y, weights)[0] * (1 - 1e-9)
    rows, beaten = max(1, _MOST_CELLS // len(x)), 0
    for done in range(0, trials, rows):
        shuffled = rng.permuted(np.tile(x, (min(rows, trials - done), 1)), axis=1)
        beaten += int(np.sum(_studentised_slopes(shuffled, y, weights) >= observed))
    return (beaten + 1) / (trials + 1)

"""The drift and its significance, with errors that answer to the scatter between transits."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.special import expit, log_ndtr, ndtri_exp

from sipva.arrays import Floats
from sipva.robust.layout import CURVE, DEPTH_TREND, MEAN_B2, RATE
from sipva.robust.linear import Linear, Solution
from sipva.robust.nuisances import PLAIN_TREND
from sipva.robust.priors import FLAT, UNKNOWN_DEPTH, RobustPriors
from sipva.robust.solver import Trial
from sipva.transits.likelihood import B2

# The prior on ln(true error / modelled error): mostly within _CORE of the expected, with
# exponential tails that are long on the side of larger errors.
_LN_SCALES = np.linspace(-1.0, 7.0, 401)
_CORE, _TAIL_SHARE, _TAIL_BELOW, _TAIL_ABOVE = 0.07, 0.3, 0.15, 0.5
# A trend in depth is as likely as none when it stands two errors from zero.
_EVEN_ODDS = 2.0
# One spot crossing should not set the error of a whole series. Among fewer transits than this,
# none can be told to be the odd one.
_WILD, _FEWEST_TO_DOWNWEIGHT = 3.5, 15


class Calibration(NamedTuple):
    """ln(true error / modelled error) as measured away from the transits, and its error."""

    ln_scale: float = 0.0
    error: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Drift:
    """The layout's `rate`. Its true error is `model_error` times one of `scales`."""

    rate: float
    model_error: float
    scales: Floats
    probabilities: Floats  # of each scale
    values: Floats  # of every parameter
    influence: Floats  # how far each transit pulls the rate

    @property
    def scale(self) -> float:
        return float(np.exp(self.probabilities @ np.log(self.scales)))

    def significance(self, errors: float) -> float:
        """The normal deviate that is as improbable as a miss of this many modelled errors."""
        tail = np.logaddexp.reduce(
            np.log(self.probabilities + 1e-300) + log_ndtr(-abs(errors) / self.scales)
        )
        return float(np.copysign(ndtri_exp(tail), errors))

    @property
    def z(self) -> float:
        return self.significance(self.rate / self.model_error)


def _scale_probabilities(ratio: float, freedom: float, calibration: Calibration) -> Floats:
    """Given a variance `ratio` to the model's, which is χ² with `freedom` degrees of freedom."""
    miss, core = _LN_SCALES - calibration.ln_scale, np.hypot(_CORE, calibration.error)
    tails = np.where(miss > 0, -miss / _TAIL_ABOVE, miss / _TAIL_BELOW)
    prior = np.logaddexp(
        np.log((1 - _TAIL_SHARE) / (core * np.sqrt(2 * np.pi))) - 0.5 * (miss / core) ** 2,
        np.log(_TAIL_SHARE / (_TAIL_ABOVE + _TAIL_BELOW)) + tails,
    )
    posterior = prior - freedom * (_LN_SCALES + 0.5 * ratio * np.exp(-2 * _LN_SCALES))
    return np.asarray(np.exp(posterior - np.logaddexp.reduce(posterior)))


def _residuals(
    linear: Linear, solution: Solution, scatter: float, along: Floats
) -> tuple[Floats, Floats, Floats]:
    """Each transit's leftover gradient `along` a direction in its own quantities.

    With it come its variance before the fit, and after the fit has absorbed its share.
    """
    response = np.einsum("jab,jb->ja", linear.eliminated(scatter).information, along)
    shared = np.einsum("ja,jag->jg", response, linear.jacobian)
    before = np.sum(response * along, axis=1)
    after = before - np.sum(shared @ solution.covariance * shared, axis=1)
    leftover = np.sum(linear.unexplained(solution.values, scatter) * along, axis=1)
    return leftover, before, np.maximum(after, 0.0)


def _b2_pulls(linear: Linear, solution: Solution, scatter: float) -> tuple[Floats, Floats]:
    """Each transit's miss in b² over its error, and its share of a degree of freedom."""
    along = np.zeros(linear.gradient.shape)
    along[:, B2] = 1
    leftover, before, after = _residuals(linear, solution, scatter, along)
    freedom = after / (before + 1e-300) * (before > 1e-2 * np.median(before))
    return np.where(freedom > 1e-3, leftover / np.sqrt(after + 1e-300), 0.0), freedom


@dataclass(frozen=True, kw_only=True)
class DriftProblem:
    linear: Linear
    priors: RobustPriors  # with the rate, the mean b² and a trend in depth all free
    calibration: Calibration
    shows_baseline: bool
    widening: float = 1.0  # of the error, where the fit is too far from linear for the local one

    def _trend_share(self, z: float) -> tuple[float, float]:
        """How much of a trend in depth of `z` errors is believed, and the variance of that."""
        if not self.shows_baseline:
            # Depth is then almost all that shows b, and any doubt of it would leave nothing.
            return (1.0, 1.0) if abs(z) > PLAIN_TREND else (0.0, 0.0)
        share = float(expit((z * z - _EVEN_ODDS**2) / 2))
        return share, share + share * (1 - share) * z * z

    def measure(self, *, free_depth: bool = False) -> Drift:
        """Averaged over a depth that is steady and one that has a trend, unless `free_depth`."""
        linear, scatter = self.linear, self.priors.depth_scatter
        solution = linear.solve(self.priors)
        pulls, freedoms = _b2_pulls(linear, solution, scatter)
        pooled = float(np.sqrt(freedoms @ pulls**2 / max(freedoms.sum(), 0.5)))

        trend_error = solution.error(DEPTH_TREND)
        share, doubt = (1.0, 1.0) if free_depth else self._trend_share(solution.z(DEPTH_TREND))
        with_trend = solution.covariance[DEPTH_TREND] / trend_error**2
        values = solution.values - (1 - share) * solution.values[DEPTH_TREND] * with_trend
        variance = solution.error(RATE) ** 2 - (1 - doubt) * (with_trend[RATE] * trend_error) ** 2

        # The sandwich estimate of the variance, over what the model expects of it.
        gain = solution.covariance[RATE]
        gain = gain - (1 - share) * with_trend[RATE] * solution.covariance[DEPTH_TREND]
        influence, _, expected = _residuals(linear, solution, scatter, linear.jacobian @ gain)
        ratio = float(influence @ influence / (expected.sum() + 1e-300))
        freedom = min(expected.sum() ** 2 / (expected @ expected + 1e-300), freedoms.sum())
        return Drift(
            rate=float(values[RATE]),
            model_error=self.widening * float(np.sqrt(variance)),
            scales=np.maximum(np.exp(_LN_SCALES), pooled),
            probabilities=_scale_probabilities(ratio, freedom, self.calibration),
            values=values,
            influence=influence,
        )

    def weighted(self, weights: Floats) -> "DriftProblem":
        return replace(self, linear=self.linear.weighted(weights))


def _true_information(trial: Trial) -> Linear:
    """Less what weak transits lose about b² because their centres are not normally distributed."""
    linear = trial.linear
    with_b2 = linear.information[:, B2]
    kept = np.clip(trial.scores.b2_information.sum() / with_b2[:, B2].sum(), 0.2, 1.0)
    lost = (
        (1 - kept) * with_b2[:, :, None] * with_b2[:, None] / (with_b2[:, B2, None, None] + 1e-300)
    )
    return replace(linear, information=linear.information - lost)


def drift_problem(
    trial: Trial, calibration: Calibration, shows_baseline: bool
) -> tuple[DriftProblem, Floats]:
    """The problem about the fit `trial`, and the weight that each transit has been given in it."""
    priors = trial.priors.with_width(MEAN_B2, 0.3, trial.values[MEAN_B2]).with_width(RATE, FLAT)
    priors = priors.with_width(DEPTH_TREND, 3 * UNKNOWN_DEPTH)
    if priors.width[CURVE]:
        priors = priors.with_width(CURVE, FLAT)
    linear = _true_information(trial)
    weights = np.ones(len(trial.depths))
    for _ in range(3 if len(weights) >= _FEWEST_TO_DOWNWEIGHT else 0):
        lighter = linear.weighted(weights)
        pulls = _b2_pulls(lighter, lighter.solve(priors), priors.depth_scatter)[0]
        sizes = abs(pulls) / np.sqrt(weights)
        typical = max(1.0, 1.4826 * float(np.median(sizes)))
        weights = np.maximum(1, sizes / (_WILD * typical)) ** -2.0
        if weights.min() == 1:
            break
    problem = DriftProblem(
        linear=linear, priors=priors, calibration=calibration, shows_baseline=shows_baseline
    )
    return problem.weighted(weights), weights

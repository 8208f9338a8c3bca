"""Integrate over the scales, which makes any parameter's posterior a mixture (equation 7).

The sum is by importance sampling. Its proposal is the product of each scale's posterior with the
others held fixed, and its points are a lattice, so the answer does not depend on the seed.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sipva.arrays import Bools, Floats, Ints
from sipva.robust.layout import RATE
from sipva.robust.linear import Linear
from sipva.robust.priors import RobustPriors, effect_variances
from sipva.robust.scales import LADDERS, LOG_PRIORS, RUNGS
from sipva.sampling.mixture import Mixture, log_sum

_SCALES = np.arange(len(LADDERS))
_LATTICE: Floats = (np.arange(1.0, 385)[:, None] * np.sqrt([2, 3, 5, 7, 11, 13, 17, 19])) % 1
# Significance rests on unlikely scales, so half of the points take one scale from its posterior
# raised to this power.
_FLATTENING = 0.15
# A transit's b² is normal out to this many sigma, and its tails fall as a power beyond.
_OUTLIER_SIGMA = 3.5
_MOST_SWEEPS = 5
_HEAVIEST = round(len(_LATTICE) ** 0.5)


def _normalised(log_values: Floats) -> Floats:
    return np.asarray(log_values - log_sum(log_values)[..., None])


def _rungs_at(log_probability: Floats, levels: Floats | float) -> Ints:
    rungs = np.searchsorted(np.cumsum(np.exp(log_probability)), levels)
    return np.asarray(np.minimum(rungs, RUNGS - 1))


def _outlier_weights(linear: Linear, priors: RobustPriors) -> Floats:
    values, (error, own_b2, *_) = linear.solve(priors).values, effect_variances(priors.scales)
    misses = linear.residuals(values) - linear.effects(values, priors.scales)[1][linear.visit]
    carried, variance = linear.given_depth(priors.scales)
    squares = (misses[:, 0] - carried * misses[:, 1]) ** 2 / (error * variance + own_b2)
    return np.asarray(1 / np.maximum(1, squares / _OUTLIER_SIGMA**2))


@dataclass(frozen=True)
class ScalePosterior:
    linear: Linear  # with the outliers' weights
    priors: RobustPriors  # with each scale at its median
    conditionals: Floats  # log probability of each rung of each scale, given the others

    @classmethod
    def of(cls, linear: Linear, priors: RobustPriors) -> "ScalePosterior":
        """Each scale in turn goes to its median, until none moves far and the outliers settle."""
        conditionals, scales = LOG_PRIORS.copy(), priors.scales.copy()
        for _ in range(_MOST_SWEEPS):
            before = scales.copy()
            for which in _SCALES[::-1]:
                trials = np.tile(scales, (RUNGS, 1))
                trials[:, which] = LADDERS[which]
                evidence = linear.marginals(priors, trials, RATE).log_evidence
                conditionals[which] = _normalised(LOG_PRIORS[which] + evidence)
                scales[which] = LADDERS[which, _rungs_at(conditionals[which], 0.5)]
            priors = replace(priors, scales=scales.copy())
            weights, previous = _outlier_weights(linear, priors), linear.weights
            if np.allclose(np.log(scales / before), 0, atol=0.5) and np.allclose(
                weights, previous, 0.2
            ):
                break
            linear = replace(linear, weights=weights)
        return cls(linear, priors, conditionals)

    @cached_property
    def _points(self) -> tuple[Floats, Floats]:
        """Rows of scales, and the log of each one's prior over its proposal."""
        flattened = _normalised(_FLATTENING * self.conditionals)
        turn = np.arange(len(_LATTICE)) * 2 * len(_SCALES) // len(_LATTICE)
        rungs = np.column_stack(
            [
                np.where(
                    turn == i,
                    *(_rungs_at(p[i], _LATTICE[:, i]) for p in (flattened, self.conditionals)),
                )
                for i in _SCALES
            ]
        )
        rungs = rungs[np.lexsort(rungs.T[::-1])]
        usual = self.conditionals[_SCALES, rungs]
        boost = log_sum(flattened[_SCALES, rungs] - usual) - np.log(len(_SCALES))
        ratio = np.sum(LOG_PRIORS[_SCALES, rungs] - usual, axis=1) - np.logaddexp(0, boost)
        return LADDERS[_SCALES, rungs], ratio

    def marginal(
        self, parameter: int = RATE, priors: RobustPriors | None = None, keep: Bools | None = None
    ) -> Mixture:
        """One parameter's posterior; if asked, under other priors or from only some transits."""
        linear, (scales, ratio) = (
            self.linear if keep is None else self.linear.select(keep),
            self._points,
        )
        mean, error, evidence = linear.marginals(priors or self.priors, scales, parameter)
        # Where two effects can stand in for each other, a few points would outweigh all the rest.
        weight = np.minimum(ratio + evidence, np.sort(ratio + evidence)[-_HEAVIEST])
        return Mixture(_normalised(weight), mean, error)

    def significance(self, which: int) -> float:
        """How plainly the data need one of the effects, in sigma, by the likelihood ratio."""
        evidence = self.conditionals[which] - LOG_PRIORS[which]
        return float(np.sqrt(2 * (evidence.max() - evidence[0])))

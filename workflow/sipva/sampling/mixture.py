"""A mixture of normal distributions, which is the form of the drift's posterior."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.optimize import brentq
from scipy.special import log_ndtr, ndtr, ndtri_exp

from sipva.arrays import Floats
from sipva.sampling.intervals import Interval
from sipva.sampling.warp import UNWARPED, Warp


def log_sum(values: Floats) -> Floats:
    """ln Σ exp, along the last axis; for short arrays, scipy's takes ten times as long."""
    most = values.max(axis=-1)
    return np.asarray(most + np.log(np.exp(values - most[..., None]).sum(axis=-1)))


@dataclass(frozen=True)
class Mixture:
    """The arrays have shape (components,), and the weights add up to one.

    The components are normal on the far side of `warp`; every method speaks of actual values.
    """

    log_weight: Floats
    mean: Floats
    error: Floats
    warp: Warp = UNWARPED

    @cached_property
    def weight(self) -> Floats:
        return np.exp(self.log_weight)

    def _below(self, normal: Floats | float) -> float:
        return float(self.weight @ ndtr((normal - self.mean) / self.error))

    @cached_property
    def _bounds(self) -> tuple[float, float]:
        return np.min(self.mean - 9 * self.error), np.max(self.mean + 9 * self.error)

    def _solve(self, excess: Callable[[float], float], low: float, high: float) -> float:
        return float(brentq(excess, low, high, xtol=1e-4 * self.error.min()))

    def quantile(self, level: float) -> float:
        normal = self._solve(lambda value: self._below(value) - level, *self._bounds)
        return float(self.warp.to_actual(normal))

    def _log_tail(self, sign: float, normal: Floats | float) -> float:
        """Of the probability on the side of `normal` that is opposite to `sign`."""
        return float(log_sum(self.log_weight + log_ndtr(sign * (normal - self.mean) / self.error)))

    def within(self, sigma: float) -> tuple[float, float]:
        """The interval that has the probability of ± `sigma` in a normal distribution."""
        tail, reach = float(log_ndtr(-sigma)), sigma * self.error.max()
        low, high = self._bounds[0] - reach, self._bounds[1] + reach

        def end(sign: float) -> float:
            normal = self._solve(lambda value: self._log_tail(sign, value) - tail, low, high)
            return float(self.warp.to_actual(normal))

        return end(1), end(-1)

    @cached_property
    def interval(self) -> Interval:
        return Interval(*(self.quantile(float(ndtr(sigma))) for sigma in (-1, 0, 1)))

    @property
    def median(self) -> float:
        return self.interval.median

    @property
    def half_width(self) -> float:
        return self.interval.half_width

    @cached_property
    def z(self) -> float:
        """The normal deviate that is as improbable as the other sign (equation 7)."""
        sign = float(np.copysign(1, self.median))
        tail = self._log_tail(sign, self.warp.to_normal(0.0))
        return -sign * float(ndtri_exp(min(tail, -1e-300)))

    def size_limit(self, level: float) -> float:
        """The size that it is below with this probability."""

        def excess(size: float) -> float:
            low, high = self.warp.to_normal(np.array([-size, size]))
            return self._below(high) - self._below(low) - level

        return self._solve(excess, 0, abs(self.warp.to_actual(np.array(self._bounds))).max())

    def centred(self) -> "Mixture":
        return replace(self, warp=Warp(self.warp.actual - self.median, self.warp.normal))

    def log_density(self, values: Floats) -> Floats:
        """Interpolated from a grid that is closest near the peak."""
        place = np.arcsinh((values - self.median) / self.half_width)
        grid = np.linspace(place.min() - 1e-3, place.max() + 1e-3, 200)
        actual = self.median + self.half_width * np.sinh(grid)
        normal = self.warp.to_normal(actual)
        pulls = (normal[:, None] - self.mean) / self.error
        density = log_sum(self.log_weight - np.log(self.error) - pulls**2 / 2)
        stretch = np.maximum(np.gradient(normal, actual), 1e-300)
        return np.interp(place, grid, density + np.log(stretch))

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        chosen = rng.choice(len(self.mean), count, p=self.weight)
        return self.warp.to_actual(rng.normal(self.mean[chosen], self.error[chosen]))

"""A mixture of normal distributions, which is the form of the drift's posterior."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.optimize import brentq
from scipy.special import log_ndtr, ndtr, ndtri_exp

from sipva.arrays import Floats
from sipva.sampling.intervals import Interval


def log_sum(values: Floats) -> Floats:
    """ln Σ exp, along the last axis."""
    most = values.max(axis=-1)
    return np.asarray(most + np.log(np.exp(values - most[..., None]).sum(axis=-1)))


@dataclass(frozen=True)
class Mixture:
    """The arrays have shape (components,), and the weights add up to one."""

    log_weight: Floats
    mean: Floats
    error: Floats

    @cached_property
    def weight(self) -> Floats:
        return np.exp(self.log_weight)

    def quantile(self, level: float) -> float:
        def excess(value: float) -> float:
            return float(self.weight @ ndtr((value - self.mean) / self.error)) - level

        low, high = np.min(self.mean - 6 * self.error), np.max(self.mean + 6 * self.error)
        return float(brentq(excess, low, high, xtol=1e-4 * self.error.min()))

    @cached_property
    def interval(self) -> Interval:
        return Interval(*(self.quantile(float(ndtr(sigma))) for sigma in (-1, 0, 1)))

    @property
    def median(self) -> float:
        return self.interval.median

    @property
    def half_width(self) -> float:
        return (self.interval.high - self.interval.low) / 2

    def _sigma_beyond(self, sign: float, shift: float = 0.0) -> float:
        tail = log_sum(self.log_weight + log_ndtr(-(sign * self.mean + shift) / self.error))
        return -float(ndtri_exp(min(tail, -1e-300)))

    @cached_property
    def z(self) -> float:
        """The normal deviate that is as improbable as the other sign (equation 7)."""
        sign = float(np.copysign(1, self.median))
        return sign * self._sigma_beyond(sign)

    def size_limit(self, level: float) -> float:
        """The size that it is below with this probability."""
        log_weight, mean = np.tile(self.log_weight - np.log(2), 2), np.append(self.mean, -self.mean)
        return Mixture(log_weight, mean, np.tile(self.error, 2)).quantile((1 + level) / 2)

    def centred(self) -> "Mixture":
        return replace(self, mean=self.mean - self.median)

    def threshold(self, z: float) -> float:
        """The size of median that would stand at `z` sigma, with the same residuals."""
        centred = self.centred()

        def excess(size: float) -> float:
            return (centred._sigma_beyond(1, size) + centred._sigma_beyond(-1, size)) / 2 - z

        most = np.max(abs(centred.mean) + (z + 1) * self.error)
        return float(brentq(excess, 0, most, rtol=1e-3))

    def log_density(self, values: Floats) -> Floats:
        """Interpolated from a grid that is closest near the peak."""
        place = np.arcsinh((values - self.median) / self.half_width)
        grid = np.linspace(place.min(), place.max(), 200)
        pulls = (self.median + self.half_width * np.sinh(grid)[:, None] - self.mean) / self.error
        return np.interp(place, grid, log_sum(self.log_weight - np.log(self.error) - pulls**2 / 2))

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        chosen = rng.choice(len(self.mean), count, p=self.weight)
        return rng.normal(self.mean[chosen], self.error[chosen])

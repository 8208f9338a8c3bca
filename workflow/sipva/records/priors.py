"""The priors of one target (equations 17 and 29 of Liu & Pu)."""

import math
from dataclasses import dataclass

from sipva.records.planet import Measured


@dataclass(frozen=True)
class Prior:
    """A normal cut to [low, high]. With no `sigma` it is uniform; with zero it fixes the value."""

    mean: float
    sigma: float | None
    low: float | None = None
    high: float | None = None

    @classmethod
    def uniform(cls, low: float, high: float) -> "Prior":
        return cls((low + high) / 2, None, low, high)

    @classmethod
    def fixed(cls, value: float) -> "Prior":
        return cls(value, 0.0)

    @property
    def bounds(self) -> tuple[float, float]:
        return (
            -math.inf if self.low is None else self.low,
            math.inf if self.high is None else self.high,
        )


@dataclass(frozen=True)
class LimbDarkening:
    """Kipping's (2013) coefficients, from a model atmosphere."""

    q1: Measured
    q2: Measured


@dataclass(frozen=True)
class Priors:
    """Everything a fit may know beforehand. `size` is on the radius ratio to `size_power`."""

    period: Prior
    size: Prior
    size_power: int
    density: Prior
    q1: Prior
    q2: Prior
    h: Prior
    k: Prior
    epoch_b: Prior
    epoch_offset: Prior
    joint_b0: Prior
    joint_bdot: Prior
    known_noise: float | None  # per point; None frees a noise scale in each per-epoch fit
    joint_size: Prior | None = None  # instead of `size`, in the joint fit
    limb_darkening_source: str = "uniform"

    @property
    def density_is_vague(self) -> bool:
        """As when neither the star's density nor the planet's b was given."""
        return (self.density.sigma or 0) >= self.density.mean

    def shared(self) -> dict[str, Prior]:
        """The priors that the per-epoch and joint fits have in common."""
        names = ("period", "size", "density", "q1", "q2", "h", "k")
        return {name: getattr(self, name) for name in names}

"""A star's noise, as a Gaussian process for each stretch of its data."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Oscillation:
    """A damped, driven oscillator. At a quality of 1/2 it is the Matern-3/2 process."""

    sigma: float  # relative flux
    period: float  # undamped, days
    quality: float


@dataclass(frozen=True, kw_only=True)
class Noise:
    """Independent terms, each given by its standard deviation in relative flux."""

    white: float  # per point
    level: float = 0.0  # of a constant in each window
    slope: float = 0.0  # of a straight line in each window, per day
    red: float = 0.0  # of a process whose correlation decays exponentially
    red_days: float = 1.0
    oscillations: tuple[Oscillation, ...] = ()

    def scaled(self, white: float, correlated: float) -> "Noise":
        """With the white term, and the star's own terms, multiplied by these factors."""
        waves = tuple(replace(wave, sigma=correlated * wave.sigma) for wave in self.oscillations)
        return replace(
            self, white=white * self.white, red=correlated * self.red, oscillations=waves
        )


@dataclass(frozen=True, kw_only=True)
class Stretch:
    """Some weeks of one light curve, over which the noise is taken to be the same."""

    part: int  # index among the star's light curves
    start: float  # days
    stop: float
    noise: Noise


@dataclass(frozen=True, kw_only=True)
class NoiseModel:
    """Nights and cut-outs have no stretch: their noise is learnt from each fit's residuals."""

    stretches: list[Stretch]
    durations: dict[str, float]  # by planet, days: as given, unless the data show a longer one

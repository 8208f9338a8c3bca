"""What changes a transit without changing its b. No fit is told of any of it."""

from dataclasses import dataclass

import numpy as np

from sipva.arrays import Floats
from sipva.model.geometry import total_duration
from sipva.seeds import stream
from sipva.synthetic.population import PopulationSettings, SyntheticSystem
from sipva.synthetic.star import QUARTERS
from sipva.units import MINUTES_PER_DAY

_MOST_SPOTS = 6  # to a transit
_SPOT_CONTRAST = 0.3  # the most that one spot fills in of the dip
_SPOT_WIDTHS = 0.04, 0.12  # standard deviations, in durations
_TTV_PERIODS = 8, 40  # orbits


@dataclass(frozen=True, kw_only=True)
class Disturbances:
    """Per transit. The spots' arrays have shape (transits, spots), and their times are in days."""

    depth: Floats  # as a factor
    delay: Floats  # days
    spot_contrast: Floats
    spot_offset: Floats
    spot_width: Floats

    def applied(self, time: Floats, flux: Floats, centres: Floats) -> Floats:
        """The planet's relative `flux` at `time`, with crowding and spot crossings."""
        flux, inside = flux.copy(), flux < 1
        transit = np.searchsorted((centres[1:] + centres[:-1]) / 2, time[inside])
        apart = (time[inside] - centres[transit])[:, None] - self.spot_offset[transit]
        bumps = self.spot_contrast[transit] * np.exp(-0.5 * (apart / self.spot_width[transit]) ** 2)
        factor = self.depth[transit] * np.prod(1 - bumps, axis=1)
        flux[inside] += (1 - factor) * (1 - flux[inside])
        return flux


def draw_disturbances(
    system: SyntheticSystem, times: Floats, settings: PopulationSettings, seed: int
) -> Disturbances:
    """For transits at `times`, in BKJD."""
    rng, spots = stream(seed, system.name, "disturbances"), (len(times), _MOST_SPOTS)
    season = np.searchsorted([start for start, _ in QUARTERS], times) % 4
    depth = 1 + settings.seasonal_crowding * rng.normal(size=4)[season]
    if settings.depth_trend_range:
        trend = rng.choice([-1, 1]) * np.exp(rng.uniform(*np.log(settings.depth_trend_range)))
        depth *= 1 + trend * (times - times.mean()) / settings.year
    depth *= 1 - stream(seed, system.name, "dilution").uniform(0, settings.max_dilution)
    phase = np.arange(len(times)) / rng.uniform(*_TTV_PERIODS) + rng.random()
    duration = total_duration(b=system.b0, **system.orbit)
    crossed = rng.random(spots) < settings.spot_crossings / _MOST_SPOTS
    return Disturbances(
        depth=depth,
        delay=settings.timing_variation_minutes / MINUTES_PER_DAY * np.sin(2 * np.pi * phase),
        spot_contrast=crossed * rng.uniform(0, _SPOT_CONTRAST, spots),
        spot_offset=duration * rng.uniform(-0.5, 0.5, spots),
        spot_width=duration * rng.uniform(*_SPOT_WIDTHS, spots),
    )

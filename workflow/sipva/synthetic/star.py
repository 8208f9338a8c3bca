"""Kepler-like photometry of a simulated spotted star with planets."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from sipva.arrays import Floats, Ints
from sipva.model.geometry import total_duration
from sipva.synthetic.injection import batman_transit
from sipva.units import LONG_CADENCE, SHORT_CADENCE, is_long_cadence

# Start and end of Kepler's quarters 1 to 17, in BKJD.
QUARTERS = (
    (131.5, 165.0), (169.8, 258.5), (260.2, 349.5), (352.4, 442.2), (443.5, 538.2),
    (539.5, 629.3), (630.2, 719.5), (735.4, 802.3), (808.5, 905.9), (906.8, 1000.3),
    (1001.2, 1098.3), (1099.4, 1182.0), (1182.8, 1273.1), (1274.1, 1371.3), (1373.5, 1471.1),
    (1472.1, 1558.0), (1559.2, 1591.0),
)  # fmt: skip
_DOWNLINK_DAYS = 0.9
_DESATURATION = 32  # a quality flag that the default mask removes
# More sub-exposures than the fit uses, so that its integration is tested too.
_SAMPLES = {True: 31, False: 3}


@dataclass(frozen=True, kw_only=True)
class SimulatedPlanet:
    name: str
    period: float
    times: Floats  # of mid-transit, ascending
    p: float
    a_over_r: float
    b: Floats  # at each transit
    e_cos: float = 0.0
    e_sin: float = 0.0


@dataclass(frozen=True, kw_only=True)
class SimulatedStar:
    kic: int
    planets: Sequence[SimulatedPlanet]
    u1: float
    u2: float
    noise: float  # per long-cadence point
    spot_amplitude: float
    rotation_period: float
    short_cadence_quarters: Sequence[int] = ()  # the first month of each


@dataclass(frozen=True, kw_only=True)
class Observation:
    quarter: int
    exposure: float
    time: Floats
    flux: Floats  # electrons per second; NaN in gaps
    error: Floats
    quality: Ints


def transit_light(
    time: Floats, exposure: float, planet: SimulatedPlanet, u1: float, u2: float
) -> Floats:
    """One planet's relative flux at ascending times."""
    flux = np.ones(len(time))
    orbit = {key: getattr(planet, key) for key in ("period", "a_over_r", "p", "e_cos", "e_sin")}
    reach = total_duration(b=0.0, **orbit) * 0.55 + exposure
    starts, stops = np.searchsorted(time, [planet.times - reach, planet.times + reach])
    for i in np.flatnonzero(stops > starts):
        near = slice(starts[i], stops[i])
        flux[near] *= batman_transit(
            time[near] - planet.times[i],
            b=planet.b[i],
            u1=u1,
            u2=u2,
            exposure=exposure,
            samples=_SAMPLES[is_long_cadence(exposure)],
            **orbit,
        )
    return flux


def spot_pattern(
    rotation: float, days: float, rng: np.random.Generator
) -> Callable[[Floats], Floats]:
    """Two harmonics of the rotation, of amplitude near one, which change every few turns."""
    knots = np.arange(0, days + 5 * rotation, 2.5 * rotation)
    amplitudes = CubicSpline(knots, rng.normal(size=(len(knots), 4)) * [0.6, 0.6, 0.25, 0.25])

    def pattern(time: Floats) -> Floats:
        phase = 2 * np.pi * time / rotation
        waves = np.stack([f(n * phase) for n in (1, 2) for f in (np.sin, np.cos)], axis=1)
        return np.asarray(np.sum(amplitudes(time) * waves, axis=1))

    return pattern


def observe(
    star: SimulatedStar, rng: np.random.Generator, quarters: Sequence[int] = range(1, 18)
) -> list[Observation]:
    """One observation for each file that Kepler would have made."""
    spots = spot_pattern(star.rotation_period, QUARTERS[-1][1], rng)

    def one(quarter: int, start: float, stop: float, exposure: float) -> Observation:
        time = np.arange(start, stop, exposure)
        flux = 1 + star.spot_amplitude * spots(time)
        for planet in star.planets:
            flux *= transit_light(time, exposure, planet, star.u1, star.u2)
        noise = star.noise * np.sqrt(LONG_CADENCE / exposure)
        flux += noise * rng.normal(size=len(time))
        flagged, cosmic_rays = rng.random((2, len(time))) < [[0.005], [0.0005]]
        flux += noise * (15 * cosmic_rays - 20 * flagged)
        flux[(time - start) % 31 > 31 - _DOWNLINK_DAYS] = np.nan
        level = 5e4 * rng.uniform(0.95, 1.05)
        return Observation(
            quarter=quarter,
            exposure=exposure,
            time=time,
            flux=level * flux,
            error=np.full(len(time), level * noise),
            quality=flagged * _DESATURATION,
        )

    observations = []
    for quarter in quarters:
        start, stop = QUARTERS[quarter - 1]
        observations.append(one(quarter, start, stop, LONG_CADENCE))
        if quarter in star.short_cadence_quarters:
            observations.append(one(quarter, start, start + 30, SHORT_CADENCE))
    return observations

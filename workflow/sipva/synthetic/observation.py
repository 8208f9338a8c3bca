"""Turn a synthetic system into all that a fit may see: noisy segments and imperfect priors."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.ndimage import median_filter

from sipva.arrays import Floats
from sipva.model.geometry import density_from_axis, scaled_axis, total_duration
from sipva.records.epoch import Epoch
from sipva.records.light_curve import KEPT, Instrument, LightCurve
from sipva.records.planet import Measured, Planet
from sipva.records.priors import Prior, Priors
from sipva.records.star import Star
from sipva.records.system import System
from sipva.records.transit import Segment, Transit
from sipva.seeds import stream
from sipva.synthetic.disturbances import draw_disturbances
from sipva.synthetic.population import (
    PopulationSettings,
    SyntheticSystem,
    noiseless_flux,
    window_shifts,
)
from sipva.units import SECONDS_PER_DAY, is_long_cadence


@dataclass(frozen=True, kw_only=True)
class OffsetPriorSettings:
    """How far each prior's centre strays from the truth, and how wide it is."""

    period_offset: float
    period_width: float
    p_offset: float
    p_width: float
    density_offset: float
    density_width: float
    b_offset: float
    b_width: float
    mid_time_width: float
    bdot_width: float


class Observed(NamedTuple):
    """A star as the robust fit takes it, real or simulated."""

    parts: list[LightCurve]
    system: System
    transits: list[Transit]


def offset_priors(
    system: SyntheticSystem, settings: OffsetPriorSettings, noise: float | None, seed: int
) -> Priors:
    """Priors like a literature value's. Widths scale with the centres, so they leak no truth."""
    rng = stream(seed, system.name, "priors")

    def fractional(truth: float, offset: float, width: float) -> Prior:
        centre = 0.0
        while centre <= 0:
            centre = truth * (1 + offset * rng.normal())
        return Prior(centre, width * centre, 0)

    density = float(density_from_axis(system.period, system.a_over_r))
    b = system.b0 + settings.b_offset * rng.normal()
    return Priors(
        period=fractional(system.period, settings.period_offset, settings.period_width),
        size=fractional(system.p, settings.p_offset, settings.p_width),
        size_power=1,
        density=fractional(density, settings.density_offset, settings.density_width),
        q1=Prior.uniform(0, 1),
        q2=Prior.uniform(0, 1),
        h=Prior.fixed(0),
        k=Prior.fixed(0),
        epoch_b=Prior(b, settings.b_width, 0),
        epoch_offset=Prior(0, settings.mid_time_width),
        joint_b0=Prior(b, settings.b_width, 0, 1),
        joint_bdot=Prior(0, settings.bdot_width),
        known_noise=noise,
    )


def catalog_entry(name: str, priors: Priors, t0: float) -> tuple[Planet, Star]:
    """The planet and star that these priors describe, as a real target's catalog row would."""
    period, p, b = priors.period.mean, priors.size.mean, float(np.clip(priors.epoch_b.mean, 0, 0.9))
    planet = Planet(
        name=name,
        period=Measured(period),
        t0=t0,
        duration=total_duration(period, scaled_axis(period, priors.density.mean), p, b),
        b=Measured(b),
        radius_ratio=Measured(p),
    )
    density = Measured(priors.density.mean, priors.density.sigma)
    return planet, Star(density=density, source="simulated")


def _flux_minimum(time: Floats, flux: Floats) -> float:
    """The middle of the stretch where the running median is lowest."""
    smooth = median_filter(flux, len(flux) // 20 * 2 + 1, mode="mirror")
    return float(np.median(time[smooth == smooth.min()]))


def _noise(
    shape: tuple[int, ...], settings: PopulationSettings, rng: np.random.Generator
) -> Floats:
    """White noise, plus a stationary process whose correlation decays exponentially."""
    white = settings.noise * rng.normal(size=shape)
    if not settings.red_noise:
        return white
    red = rng.normal(size=shape)
    memory = np.exp(-24 * settings.exposure / settings.red_noise_hours)
    for i in range(1, shape[1]):
        red[:, i] = memory * red[:, i - 1] + np.sqrt(1 - memory**2) * red[:, i]
    return white + settings.red_noise * red


def observe_system(
    system: SyntheticSystem, settings: PopulationSettings, seed: int
) -> tuple[list[Segment], list[Epoch]]:
    """Noisy segments (equation 15), centred on their flux minima as in the paper."""
    exposure = settings.exposure
    linear = system.period * np.arange(system.n_transits, dtype=np.float64)
    times = (linear + window_shifts(system, settings))[:, None] + settings.window
    disturbances = draw_disturbances(system, linear, settings, seed)
    flux = noiseless_flux(system, settings, disturbances.delay)
    flux = disturbances.applied(times, flux, linear + disturbances.delay)
    flux += _noise(flux.shape, settings, stream(seed, system.name, "noise"))
    segments = [
        Segment(
            epoch=j,
            centre=_flux_minimum(t, f),
            time=t,
            flux=f,
            instrument=Instrument("", exposure),
            samples=settings.samples,
        )
        for j, (t, f) in enumerate(zip(times, flux, strict=True))
    ]
    epochs = [
        Epoch(
            epoch=segment.epoch,
            predicted_time=segment.centre,
            time_source="flux_minimum",
            cadence="long" if is_long_cadence(exposure) else "short",
            exposure_seconds=exposure * SECONDS_PER_DAY,
            n_points=len(segment.time),
            simulated=True,
            time_system="d",
        )
        for segment in segments
    ]
    return segments, epochs


def as_cut_outs(name: str, segments: Sequence[Segment], priors: Priors) -> Observed:
    """A system's segments as one light curve, whose flux is left as it was simulated."""
    time = np.concatenate([segment.time for segment in segments])
    curve = LightCurve(
        time=time,
        flux=np.concatenate([segment.flux for segment in segments]),
        error=np.zeros(len(time)),
        trend=np.ones(len(time)),
        status=np.full(len(time), KEPT),
        instrument=Instrument("simulated", segments[0].exposure),
        quarter=-1,
        source=name,
        simulated=True,
    )
    planet, star = catalog_entry(name, priors, segments[0].centre)
    transits = [Transit(name, segment.epoch, segment.centre, "fitted") for segment in segments]
    return Observed([curve], System(planet, [], {}, star), transits)

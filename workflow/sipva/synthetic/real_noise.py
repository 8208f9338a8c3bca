"""Inject a synthetic planet into a real light curve, and prepare it as a real one is."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sipva.model.geometry import scaled_axis, total_duration
from sipva.prepare.detrend import DetrendSettings, detrend
from sipva.prepare.segmentation import SegmentSettings, cut_segments
from sipva.records.epoch import Epoch
from sipva.records.light_curve import LightCurve
from sipva.records.planet import Measured, Planet
from sipva.records.priors import Priors
from sipva.records.system import System
from sipva.records.transit import Segment, Transit
from sipva.seeds import stream
from sipva.synthetic.population import PopulationSettings, SyntheticSystem
from sipva.synthetic.star import SimulatedPlanet, transit_light
from sipva.units import MINUTES_PER_DAY, is_long_cadence

# The error of the transit times that the preparation is given, as from a published table.
_TIMING_ERROR = 5 / MINUTES_PER_DAY


def inject_into_star(
    system: SyntheticSystem,
    priors: Priors,
    host: tuple[System, Sequence[LightCurve], Sequence[Transit]],
    population: PopulationSettings,
    preparation: tuple[DetrendSettings, SegmentSettings],
    seed: int,
) -> tuple[list[Segment], list[Epoch], list[str]]:
    """Segments, every epoch, and any warnings.

    `host` is a real system with its light curve and transit times. Only long cadence is used,
    and the real planets are masked as siblings.
    """
    real, parts, real_transits = host
    rng = stream(seed, system.name, "real noise")
    parts = [part for part in parts if is_long_cadence(part.exposure)] or parts
    times = parts[0].time[0] + system.period * (rng.random() + np.arange(system.n_transits))
    injected = SimulatedPlanet(
        name=system.name,
        period=system.period,
        times=times,
        p=system.p,
        a_over_r=system.a_over_r,
        b=system.impact_parameters(population.year),
    )

    def with_transits(part: LightCurve) -> LightCurve:
        light = transit_light(part.time, part.exposure, injected, population.u1, population.u2)
        return replace(part, flux=part.flux * light, simulated=True)

    # The windows come from the priors, as a real planet's come from its catalog row.
    period, b = priors.period.mean, float(np.clip(priors.epoch_b.mean, 0, 0.9))
    duration = total_duration(period, scaled_axis(period, priors.density.mean), priors.size.mean, b)
    listed = times + rng.normal(0, _TIMING_ERROR, len(times))
    planet = Planet(name=system.name, period=Measured(period), t0=listed[0], duration=duration)
    transits = [
        Transit(system.name, epoch, time, "times_file")
        for epoch, time in enumerate(listed.tolist())
    ]
    detrended, notes = detrend(
        [with_transits(part) for part in parts],
        System(planet, real.planets, real.kic),
        [*transits, *real_transits],
        preparation[0],
    )
    return *cut_segments(detrended, planet, transits, preparation[1]), notes

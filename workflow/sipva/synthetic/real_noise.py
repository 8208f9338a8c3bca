"""Inject a synthetic planet into a real light curve."""

from dataclasses import replace

import numpy as np

from sipva.model.geometry import total_duration
from sipva.records.light_curve import LightCurve
from sipva.records.noise import NoiseModel
from sipva.records.planet import Planet
from sipva.records.priors import Priors
from sipva.records.system import System
from sipva.records.transit import Transit
from sipva.seeds import stream
from sipva.synthetic.disturbances import draw_disturbances
from sipva.synthetic.observation import Observed, catalog_entry
from sipva.synthetic.population import PopulationSettings, SyntheticSystem
from sipva.synthetic.star import SimulatedPlanet, transit_light
from sipva.synthetic.tess_hosts import TESS
from sipva.units import MINUTES_PER_DAY, is_long_cadence

# The error of the transit times that the fits are given, as from a published table.
_TIMING_ERROR = 5 / MINUTES_PER_DAY


def long_cadence_of(host: Observed) -> Observed:
    """Without Kepler's short cadence, unless there is nothing else."""
    parts = [p for p in host.parts if is_long_cadence(p.exposure) or p.instrument.name == TESS.name]
    return host._replace(parts=parts or host.parts)


def noise_with(planet: Planet, host_noise: NoiseModel) -> NoiseModel:
    """A host's noise model, which is fitted once, made to serve a planet injected into it."""
    return replace(host_noise, durations=host_noise.durations | {planet.name: planet.duration})


def inject_into_star(
    system: SyntheticSystem,
    priors: Priors,
    host: Observed,
    population: PopulationSettings,
    seed: int,
) -> Observed:
    """The `host`'s long cadence with this planet in it, and the real ones as its siblings.

    The listed times know nothing of any timing variations.
    """
    rng, parts = stream(seed, system.name, "real noise"), long_cadence_of(host).parts
    linear = parts[0].time[0] + system.period * (rng.random() + np.arange(system.n_transits))
    disturbances = draw_disturbances(system, linear, population, seed)
    injected = SimulatedPlanet(
        name=system.name,
        times=linear + disturbances.delay,
        b=system.impact_parameters(population.year),
        **system.orbit,
    )
    sectors = stream(seed, system.name, "sectors")
    tess_depth = 1 - sectors.uniform(0, population.tess_max_dilution)

    def with_transits(part: LightCurve) -> LightCurve:
        darkening, depth = (population.u1, population.u2), disturbances.depth
        if part.instrument.name == TESS.name:
            darkening = population.tess_u1, population.tess_u2
            depth = depth * tess_depth * sectors.normal(1, population.tess_crowding)
        light = transit_light(part.time, part.exposure, injected, *darkening)
        light = replace(disturbances, depth=depth).applied(part.time, light, injected.times)
        return replace(part, flux=part.flux * light, simulated=True)

    listed = (linear + rng.normal(0, _TIMING_ERROR, len(linear))).tolist()
    planet, star = catalog_entry(system.name, priors, listed[0])
    if (error := population.listed_duration_error) is not None:
        duration = total_duration(b=system.b0, **system.orbit) * rng.lognormal(0, error)
        planet = replace(planet, duration=duration)
    transits = [Transit(system.name, n, time, "times_file") for n, time in enumerate(listed)]
    return Observed(
        [with_transits(part) for part in parts],
        System(planet, host.system.planets, host.system.identifiers, star),
        [*transits, *host.transits],
    )

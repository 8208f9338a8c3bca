"""Simulated stars for the robust fit. Their transits are batman's."""

from dataclasses import replace

import numpy as np

from sipva.model.geometry import density_from_axis, total_duration
from sipva.records.light_curve import new_part
from sipva.records.planet import Measured, Planet
from sipva.records.star import Star
from sipva.records.system import System
from sipva.records.transit import Transit
from sipva.settings import RobustSettings
from sipva.synthetic.star import SimulatedPlanet, transit_light
from sipva.transits.noise_model import model_noise
from sipva.vetting.vetted_fit import fit_robust

SETTINGS = RobustSettings()
PERIOD, T0, AXIS = 7.3, 3001.0, 16.0
EPOCHS = np.arange(220)
TIMES = T0 + PERIOD * EPOCHS
YEARS = (TIMES - T0) / 365
# Four runs of 45 days, a year apart.
SEASONS = [(3000.0 + 365 * year, 45.0) for year in range(4)]


def orbit(b=0.5, p=0.08, late=0.0):
    """`b` and `late` may have a value for each of EPOCHS."""
    return SimulatedPlanet(
        name="b", period=PERIOD, times=TIMES + late, p=p, a_over_r=AXIS, b=b + 0 * YEARS
    )


def observe(planet, runs=SEASONS, *, minutes=30, noise=2e-4, u=(0.4, 0.25), band="TESS", seed=0):
    """A light curve for each run, which is a start and a length in days."""
    parts, exposure = [], minutes / 1440
    for start, days in runs:
        rng, time = np.random.default_rng([seed, int(start)]), np.arange(0, days, exposure) + start
        flux = transit_light(time, exposure, planet, *u) + noise * rng.normal(size=len(time))
        labels = {"exposure": exposure, "passband": band, "quarter": -1, "source": "simulated"}
        parts.append(new_part(time, flux, np.zeros(len(time)), **labels))
    return parts


def nights(epochs):
    return [(time - 0.14, 0.27) for time in TIMES[epochs]]


def changed(parts, change):
    """With each flux replaced by `change(time, flux)`."""
    return [replace(part, flux=change(part.time, part.flux)) for part in parts]


def catalog(planet, *, with_density=True, **changes):
    """The system with only its ephemeris and duration, and its linear times."""
    duration = float(total_duration(PERIOD, AXIS, planet.p, np.sqrt(np.mean(planet.b[:150] ** 2))))
    entry = replace(Planet(name="b", period=Measured(PERIOD), t0=T0, duration=duration), **changes)
    density = float(density_from_axis(PERIOD, AXIS))
    star = Star(density=Measured(density, 0.1 * density), source="truth") if with_density else None
    listed = entry.t0 + entry.period.value * EPOCHS
    return System(entry, [], {}, star), [Transit("b", n, t, "linear") for n, t in enumerate(listed)]


def fit(parts, system, transits, settings=SETTINGS):
    noise = model_noise(parts, system, transits, settings)
    return fit_robust(parts, system, transits, noise, settings, np.random.default_rng(0))

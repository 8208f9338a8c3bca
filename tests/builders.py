"""Small simulated inputs that several test files use."""

from dataclasses import fields, replace

import numpy as np

from sipva.configuration import resolve
from sipva.model.geometry import density_from_axis, total_duration
from sipva.paper.joint_fit import JointSettings, fit_joint
from sipva.records.epoch import Epoch, EpochFit
from sipva.records.light_curve import Instrument, new_part
from sipva.records.planet import Measured, Planet
from sipva.records.priors import Prior, Priors
from sipva.records.summary import PlanetSummary
from sipva.records.transit import Segment
from sipva.sampling.chains import SamplerSettings
from sipva.synthetic.injection import batman_transit
from sipva.synthetic.star import SimulatedPlanet, transit_light
from sipva.units import LONG_CADENCE

SHAPE = {"period": 20.0, "a_over_r": 35.0, "p": 0.06, "u1": 0.4, "u2": 0.25}
DENSITY = float(density_from_axis(20.0, 35.0))


def sampler(stage, overrides=None, **changes):
    return replace(SamplerSettings.from_config(resolve(overrides)[stage]["sampling"]), **changes)


def joint_fit(segments, known, sampling=None, pool="all", seed=0):
    settings = JointSettings(nu0=10, pool=pool, sampling=sampling or sampler("joint"))
    return fit_joint(segments, known, settings, year=365, rng=np.random.default_rng(seed))[0]


def epoch_fit(epoch=0, **changes):
    usual = {field.name: 1.0 for field in fields(EpochFit)} | {"clipped_points": "", "epoch": epoch}
    return EpochFit(**usual | changes)


def epoch(number=0, **changes):
    usual = {"predicted_time": 0.0, "time_source": "linear", "simulated": True, "time_system": "d"}
    return Epoch(epoch=number, **usual | changes)


def summary(**changes):
    usual = {"target": "377.02", "simulated": False, "converged": True, "period": 38.9, "seed": 1}
    usual |= {"radius_earth": None, "catalog": "", "limb_darkening": "", "provenance": {}}
    return PlanetSummary(**usual | changes)


def transits(count=12, *, b0=0.5, bdot=0.0, noise=2e-4, points=80, exposure=0.0, seed=0, **shape):
    """Segments spread evenly over four years."""
    rng, shape = np.random.default_rng(seed), SHAPE | shape
    samples = 15 if exposure else 1
    segments = []
    for epoch, centre in enumerate(np.linspace(0, 4 * 365, count)):
        offset = (np.arange(points) - points / 2 + rng.random()) * (exposure or 0.36 / points)
        b = b0 + bdot * centre / 365
        flux = batman_transit(offset, **shape, b=b, exposure=exposure, samples=samples)
        flux += noise * rng.normal(size=points)
        fields = {
            "time": centre + offset,
            "flux": flux,
            "samples": samples,
            "instrument": Instrument("", exposure),
        }
        segments.append(Segment(epoch=epoch, centre=centre, quarter=epoch // 3, **fields))
    return segments


def priors(*, p=0.06, b=0.5, eccentric=False, known_noise=2e-4, **changes):
    root_e = Prior(0, 0.1, -1, 1) if eccentric else Prior.fixed(0)
    usual = Priors(
        period=Prior(20.0, 2e-4, 0),
        size=Prior(p**2, 0.06 * p**2, 0, 1) if eccentric else Prior(p, 0.03 * p, 0, 1),
        size_power=2 if eccentric else 1,
        density=Prior(DENSITY, 0.1 * DENSITY, 0),
        q1=Prior(0.42, 0.1, 0, 1),
        q2=Prior(0.31, 0.1, 0, 1),
        h=root_e,
        k=root_e,
        epoch_b=Prior(b, 0.2, 0),
        epoch_offset=Prior(0, 0.5),
        joint_b0=Prior.uniform(0, 1),
        joint_bdot=Prior(0, 0.2, -1, 1),
        known_noise=known_noise,
    )
    return replace(usual, **changes)


def planet(name="1.01", period=20.0, t0=5.0, p=0.06, a_over_r=35.0, b=0.4):
    duration = float(total_duration(period, a_over_r, p, b))
    return Planet(
        name=name, period=Measured(period, 1e-5), t0=t0, duration=duration, depth=1.15 * p**2,
        b=Measured(b, 0.1),
    )  # fmt: skip


def light_curve(trains, *, days=400, exposure=LONG_CADENCE, noise=1.5e-4, spots=2e-3, quarter=1):
    """One part with transits at the given times; `trains` pairs each planet with its times."""
    time = np.arange(0, days, exposure)
    flux = 1 + spots * np.sin(time / 2.1) * np.cos(time / 17)
    for body, times in trains:
        p = np.sqrt(body.depth / 1.15)
        axis = np.sqrt((1 + p) ** 2 - body.b.value**2) * body.period.value / np.pi / body.duration
        train = SimulatedPlanet(
            name=body.name, period=body.period.value, times=np.asarray(times), p=p, a_over_r=axis,
            b=np.full(len(times), body.b.value),
        )  # fmt: skip
        flux *= transit_light(time, exposure, train, 0.4, 0.25)
    flux += noise * np.random.default_rng(0).normal(size=len(time))
    return new_part(time, flux, np.zeros(len(time)), exposure=exposure, quarter=quarter, source="x")

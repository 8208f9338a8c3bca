"""One planet, as `sipva forecast` foresees it and as a fit finds it in batman's light curves."""

import io
import json
from contextlib import redirect_stdout
from typing import Any

import batman
import numpy as np
from numpy.random import Generator

import sipva
from sipva.arrays import Floats
from sipva.cli import main

P, B, HOURS, MINUTES, PPM = 0.08, 0.5, 3.0, 20.0, 200.0


def run_forecast(period: float, *observations: object) -> dict[str, Any]:
    planet = f"--period {period} --t0 {period / 2} --duration {HOURS} --radius-ratio {P} --b {B}"
    with redirect_stdout(io.StringIO()) as printed:
        assert main(["forecast", *map(str, observations), *planet.split(), "--json"]) == 0
    return json.loads(printed.getvalue())


def plan(start: float, stop: float, minutes: float = MINUTES) -> tuple[object, ...]:
    return "--observe", f"{start}:{stop}", "--cadence", minutes, "--noise", PPM


def light_curve(period: float, count: int, rate: float, rng: Generator) -> tuple[Floats, Floats]:
    """The duration changes by `rate` minutes a year, because b does."""
    time = np.arange(0, count * period, MINUTES / 1440)
    flux, orbit = rng.normal(1, 1e-6 * PPM, len(time)), batman.TransitParams()
    axis2 = B**2 + ((1 + P) ** 2 - B**2) / np.sin(np.pi * HOURS / 24 / period) ** 2
    orbit.per, orbit.rp, orbit.a, orbit.ecc, orbit.w = period, P, axis2**0.5, 0.0, 90.0
    orbit.limb_dark, orbit.u = "quadratic", [0.4, 0.25]
    for orbit.t0 in period * (np.arange(count) + 0.5):
        days = HOURS / 24 + rate / 1440 * (orbit.t0 - count * period / 2) / 365
        sine2 = np.sin(np.pi * days / period) ** 2
        b2 = ((1 + P) ** 2 - axis2 * sine2) / (1 - sine2)
        orbit.inc, near = np.degrees(np.arccos((b2 / axis2) ** 0.5)), abs(time - orbit.t0) < 0.2
        model = batman.TransitModel(orbit, time[near], supersample_factor=21, exp_time=time[1])
        flux[near] += model.light_curve(orbit) - 1
    return time, flux


def fitted(period: float, count: int, rate: float, rng: Generator) -> dict[str, Any]:
    planet: dict[str, Any] = {
        "period": period,
        "t0": period / 2,
        "duration": HOURS,
        "robust_only": True,
    }
    return sipva.fit({"camera": light_curve(period, count, rate, rng)}, **planet).summary

"""Measured drifts made without a light curve, for the tests of the dynamics."""

import numpy as np

from interacting import transits_of
from sipva.records.explanation import PlanetDrift
from sipva.units import BKJD_ZERO

SAMPLES = 2000


def steady_drift(name="b", period=20.0, b=0.5, bdot=0.01, bdot_err=0.001, b_err=0.01, **fields):
    """Four years of evenly spaced transits, whose middle is the start of 2011."""
    rng = np.random.default_rng(int(period * 100))
    epoch = np.arange(int(1461 / period))
    time = 730 + period * (epoch - epoch.mean())
    years = (time - 730) / 365.25
    b0, rate = np.abs(rng.normal(b, b_err, SAMPLES)), rng.normal(bdot, bdot_err, SAMPLES)
    defaults = {
        "verdict": "drift" if abs(bdot) > 3 * bdot_err else "no drift",
        "simulated": True,
        "time_zero": BKJD_ZERO,
        "reference_time": 730.0,
        "b0": b0,
        "bdot": rate,
        "b2dot": 2 * b * rate,
        "p": np.full(SAMPLES, 0.1),
        "a_over_r": np.full(SAMPLES, 30 * (period / 20) ** (2 / 3)),
        "epoch": epoch,
        "time": time,
        "time_err": np.full(len(time), 1e-3),
        "b2": (b + bdot * years) ** 2,
        "b2_err": np.full(len(time), 2 * b * bdot_err * np.sqrt(years @ years)),
        "speed_term": np.full(len(time), 2 * (1 - b * b)),
    }
    return PlanetDrift(name=name, period=period, **(defaults | fields))


def measured_pair(pair, rng, minutes=1.0, b2_err=0.004):
    """Both planets' integrated transits, with noise. b² is what each duration would suggest."""
    planets = []
    for number, name in enumerate("bc"):
        time, b, speed = transits_of(pair, number)
        count, middle, period = len(time), abs(b.mean()), np.mean(np.diff(time))
        apparent = 1 - (1 - b**2) * (speed.mean() / speed) ** 2
        planets.append(
            steady_drift(
                name,
                period,
                b=middle,
                bdot=np.polyfit(time / 365.25, apparent, 1)[0] / (2 * middle),
                reference_time=time.mean(),
                a_over_r=np.full(SAMPLES, speed.mean() * period / (2 * np.pi)),
                epoch=np.arange(count),
                time=rng.normal(time, minutes / 1440),
                time_err=np.full(count, minutes / 1440),
                b2=rng.normal(apparent, b2_err),
                b2_err=np.full(count, b2_err),
                speed_term=np.full(count, 2 * (1 - middle**2)),
            )
        )
    return planets

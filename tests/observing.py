"""Simulated photometry of one hot Jupiter, as different telescopes would take it."""

import numpy as np
import pandas as pd

from sipva.model.geometry import density_from_axis, total_duration
from sipva.synthetic.injection import batman_transit

PERIOD, T0, AXIS, RATIO, B = 3.6217, 1502.4, 10.2, 0.105, 0.45
HOURS = 24 * float(total_duration(PERIOD, AXIS, RATIO, B))
PLANET = {"period": PERIOD, "t0": T0, "duration": HOURS}
DENSITY = float(density_from_axis(PERIOD, AXIS))
BLUE, RED = (0.7, 0.1), (0.18, 0.26)


def observe(rng, start, days, seconds, *, ppm=500, limb=(0.35, 0.25), bdot=0.0, every=None):
    """A table of exposures, `every` seconds apart. `ppm` is the noise in two minutes."""
    time = np.arange(start, start + days, (every or seconds) / 86400)
    epoch = np.round((time - T0) / PERIOD)
    error, flux = 1e-6 * ppm * np.sqrt(120 / seconds), np.ones(len(time))
    for number in np.unique(epoch):
        offset = time - T0 - number * PERIOD
        if (near := abs(offset) < 0.12).any():
            flux[near] = batman_transit(
                offset[near], period=PERIOD, a_over_r=AXIS, p=RATIO, u1=limb[0], u2=limb[1],
                b=B + bdot * number * PERIOD / 365, exposure=seconds / 86400, samples=15,
            )  # fmt: skip
    flux += rng.normal(0, error, len(time))
    return pd.DataFrame({"time": time, "flux": flux, "flux_err": error})


def night(rng, epoch, seconds=60, **how):
    """One transit from the ground, with an hour or so on either side."""
    before, after = rng.uniform(0.1, 0.13, 2)
    return observe(rng, T0 + epoch * PERIOD - before, before + after, seconds, **how)


def reduced_again(rng, table, seconds_later=4.0, scale=1.0):
    """The same exposures from another pipeline."""
    flux = table.flux + rng.normal(0, 0.3 * table.flux_err)
    return table.assign(
        time=table.time + seconds_later / 86400, flux=scale * flux, flux_err=scale * table.flux_err
    )

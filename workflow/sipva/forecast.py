"""The drift that a set of observations could detect, from the Fisher information."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sipva.arrays import Floats
from sipva.errors import InputError
from sipva.model.geometry import axis_from_duration
from sipva.model.transit import transit_flux
from sipva.paper.catalog_priors import TYPICAL_U1, TYPICAL_U2
from sipva.units import is_long_cadence

_B2_STEP = 1e-4


@dataclass(frozen=True)
class Run:
    """A stretch of observations."""

    time: Floats  # ascending
    exposure: float
    noise: float  # white, per point


@dataclass(frozen=True)
class Forecast:
    n_transits: int
    years: float
    b2dot_err: float  # as the paper's joint fit would measure it
    b2dot_err_robust: float  # the same, since in white noise the robust fit frees nothing more


def forecast(
    runs: Sequence[Run],
    *,
    period: float,
    t0: float,
    duration: float,
    p: float,
    b: float,
    year: float,
) -> Forecast:
    """Errors for white noise and a circular orbit. `duration` is T14 in days."""
    axis, b2 = float(axis_from_duration(period, duration, p, b)), max(b * b, _B2_STEP)
    best: dict[int, float] = {}
    for run in runs:

        def flux(time: Floats, b2: float, run: Run = run) -> Floats:
            return transit_flux(
                time, period=period, a_over_r=axis, p=p, b=b2**0.5, u1=TYPICAL_U1, u2=TYPICAL_U2,
                exposure=run.exposure, samples=15 if is_long_cadence(run.exposure) else 1,
            )  # fmt: skip

        first, last = np.round((run.time[[0, -1]] - t0) / period).astype(int)
        for epoch in range(first, last + 1):
            centre = t0 + epoch * period
            time = (
                run.time[slice(*np.searchsorted(run.time, [centre - duration, centre + duration]))]
                - centre
            )
            core = time[np.abs(time) < duration / 2]
            if len(core) < 3 or core[0] > 0 or core[-1] < 0:
                continue
            model = flux(time, b2)
            by_b2 = (flux(time, b2 + _B2_STEP) - flux(time, b2 - _B2_STEP)) / (
                2 * _B2_STEP * run.noise
            )
            by_centre = flux(time + 1e-4 * duration, b2) - model
            information = by_b2 @ by_b2 - (by_b2 @ by_centre) ** 2 / (
                by_centre @ by_centre + 1e-300
            )
            # Two cadences of one transit are the same photons.
            best[epoch] = max(best.get(epoch, 0.0), float(information))
    if len(best) < 3:
        raise InputError(f"The observations hold {len(best)} usable transits, and a drift needs 3.")

    years, weights = np.array(list(best)) * period / year, np.array(list(best.values()))
    error = float(weights @ (years - np.average(years, weights=weights)) ** 2) ** -0.5
    return Forecast(len(best), float(np.ptp(years)), error, error)

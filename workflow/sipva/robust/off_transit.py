"""Test the noise model's errors by measuring b² where there is no transit."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from sipva.arrays import Floats
from sipva.records.light_curve import LightCurve
from sipva.records.noise import NoiseModel
from sipva.records.transit import Transit
from sipva.robust.drift import Calibration
from sipva.robust.layout import LN_DURATION
from sipva.robust.transit_fit import TransitFit, ingress_days
from sipva.settings import RobustSettings
from sipva.transits import likelihood as own
from sipva.transits.cleaning import without_flares, without_spikes
from sipva.transits.likelihood import score_transits, transit_dips
from sipva.transits.template import whiten_windows
from sipva.transits.windows import cut_windows

# With this many transits, their own scatter shows the errors.
_MANY_TRANSITS = 30
_PLACES, _FEWEST_PLACES = 200, 15
_EXPECTED_ERROR = 0.15  # of the noise model's errors, as a fraction


def calibrate_off_transit(
    fit: TransitFit,
    parts: Sequence[LightCurve],
    target: str,
    times: Mapping[str, Floats],
    noise: NoiseModel,
    settings: RobustSettings,
) -> Calibration:
    """Copies of each transit are put into the data beside it. `times` holds every planet's."""
    real, trial = fit.windows, fit.trial
    sources = np.flatnonzero(~real.is_night)
    if not 0 < len(sources) < _MANY_TRANSITS:
        return Calibration()
    duration, period = np.exp(trial.values[LN_DURATION]), trial.problem.layout.period
    steps = np.arange(1, _PLACES // (2 * len(sources)) + 2) * 1.5 * duration + duration
    steps = steps[steps < period / 2]
    # Each copy's epoch records which window it copies.
    copies = [
        Transit(target, j, real.origin[j] + step, "linear")
        for j in sources.tolist()
        for step in (*-steps, *steps)
    ]
    windows, _ = cut_windows(
        parts,
        copies,
        times,
        durations=noise.durations,
        period=period,
        stretches=noise.stretches,
        settings=settings,
    )
    if windows is None or np.sum(~windows.is_night) < _FEWEST_PLACES:
        return Calibration()
    windows = windows.select(~windows.is_night)
    nothing = np.zeros(len(windows.owner))
    windows = without_flares(windows, nothing, nothing, settings.clip_sigma)
    windows = without_spikes(windows, nothing, nothing, settings.clip_sigma)

    quantities, profile = (
        trial.transit_params[windows.epoch],
        trial.problem.layout.profile[windows.epoch],
    )
    quantities[:, [own.CENTRE, own.LEVEL]] = 0.0
    ingress = ingress_days(trial.values)
    dips = transit_dips(whiten_windows(windows, ingress, profile), trial.table, quantities, period)
    windows = replace(windows, points=replace(windows.points, flux=windows.points.flux - dips))
    data = whiten_windows(windows, ingress, profile)
    scores = score_transits(data, trial.table, quantities, period, 0.0, np.zeros(len(windows)))
    squares = scores.gradient[:, own.B2] ** 2 / (scores.information[:, own.B2, own.B2] + 1e-300)
    measured, variance = 0.5 * np.log(np.minimum(squares, 25).mean() + 1e-6), 0.5 / len(squares)
    trust = _EXPECTED_ERROR**2 / (_EXPECTED_ERROR**2 + variance)
    return Calibration(float(trust * max(measured, -0.5)), float(np.sqrt(trust * variance)))

"""Remove stellar variability with a Gaussian process.

The method is that of Kento Masuda's pykepler: for each file, a Matern-3/2 process with jitter
and a constant mean is fitted outside the transits, and the flux is divided by its prediction.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import celerite2
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import median_filter
from scipy.optimize import minimize

from sipva.arrays import Bools, Floats, distance_to_nearest, robust_sigma, white_noise
from sipva.records.light_curve import KEPT, NO_TREND, OUTLIER, SIBLING, LightCurve
from sipva.records.system import System
from sipva.records.transit import Transit

_FEWEST_POINTS = 20
# A long part is first fitted in bins, which finds a good start at a fraction of the cost.
_MANY_POINTS, _PER_BIN = 8000, 15
_IMPOSSIBLE = 1e12
_BESIDE = 0.55  # durations from the centre, beyond which a point can set a straight baseline
_JUMP_SIDE = 8  # points on each side that must keep the new level


@dataclass(frozen=True, kw_only=True)
class DetrendSettings:
    sibling_window: float
    transit_window: float
    clip_sigma: float
    gap_days: float
    jump_sigma: float


def _jump_times(time: Floats, flux: Floats, exposure: float, sigma: float) -> Floats:
    """Where the level shifts from one exposure to the next, and stays shifted."""
    if len(time) < 4 * _JUMP_SIDE:
        return np.empty(0)
    level = np.median(sliding_window_view(flux, _JUMP_SIDE), axis=1)
    shift = level[_JUMP_SIDE:] - level[:-_JUMP_SIDE]
    between = slice(_JUMP_SIDE - 1, -_JUMP_SIDE + 1)
    step, wait = np.diff(flux)[between], np.diff(time)[between]
    threshold = sigma * robust_sigma(np.diff(flux))
    lasting = (np.abs(shift) > threshold / 2) & (np.abs(step - shift) < np.abs(shift) / 2)
    return time[1:][between][(np.abs(step) > threshold) & lasting & (wait < 5 * exposure)]


def _split(
    part: LightCurve, quiet: Bools, duration: float, settings: DetrendSettings
) -> list[slice]:
    """A file of known quarter is whole. Any other may hide seams, so it is cut at likely ones."""
    if part.quarter >= 0 and quiet.mean() > 0.1:
        return [slice(None)]
    # A curve that is all transits was cut, and its gaps may be shorter than the usual seam.
    gap = settings.gap_days if quiet.mean() > 0.1 else min(settings.gap_days, duration)
    after_gaps = np.flatnonzero(np.diff(part.time) > gap) + 1
    jumps = _jump_times(part.time[quiet], part.flux[quiet], part.exposure, settings.jump_sigma)
    edges = np.unique([0, *after_gaps, *np.searchsorted(part.time, jumps), len(part.time)])
    return [slice(start, stop) for start, stop in pairwise(edges)]


def _process(parameters: Floats, time: Floats, error: Floats) -> Any:
    amplitude, scale, jitter = np.exp(parameters[:3])
    kernel = celerite2.terms.Matern32Term(sigma=amplitude, rho=scale, eps=1e-4)
    process = celerite2.GaussianProcess(kernel, mean=parameters[3])
    process.compute(time, diag=error**2 + jitter**2, check_sorted=False, quiet=True)
    return process


def _likeliest(points: Floats, start: Floats, bounds: Any, per_bin: int = 1) -> Any:
    """Maximise the likelihood of `points` (time, flux and error), averaged `per_bin` at a time."""
    whole = points.shape[1] // per_bin * per_bin
    time, flux, error = points[:, :whole].reshape(3, -1, per_bin).mean(axis=2)
    averaging = np.array([0, 0, np.log(per_bin) / 2, 0])
    # The optimiser's first steps go better if each parameter is in units of its rough error.
    scale = np.array([0.2, 0.2, len(time) ** -0.5, np.exp(start[0]) / 4])

    def cost(steps: Floats) -> float:
        process = _process(start + scale * steps - averaging, time, error / np.sqrt(per_bin))
        value = -process.log_likelihood(flux)
        return float(value) if np.isfinite(value) else _IMPOSSIBLE

    limits = (np.array(bounds) - start[:, None]) / scale[:, None]
    options = {"eps": 1e-4, "ftol": 1e-3 / len(time), "gtol": 0.05}
    result = minimize(cost, np.zeros(4), method="L-BFGS-B", bounds=limits, options=options)
    result.x = start + scale * result.x
    return result


def _fit_trend(part: LightCurve, quiet: Bools, clip_sigma: float) -> tuple[Floats, Bools, bool]:
    """The trend at every point, the outliers among the quiet ones, and whether it settled."""
    noise = max(white_noise(part.flux[quiet]), 1e-7)
    level = np.median(part.flux[quiet])
    points = np.stack([part.time - part.time[0], (part.flux - level) / noise, part.error / noise])
    time, flux, error = points
    # Spikes would drag the fit, so those that stand out from their neighbours are set aside first.
    use = quiet.copy()
    use[quiet] = np.abs(flux[quiet] - median_filter(flux[quiet], 11, mode="mirror")) <= clip_sigma

    spread = max(float(np.std(flux[use])), 1.0)
    start = np.array([np.log(spread), 0.0, np.log(0.5 if error.any() else 1.0), 0.0])
    bounds = [
        (-4, np.log(100 * spread)),
        (np.log(2 * part.exposure), 6),
        (-4, 4),
        (-np.inf, np.inf),
    ]
    if use.sum() > _MANY_POINTS:
        start[[0, 1, 3]] = _likeliest(points[:, use], start, bounds, _PER_BIN).x[[0, 1, 3]]
        start[2] = np.log(max(1 - np.mean(error[use] ** 2), 0.01)) / 2
    best = _likeliest(points[:, use], start, bounds)

    def predict(use: Bools) -> Floats:
        return np.asarray(_process(best.x, time[use], error[use]).predict(flux[use], t=time))

    residual = flux - predict(use)
    use = quiet & (np.abs(residual) <= clip_sigma * max(robust_sigma(residual[use]), 0.1))
    return level + noise * predict(use), quiet & ~use, best.fun < _IMPOSSIBLE and best.status != 1


def _straight_baseline(part: LightCurve, beside: Bools, in_window: Bools) -> Floats:
    """For a curve cut around its transits: a line if there is data on both sides, else a level."""
    time = part.time - np.median(part.time[in_window])
    degree = int(time[beside].min() < 0 < time[beside].max())
    return np.asarray(np.polyval(np.polyfit(time[beside], part.flux[beside], degree), time))


def detrend(
    parts: Sequence[LightCurve],
    system: System,
    transits: Sequence[Transit],
    settings: DetrendSettings,
) -> tuple[list[LightCurve], list[str]]:
    """The parts with their trends and each point's fate, and any warnings. No point is dropped."""
    target = system.target
    times = {
        planet.name: np.array([each.time for each in transits if each.planet == planet.name])
        for planet in system.planets
    }
    result, notes, lines = [], [], 0
    for whole in parts:
        status = np.full(len(whole.time), KEPT)
        for sibling in system.siblings:
            distance = distance_to_nearest(whole.time, times[sibling.name])
            status[distance < settings.sibling_window * sibling.duration] = SIBLING
        distance = distance_to_nearest(whole.time, times[target.name])
        in_window = distance < settings.transit_window * target.duration
        all_quiet = ~in_window & (status == KEPT)

        for piece in _split(whole, all_quiet, target.duration, settings):
            part, quiet, fate = whole.select(piece), all_quiet[piece], status[piece]
            trend = np.full(len(part.time), np.nan)
            beside = (distance[piece] > _BESIDE * target.duration) & (fate == KEPT)
            if not in_window[piece].any() or beside.sum() < 2:
                fate[fate == KEPT] = NO_TREND
            elif quiet.sum() < _FEWEST_POINTS:
                trend, lines = _straight_baseline(part, beside, in_window[piece]), lines + 1
            else:
                trend, outliers, settled = _fit_trend(part, quiet, settings.clip_sigma)
                fate[outliers] = OUTLIER
                if not settled:
                    notes.append(
                        f"The trend fit of {part.source} at {part.time[0]:.1f} did not settle."
                    )
            result.append(replace(part, trend=trend, status=fate))
    if lines:
        notes.append(
            f"{lines} stretches of data were too short for a Gaussian process, "
            "so each was divided by a straight baseline."
        )
    return result, notes

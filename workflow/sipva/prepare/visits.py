"""Place the transits of a visit in which none was measured, if that can be done."""

import math
from collections.abc import Mapping

import numpy as np

from sipva.arrays import Floats
from sipva.prepare.dips import BINS_PER_DURATION, Dips, could_be_depth
from sipva.prepare.ephemeris import DECISIVE
from sipva.records.planet import Planet

_MOST_ERROR = 0.2  # durations, of a prediction that is used without the transits being seen
_MOST_TIMES = 40  # of the nearest, and as many of the rest, that a prediction is made from
_WALKS = 0.0, *np.geomspace(1e-8, 1e-2, 13)  # the period's change in an orbit, over the period
_SCATTERS = np.geomspace(0.01, 1, 9)  # of a measured time, in durations
_WALK_EVIDENCE = 2.0  # in ln L, for a larger walk to be preferred


def forecast_times(
    planet: Planet, measured: Mapping[int, float], epochs: Floats
) -> tuple[Floats, float]:
    """The times at `epochs` and their error, if the period takes the least random walk that fits.

    It is a Gaussian process, whose mean is a line.
    """
    period, duration, middle = planet.period.value, planet.duration, epochs[len(epochs) // 2]
    known = np.array(sorted(measured, key=lambda n: abs(n - middle)))
    known = np.append(known[:_MOST_TIMES], known[_MOST_TIMES :: len(known) // _MOST_TIMES + 1])
    origin, count = measured[known[0]], len(known)
    orbits = np.append(known, epochs) - known[0]
    late = (np.array([measured[n] for n in known]) - origin - period * orbits[:count]) / duration
    least = np.minimum.outer(abs(orbits), abs(orbits)) * (np.outer(orbits, orbits) > 0)
    wander = least**2 * (3 * np.maximum.outer(abs(orbits), abs(orbits)) - least) / 6
    # The catalog's period counts only where the times say nothing of it.
    slope = max(planet.period.error or 0, 1e-3 * period if count > 1 else 1e-4 * period)
    line = 100 + np.outer(orbits, orbits) * (slope / duration) ** 2
    fits = []
    for walk in _WALKS:
        covariance = line + wander * (walk * period / duration) ** 2
        values, vectors = np.linalg.eigh(covariance[:count, :count])
        variances, data = values.clip(0) + _SCATTERS[:, None] ** 2, late @ vectors
        likelihoods = -0.5 * (data**2 / variances + np.log(variances)).sum(axis=1)
        variance, cross = variances[np.argmax(likelihoods)], covariance[count:, :count] @ vectors
        left = covariance.diagonal()[count:] - cross**2 @ (1 / variance)
        fits.append((likelihoods.max(), cross @ (data / variance), max(np.median(left), 0) ** 0.5))
    enough = max(fit[0] for fit in fits) - _WALK_EVIDENCE
    _, mean, error = next(fit for fit in fits if fit[0] >= enough)
    return origin + period * orbits[count:] + duration * mean, float(duration * error)


def visit_shift(planet: Planet, dips: Dips | None, times: Floats, error: float) -> float | None:
    """What to add to a visit's predicted `times`, or None if its transits cannot be placed."""
    fallback = 0.0 if error < _MOST_ERROR * planet.duration else None
    if dips is None:
        return fallback
    step = planet.duration / BINS_PER_DURATION
    steps = math.ceil(min(planet.duration + 4 * error, planet.period.value / 2) / step)
    shifts = step * np.arange(-steps, steps + 1)
    depth, information = dips.at(times + shifts[:, None])
    snr = (depth * information).sum(axis=1) / np.sqrt(information.sum(axis=1) + 1e-30)
    shift = float(shifts[np.argmax(snr)])
    evidence, stacked = dips.evidence(times + shift)
    if not (
        dips.detects(times + shift, -math.log(len(shifts))) and could_be_depth(planet, stacked)
    ):
        return fallback
    gain = evidence - dips.evidence(times)[0]
    is_needed = fallback is None or (gain > DECISIVE and abs(shift) > _MOST_ERROR * planet.duration)
    return shift if is_needed else 0.0

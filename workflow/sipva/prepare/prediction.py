"""Predict transit times from those that are known."""

import math
from collections.abc import Mapping

import numpy as np
from scipy.interpolate import PchipInterpolator

from sipva.arrays import Floats
from sipva.records.planet import Planet

_MOST_TIMES = 40  # of the nearest, and as many of the rest, that a prediction is made from
_WALKS = 0.0, *np.geomspace(1e-8, 1e-2, 13)  # the period's change in an orbit, over the period
_SCATTERS = np.geomspace(0.01, 1, 9)  # of a measured time, in durations
_WALK_EVIDENCE = 2.0  # in ln L, for a larger walk to be preferred


def epochs_around(planet: Planet, span: tuple[float, float]) -> range:
    first, last = ((time - planet.t0) / planet.period.value for time in span)
    margin = 2 + int(0.005 * (last - first))
    return range(math.floor(first) - margin, math.ceil(last) + margin + 1)


def _continued(back: Floats, late: Floats, ahead: Floats) -> Floats:
    """The change of O-C over `ahead` orbits, at its slope over as many orbits `back`."""
    count = np.searchsorted(back, ahead, side="right").clip(min(4, len(back)))
    x, y, xx, xy = (np.cumsum(v)[count - 1] for v in (back, late, back**2, back * late))
    return np.asarray(-ahead * (count * xy - x * y) / (count * xx - x**2))


def predict_times(planet: Planet, known: Mapping[int, float], epochs: range) -> Floats:
    """Times at `epochs`: O-C interpolated between known ones, and continued straight beyond."""
    wanted = np.array(epochs, dtype=np.float64)
    linear = planet.t0 + planet.period.value * wanted
    if not known:
        return linear
    have = np.array(sorted(known), dtype=np.float64)
    late = np.array([known[n] for n in sorted(known)]) - planet.t0 - planet.period.value * have
    if len(have) == 1:
        return linear + late[0]
    inside = np.clip(wanted, have[0], have[-1])
    beyond = _continued(have - have[0], late, inside - np.minimum(wanted, inside))
    beyond += _continued(have[-1] - have[::-1], late[::-1], np.maximum(wanted, inside) - inside)
    return linear + PchipInterpolator(have, late)(inside) + beyond


def lateness(planet: Planet, found: Mapping[int, float]) -> Floats:
    return np.array([time - planet.t0 - planet.period.value * n for n, time in found.items()])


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

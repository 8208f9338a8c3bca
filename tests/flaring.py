"""Simulated flares, of another shape than the one that the fit uses."""

from dataclasses import replace

import numpy as np


def flare_profile(x):
    """Davenport et al. (2014), in full widths at half maximum from the peak."""
    rise = np.polyval([-1.125, -2.246, -0.175, 1.941, 1], np.clip(x, -1, 0))
    after = np.maximum(x, 0)
    decay = 0.689 * np.exp(-1.6 * after) + 0.303 * np.exp(-0.2783 * after)
    return np.where(x < -1, 0, np.where(x < 0, np.maximum(rise, 0), decay))


def random_flares(rng, parts, per_day, least):
    """Rows of peak time, height and width. Heights follow a power law from `least`."""
    peaks = np.concatenate([rng.choice(p.time, int(per_day * np.ptp(p.time))) for p in parts])
    heights = least * np.minimum(1 + rng.pareto(1.0, len(peaks)), 100)
    return np.column_stack([peaks, heights, rng.uniform(4, 25, len(peaks)) / 1440])


def with_flares(parts, flares, spots=0.0):
    """With the flares averaged over each exposure, on a star whose spots vary it by `spots`."""
    changed = []
    for part in parts:
        flux = part.flux * (1 + spots * (np.sin(1.3 * part.time) + np.sin(2.6 * part.time) / 2))
        within = part.exposure * np.linspace(-0.47, 0.47, 15)[:, None]
        for peak, height, width in flares:
            near = slice(*np.searchsorted(part.time, [peak - 0.1, peak + 30 * width]))
            flux[near] += height * flare_profile((part.time[near] + within - peak) / width).mean(0)
        changed.append(replace(part, flux=flux))
    return changed

"""Use a fit's residuals to remove flares and spikes, mark jumps, and learn the noise of nights."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sipva.arrays import Floats, robust_sigma
from sipva.noise.fitting import fit_night_noise, innovations, spikes_and_jumps
from sipva.noise.flares import find_flares
from sipva.noise.kalman import factor, whiten
from sipva.records.light_curve import LightCurve
from sipva.records.planet import Planet
from sipva.transits.template import Template
from sipva.transits.windows import Windows, night_groups, weigh_nights

_MOST_NIGHT_POINTS = 12_000


def _with_flux(windows: Windows, flux: Floats) -> Windows:
    return replace(windows, points=replace(windows.points, flux=flux))


def learn_night_noise(windows: Windows, parts: Sequence[LightCurve], model: Floats) -> Windows:
    """`model` is the fitted flux less one, at every point."""
    for group in night_groups(windows, parts):
        residual = windows.points.flux - model
        windows = weigh_nights(windows, residual, group)[0]
        nights = _with_flux(windows, residual).select(group)
        runs = nights.points.select(~nights.flares.inside).thinned(_MOST_NIGHT_POINTS)
        step = float(np.median(np.diff(runs.time)[~runs.starts_segment[1:]]))
        noise = fit_night_noise(runs, step)
        noises = [noise if night else n for night, n in zip(group, windows.noises, strict=True)]
        windows = replace(windows, noises=noises)
    return windows


def without_flares(windows: Windows, model: Floats, dips: Floats, sigma: float) -> Windows:
    """With flares subtracted and their points' errors widened. Any found before are judged anew."""
    points = windows.points
    flux, spread = points.flux + windows.flares.flux, points.spread / windows.flares.widening
    residual = replace(points, flux=flux - model, spread=spread)
    flares = find_flares(residual, windows.noises, sigma, windows.owner, dips)
    points = replace(points, flux=flux - flares.flux, spread=spread * flares.widening)
    return replace(windows, points=points, flares=flares)


def screen_windows(
    windows: Windows, planet: Planet, duration: float, predicted: Floats, sigma: float
) -> Windows:
    """Before any fit: without the flares and the glitched windows that a rough template shows."""
    template = Template(planet, windows)
    centres = template.best_centres(duration, predicted)
    dips = template.dips(duration, centres)
    windows = without_flares(windows, -dips, dips, sigma)
    return windows.select(~Template(planet, windows).match(duration, centres).is_glitch)


def without_spikes(windows: Windows, model: Floats, dips: Floats, sigma: float) -> Windows:
    """Without lone wild points, and with a new baseline after any jump outside a transit."""
    points, inside = _with_flux(windows, windows.points.flux - model).points, dips > 0
    forward, backward = innovations(points, windows.noises, windows.owner)
    # Where the model itself is imperfect, its misfit is not to be clipped.
    scale = np.ones(len(dips))
    for where in (inside, ~inside):
        if where.any():
            scale[where] = max(1.0, robust_sigma(forward[where]))
    spikes, jumps = spikes_and_jumps(forward / scale, backward / scale, sigma)
    spikes &= (windows.mean(spikes) < 0.2)[windows.owner]
    starts_segment = points.starts_segment | (jumps & ~inside & ~np.append(False, inside[:-1]))
    return replace(
        windows, points=replace(windows.points, starts_segment=starts_segment)
    ).with_points(~spikes)


def at_steady_brightness(windows: Windows, model: Floats, dips: Floats) -> Windows:
    """With each dip as deep as it would be if the star's light did not vary beneath it."""
    points, residual = windows.points, windows.points.flux - model
    kalman = factor(
        points.time, points.spread, points.starts_segment, windows.noises, windows.owner
    )
    brightening = residual - whiten(kalman, residual) / kalman.weight
    return _with_flux(windows, points.flux + dips * brightening / (1 - dips))

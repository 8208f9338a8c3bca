"""Notice data that brighten at the transits, as magnitudes do when they are read as flux."""

from collections.abc import Sequence
from functools import cache
from itertools import chain, compress

import numpy as np

from sipva.arrays import Floats, distance_to_nearest
from sipva.errors import InputError
from sipva.records.light_curve import LightCurve
from sipva.records.system import System
from sipva.records.transit import Transit
from sipva.spans import listed

_REACH, _BINS = 2.5, 60  # durations either side of a transit, and the bins across them
_X = (np.arange(_BINS) + 0.5) / _BINS * 2 * _REACH - _REACH
_LEAST_FREEDOM = 6
# By which an inverted transit must beat every rival, in chi-squared scaled to its own misfit.
_LEAST_MARGIN = 36.0


def _transits(shifts: Floats, durations: Sequence[float]) -> Floats:
    """Upside-down transits, from box-shaped to V-shaped, of shape (templates, bins)."""
    distances = [abs(_X - shifts[:, None]) / (duration / 2) for duration in durations]
    return np.vstack(
        [
            np.clip((1 - x) / ingress, 0, 1) * (1 - 0.2 * x**2)
            for x in distances
            for ingress in (0.2, 0.45, 0.9)
        ]
    )


@cache
def _templates() -> tuple[Floats, Floats]:
    """Inverted transits, and their rivals: a true transit anywhere, a pulsation, or a flare."""
    # A search for dips settles beside a bump, so the predicted times may be a duration out.
    bumps = _transits(np.linspace(-1.25, 1.25, 61), (0.7, 0.85, 1, 1.15, 1.35, 1.6))
    dips = -_transits(np.linspace(-3, 3, 73), (0.3, 0.5, 0.7, 0.85, 1, 1.2, 1.5, 2, 3, 4))
    phases = np.linspace(0, 2 * np.pi, 24, endpoint=False)[:, None]
    waves = [np.cos(2 * np.pi * _X / period + phases) for period in np.geomspace(0.5, 6, 40)]
    since = _X - np.linspace(-2, 2, 97)[:, None]
    flares = [
        np.exp(-abs(since) / np.where(since < 0, rise, decay))
        for rise in (0.02, 0.06, 0.12, 0.2)
        for decay in (0.1, 0.17, 0.3, 0.45, 0.7, 1.2)
    ]
    return bumps, np.vstack([dips, *waves, *flares])


def _binned(time: Floats, flux: Floats, centres: Floats, duration: float) -> tuple[Floats, Floats]:
    """The counts and mean fluxes around each observed centre, of shape (transits, bins)."""
    nearest = np.searchsorted((centres[1:] + centres[:-1]) / 2, time)
    column = np.floor(((time - centres[nearest]) / duration + _REACH) / (2 * _REACH) * _BINS)
    near = (column >= 0) & (column < _BINS)
    cell, size = nearest[near] * _BINS + column[near].astype(int), len(centres) * _BINS
    count = np.bincount(cell, minlength=size).reshape(-1, _BINS)
    total = np.bincount(cell, flux[near] - 1, size).reshape(-1, _BINS)
    seen = np.count_nonzero(count, axis=1) > 4
    return 1.0 * count[seen], total[seen] / np.maximum(count[seen], 1)


def _explained(normal: Floats, pull: Floats) -> float:
    """The fall in chi-squared that these normal equations allow."""
    return float(pull @ np.linalg.lstsq(normal, pull, rcond=1e-9)[0])


def _brightens(count: Floats, flux: Floats) -> bool:
    """Whether one inverted transit, on a parabola for each row, plainly explains the rows best."""
    if not len(count):
        return False
    root = np.sqrt(count)
    parabolas = root[:, :, None] * np.linalg.qr(root[:, :, None] * np.vander(_X, 3))[0]
    level = np.einsum("tbk,tb->tk", parabolas, flux)
    pulls = count * flux - np.einsum("tbk,tk->tb", parabolas, level)
    # The normal equations of the folded profile, with the parabolas eliminated.
    pull, columns = pulls.sum(axis=0), parabolas.transpose(1, 0, 2).reshape(_BINS, -1)
    normal = np.diag(count.sum(axis=0)) - columns @ columns.T

    def gains(shapes: Floats) -> Floats:
        information = np.sum(shapes @ normal * shapes, axis=1) + 1e-6 * count.sum()
        return np.asarray(np.maximum(shapes @ pull, 0) ** 2 / information)

    bumps, rivals = _templates()
    gain = gains(bumps)
    best, freedom = bumps[np.argmax(gain)], np.count_nonzero(count.sum(axis=0)) - 8
    # The misfit stands for the noise, red or white, so the template is first adjusted to fit.
    slope = np.gradient(best)
    adjusted = np.array([best, slope, _X * slope, _X * best, _X**2 * best])
    misfit = _explained(normal, pull) - _explained(adjusted @ normal @ adjusted.T, adjusted @ pull)
    margin = gain.max() - gains(rivals).max()
    # A star's own variation can mimic one transit far more easily than several.
    needed = _LEAST_MARGIN * (1 + 1 / len(count) ** 2)
    if freedom < _LEAST_FREEDOM or not margin * freedom > needed * abs(misfit):
        return False
    # Most transits must show it, on both sides: one flare, or half a true transit, is no evidence.
    information = count @ best**2 - np.sum(np.einsum("tbk,b->tk", parabolas, best) ** 2, axis=1)
    shows = pulls @ best > 0.3 * information * (pull @ best) / information.sum()
    inside, observed = np.flatnonzero(best), np.flatnonzero(count.sum(axis=0))
    has_edges = observed[0] < inside[0] and inside[-1] < observed[-1]
    return bool(has_edges and information @ shows > 0.6 * information.sum())


def _question(name: str, bright: Sequence[LightCurve], everywhere: bool) -> str:
    labels = (f"{p.source} ({p.instrument.name})".removesuffix(" ()") for p in bright)
    lead = f"The data in {listed(list(dict.fromkeys(labels)))} brighten at the transits of {name}"
    unit = bright[0].flux_unit
    wanted = "flux" if unit == "mag" else "mag"
    how = (
        f"give --flux-unit {wanted} (light_curve.flux_unit in the workflow, and in Python "
        f'config={{"light_curve": {{"flux_unit": "{wanted}"}}}})'
    )
    if not everywhere:
        how = f"head their column `{wanted}`; or, if every file is alike, {how}"
    if unit == "auto":
        return f"{lead}. Are they magnitudes? If so, {how}."
    meaning = "fluxes" if unit == "mag" else "magnitudes"
    return f"{lead}, though their unit was given as {unit}. Are they {meaning}? If so, {how}."


def require_dimming(
    parts: Sequence[LightCurve], system: System, transits: Sequence[Transit]
) -> None:
    """Raises InputError if a table, or an instrument's tables together, show inverted transits."""
    planet, tables = system.target, [part for part in parts if part.flux_unit]
    own = [transit for transit in transits if transit.planet == planet.name]
    if not (own and tables):
        return
    epochs, placed = np.array([(transit.epoch, transit.time) for transit in own]).T
    t0 = planet.t0 + (0 if planet.t0_zero is None else planet.t0_zero - parts[0].zero)
    linear = t0 + planet.period.value * epochs
    siblings = [
        (np.sort([t.time for t in transits if t.planet == sibling.name]), 0.75 * sibling.duration)
        for sibling in system.siblings
    ]

    def inverted(group: Sequence[LightCurve]) -> bool:
        time, flux = (np.concatenate([getattr(p, n) for p in group]) for n in ("time", "flux"))
        clear = np.ones(len(time), dtype=bool)
        for centres, reach in siblings:
            clear &= distance_to_nearest(time, centres) > reach
        return any(
            _brightens(*_binned(time[clear], flux[clear], centres, planet.duration))
            for centres in (placed, linear)
        )

    bright: list[LightCurve] = []
    for name in dict.fromkeys(part.instrument.name for part in tables):
        alike = [part for part in tables if part.instrument.name == name]
        files = [
            [p for p in alike if p.source == s] for s in dict.fromkeys(p.source for p in alike)
        ]
        shown = [inverted(file) for file in files]
        # Files that are too noisy to tell alone may still tell together.
        unsure = [file for file, shows in zip(files, shown, strict=True) if not shows]
        if len(unsure) > 1 and inverted(list(chain(*unsure))):
            bright += alike
        else:
            bright += chain(*compress(files, shown))
    if bright:
        raise InputError(_question(planet.name, bright, len(bright) == len(parts)))

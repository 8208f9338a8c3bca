"""Model a star's noise from its out-of-transit data, once for all its planets."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from sipva.arrays import Bools, Floats, distance_to_nearest, robust_sigma
from sipva.io.cadences import GAP_DAYS, is_continuous
from sipva.records.light_curve import LightCurve
from sipva.records.noise import Noise, NoiseModel, Stretch
from sipva.records.planet import Planet
from sipva.records.system import System
from sipva.records.transit import Transit
from sipva.robust.centres import predict_centres
from sipva.robust.cleaning import screen_windows
from sipva.robust.flares import find_flares
from sipva.robust.kernels import load_robust_kernels
from sipva.robust.noise_fit import (
    Runs,
    adapt_noise,
    fit_stellar_noise,
    spikes_and_jumps,
    surprises,
)
from sipva.robust.settings import RobustSettings
from sipva.robust.template import LEAST_MEDIAN_SNR, Template
from sipva.robust.windows import cut_windows, in_transit, relative_errors

_FEWEST_QUIET = 100
_RUN_DAYS, _RUN_POINTS = 6.0, 2000
_STRETCH_DAYS = 40.0
# The terms' shapes are fitted to this many points, and their sizes to this many in each stretch.
_SHAPE_POINTS, _SIZE_POINTS = 14_000, 8_000
_ECLIPSING_PERIOD = 10.0  # days; a planet further out has no eclipse to speak of
_LENGTHENINGS = 1.0, 1.4, 1.9, 2.6, 3.6
_LEAST_GAIN = 25.0  # in χ², for a duration to be lengthened
_TRANSITS_TO_TRY = 60
_MOST_FLARE_ROUNDS = 3


def centres_by_planet(transits: Sequence[Transit], planets: Sequence[Planet]) -> dict[str, Floats]:
    return {p.name: np.sort([t.time for t in transits if t.planet == p.name]) for p in planets}


def _quiet(
    part: LightCurve, system: System, times: Mapping[str, Floats], durations: Mapping[str, float]
) -> Bools:
    """Clear of transits, and of eclipses too, by as much as leaves enough data."""
    eclipses = {
        planet.name: times[planet.name] + planet.period.value / 2
        for planet in system.planets
        if planet.period.value < _ECLIPSING_PERIOD and (planet.depth or 1) > 1e-3
    }
    quiet = ~in_transit(part, times, durations, 0.8) & ~in_transit(part, eclipses, durations, 0.5)
    return quiet if quiet.mean() > 0.3 else ~in_transit(part, times, durations, 0.6)


def _quiet_stretches(part: LightCurve, quiet: Bools) -> list[Runs]:
    """The quiet points, in stretches of weeks that are made of runs of days."""
    piece = np.cumsum(np.diff(part.time, prepend=part.time[0]) > GAP_DAYS)[quiet]
    time, flux, spread = part.time[quiet], part.flux[quiet], relative_errors(part)[quiet]
    length = min(_RUN_DAYS, _RUN_POINTS * float(np.median(np.diff(part.time))))
    run = (time - time[np.searchsorted(piece, piece)]) // length
    fresh = (np.diff(run, prepend=-1) != 0) | (np.diff(piece, prepend=-1) != 0)
    number = np.cumsum(fresh) - 1
    level = np.bincount(number, flux) / np.bincount(number)
    runs = Runs(time, flux / level[number] - 1, spread, fresh)

    # A stretch ends at the first gap after its length, since a gap may be a change of detector.
    starts = [0]
    for i in np.flatnonzero(fresh).tolist():
        days, gap = time[i] - time[starts[-1]], piece[i] != piece[i - 1]
        enough = min(i - starts[-1], len(time) - i) >= _FEWEST_QUIET
        if enough and days > _STRETCH_DAYS * (0.6 if gap else 1.5):
            starts.append(i)
    return [runs.select(slice(a, b)) for a, b in zip(starts, [*starts[1:], None], strict=True)]


def _joined(many: Sequence[Runs]) -> Runs:
    names = ("time", "flux", "spread", "fresh")
    return Runs(*(np.concatenate([getattr(runs, name) for runs in many]) for name in names))


def _without_flares(runs: Runs, noise: Noise, sigma: float) -> Runs:
    flares = find_flares(runs, [noise], sigma)
    return replace(runs, flux=runs.flux - flares.flux).select(~flares.inside)


def _cleaned(runs: Runs, noise: Noise, sigma: float) -> Runs:
    """Without flares or spikes, and with a new run after each jump."""
    runs = _without_flares(runs, noise, sigma)
    forward, backward = surprises(runs, [noise], None)
    spikes, jumps = spikes_and_jumps(forward, backward, sigma * max(robust_sigma(forward), 0.3))
    return replace(runs, fresh=runs.fresh | jumps).select(~spikes)


def _shared_noise(runs: Runs, sigma: float) -> Noise:
    step = float(np.median(np.diff(runs.time)[~runs.fresh[1:]]))
    # Before there is a model, a spike is a point far from the line between its neighbours.
    bend = np.diff(runs.flux, 2, prepend=runs.flux[0], append=runs.flux[-1])
    rough = runs.select(abs(bend) <= 2 * sigma * robust_sigma(bend))
    noise = fit_stellar_noise(rough.thinned(_SHAPE_POINTS // 4), step)
    # Flares pass for red noise, which hides the smaller ones until the larger are gone.
    kept = len(runs.time)
    for _ in range(_MOST_FLARE_ROUNDS):
        calm = _without_flares(runs, noise, sigma)
        if len(calm.time) > 0.99 * kept:
            break
        noise, kept = fit_stellar_noise(calm.thinned(_SHAPE_POINTS // 2), step), len(calm.time)
    return fit_stellar_noise(_cleaned(runs, noise, sigma), step, noise)


def _fit_stretches(
    parts: Sequence[LightCurve],
    system: System,
    times: Mapping[str, Floats],
    durations: Mapping[str, float],
    sigma: float,
) -> list[Stretch]:
    kinds: dict[tuple[str, int], list[tuple[int, Runs]]] = {}
    for index, part in enumerate(parts):
        if is_continuous(part.time):
            quiet = _quiet(part, system, times, durations)
            if quiet.sum() >= _FEWEST_QUIET:
                kind = part.instrument.name, round(100 * np.log(part.exposure + 1e-9))
                kinds.setdefault(kind, []).extend((index, r) for r in _quiet_stretches(part, quiet))
    stretches = []
    for members in kinds.values():
        # Stretches differ in white noise, which would otherwise pass for heavy tails.
        typical = np.median([runs.white for _, runs in members])
        levelled = [replace(runs, spread=runs.spread * runs.white / typical) for _, runs in members]
        shared = _shared_noise(_joined(levelled).thinned(_SHAPE_POINTS), sigma)
        for index, runs in members:
            noise = shared.scaled(runs.white / typical, 1.0)
            noise = adapt_noise(_cleaned(runs.thinned(_SIZE_POINTS), noise, sigma), noise)
            start, stop = runs.time[[0, -1]].tolist()
            stretches.append(Stretch(part=index, start=start, stop=stop, noise=noise))
    return stretches


def _shown_duration(
    parts: Sequence[LightCurve],
    planet: Planet,
    transits: Sequence[Transit],
    others: Mapping[str, Floats],
    model: NoiseModel,
    settings: RobustSettings,
) -> float:
    """The planet's duration as it stands, unless a longer one fits clearly better."""
    duration = model.durations[planet.name]
    own = [transit for transit in transits if transit.planet == planet.name]
    observed = np.sort(np.concatenate([part.time[::10] for part in parts]))
    near = distance_to_nearest(np.array([t.time for t in own]), observed) < 0.2
    seen = [transit for transit, is_near in zip(own, near, strict=True) if is_near]
    windows, _ = cut_windows(
        parts,
        seen[:: len(seen) // _TRANSITS_TO_TRY + 1],
        others,
        durations=model.durations,
        period=planet.period.value,
        stretches=model.stretches,
        settings=replace(settings, cadence="prefer_short"),
    )
    if windows is None:
        return duration
    predicted = predict_centres(own, windows.epoch)
    windows = screen_windows(windows, planet, duration, predicted, settings.clip_sigma)
    template = Template(planet, windows)
    centres = template.best_centres(duration, predict_centres(own, windows.epoch))
    matches = template.by_duration(duration * np.array(_LENGTHENINGS), centres)
    merits = {days: max(match.snr, 0) ** 2 for days, match in matches.items()}
    best = max(merits, key=lambda days: merits[days])
    is_typical = matches[best].median_snr > LEAST_MEDIAN_SNR
    return best if is_typical and merits[best] > merits[duration] + _LEAST_GAIN else duration


def model_noise(
    parts: Sequence[LightCurve],
    system: System,
    transits: Sequence[Transit],
    settings: RobustSettings,
) -> NoiseModel:
    """The noise of a star's undivided light curves, given the transits of all its planets.

    Data of one instrument and exposure share the time scales of their noise, while each stretch
    of some weeks has its own amplitudes. It does not matter which planet is the target.
    """
    load_robust_kernels()
    times = centres_by_planet(transits, system.planets)
    given = {planet.name: planet.duration for planet in system.planets}

    def fitted(durations: dict[str, float]) -> NoiseModel:
        stretches = _fit_stretches(parts, system, times, durations, settings.clip_sigma)
        return NoiseModel(stretches=stretches, durations=durations)

    model, shown = fitted(given), {}
    for planet in system.planets:
        others = {name: centres for name, centres in times.items() if name != planet.name}
        shown[planet.name] = _shown_duration(parts, planet, transits, others, model, settings)
    return model if shown == given else fitted(shown)

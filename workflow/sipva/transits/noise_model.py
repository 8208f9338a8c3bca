"""A star's noise model, with each planet masked for as long as its transits really last."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from sipva.arrays import Floats, distance_to_nearest
from sipva.noise.stretches import centres_by_planet, fit_stretches
from sipva.records.light_curve import LightCurve
from sipva.records.noise import NoiseModel
from sipva.records.planet import Planet
from sipva.records.system import System
from sipva.records.transit import Transit
from sipva.settings import RobustSettings
from sipva.transits.cleaning import screen_windows
from sipva.transits.kernels import load_robust_kernels
from sipva.transits.predicted_centres import predict_centres
from sipva.transits.template import LEAST_MEDIAN_SNR, Template
from sipva.transits.windows import cut_windows

_LENGTHENINGS = 1.0, 1.4, 1.9, 2.6, 3.6
_LEAST_GAIN = 25.0  # in χ², for a duration to be lengthened
_TRANSITS_TO_TRY = 60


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
    predicted = predict_centres(own, windows.epoch)[0]
    windows = screen_windows(windows, planet, duration, predicted, settings.clip_sigma)
    template = Template(planet, windows)
    centres = template.best_centres(duration, predict_centres(own, windows.epoch)[0])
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
        stretches = fit_stretches(parts, system, times, durations, settings.clip_sigma)
        return NoiseModel(stretches=stretches, durations=durations)

    model, shown = fitted(given), {}
    for planet in system.planets:
        others = {name: centres for name, centres in times.items() if name != planet.name}
        shown[planet.name] = _shown_duration(parts, planet, transits, others, model, settings)
    return model if shown == given else fitted(shown)

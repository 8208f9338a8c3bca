"""Place the transits of a visit in which none was measured, if that can be done."""

import math
from collections.abc import Mapping

import numpy as np

from sipva.arrays import Floats
from sipva.prepare.dips import BINS_PER_DURATION, Dips, could_be_depth
from sipva.prepare.ephemeris import DECISIVE, Ephemeris
from sipva.prepare.prediction import epochs_around, forecast_times, predict_times
from sipva.records.planet import Planet
from sipva.records.transit import UNPLACED, Transit

_MOST_ERROR = 0.2  # durations, of a prediction that is used without the transits being seen
_LEAST_VISIT_SNR = 5.0  # of a visit's transits together, for the dips found in it to be trusted


def _shift(planet: Planet, dips: Dips | None, times: Floats, error: float) -> float | None:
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


def place_transits(
    ephemeris: Ephemeris,
    dips: Dips | None,
    measured: Mapping[int, Transit],
    visits: Floats,
    span: tuple[float, float],
) -> list[Transit]:
    """Every transit within `span`, with each visit that has no sure time placed as a whole."""
    planet = ephemeris.planet
    known, epochs = (
        {n: transit.time for n, transit in measured.items()},
        epochs_around(planet, span),
    )
    times, numbers = predict_times(planet, known, epochs), np.array(epochs)
    sources = np.full(len(times), "interpolated" if known else "linear", dtype=object)
    unsure = []
    for start, stop in visits.tolist():
        inside = (times > start - planet.duration) & (times < stop + planet.duration)
        own = [measured[n] for n in numbers[inside].tolist() if n in measured]
        # Across a gap the search looks far and wide, so it may have taken a stray dip.
        is_sure = any(transit.source != "fitted" for transit in own) or (
            own and dips and dips.evidence(times[inside])[0] > _LEAST_VISIT_SNR**2 / 2
        )
        if inside.any() and not is_sure:
            unsure.append(inside)
    doubted = {n for inside in unsure for n in numbers[inside].tolist()}
    sure = {n: time for n, time in known.items() if n not in doubted}
    if known and not sure:
        sure, unsure = known, [visit for visit in unsure if not known.keys() & set(numbers[visit])]
    for inside in unsure:
        error = ephemeris.error(times[inside]) if dips else 0.0
        if sure:
            times[inside], error = forecast_times(planet, sure, numbers[inside])
        is_detected = sure or ephemeris.rivals is not None
        shift = _shift(planet, dips if is_detected else None, times[inside], error)
        if shift is None:
            sources[inside] = UNPLACED
        elif shift:
            times[inside], sources[inside] = times[inside] + shift, "stacked"
    return [
        measured[n] if n in sure else Transit(planet.name, n, time, source)
        for n, time, source in zip(epochs, times.tolist(), sources, strict=True)
        if span[0] - planet.duration < time < span[1] + planet.duration
    ]

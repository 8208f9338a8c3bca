"""Leave out flux that was not measured point by point: interpolated, smoothed or filled in.

A star's own variability also correlates neighbouring points, but photon noise lies beneath it.
Each test here looks for a way in which that white noise is missing.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import binary_closing, binary_dilation

from sipva.arrays import Bools, Floats, robust_sigma
from sipva.errors import InputError
from sipva.photometry.cadences import FEWEST_POINTS, stretch_edges
from sipva.records.light_curve import LightCurve
from sipva.spans import dates, listed, runs_of

_BLOCK, _LEAST_BLOCK = 512, 100  # points that are judged together
_SEGMENT = 48  # points in each spectrum
_WIDEST_FILTER = 64  # points
_SLOW_FOR_ECHO, _SLOW_FOR_SPECTRUM = 0.003, 0.01  # days between points
# No telescope's noise is lost in rounding as fine as the first, and none is as low as the second.
_FINE_ROUNDING, _NO_NOISE = 2e-5, 2e-7


def _has_few_digits(flux: Floats) -> bool:
    """Whether the last digit hides the noise, so that values repeat and fall in line by chance."""
    steps = abs(np.diff(flux))
    changes = steps[steps > 0]
    return not len(changes) or _FINE_ROUNDING < changes.min() > np.percentile(changes, 25) / 1.5


def _on_straight_lines(time: Floats, flux: Floats) -> Bools:
    """Runs of points in line with their neighbours, too long to be so by chance."""
    share = (time[1:-1] - time[:-2]) / (time[2:] - time[:-2])
    by_time = flux[1:-1] - flux[:-2] - share * (flux[2:] - flux[:-2])
    bend = np.minimum(abs(by_time), abs(np.diff(flux, 2)) / 2)
    runs = runs_of(bend <= 0.02 * np.percentile(bend, 95))
    lengths = runs[:, 1] - runs[:, 0]
    # How often points are in line by chance shows in how many runs go on to a second point.
    goes_on = np.sum(lengths > 1) / (len(lengths) + 10)
    chance = np.clip(2 * goes_on, 0.05, (1 + goes_on) / 2)
    straight = np.zeros(len(flux), dtype=bool)
    for start, stop in runs[lengths * np.log(chance) < np.log(1e-5 / len(flux))]:
        straight[start : stop + 2] = True
    return np.asarray(straight | binary_closing(straight, np.ones(FEWEST_POINTS)))


def _repeats_values(flux: Floats) -> bool:
    """As nearest-neighbour resampling and median filters do, and not for want of digits."""
    steps = abs(np.diff(flux))
    changes = steps[steps > 0]
    return bool(0 < len(changes) < 0.75 * len(steps) and np.median(changes) > 4.5 * changes.min())


def _lacks_high_frequencies(flux: Floats) -> bool:
    """Whether the spectrum has no flat floor of noise at its highest frequencies."""
    segments = sliding_window_view(np.diff(flux), _SEGMENT)[:: _SEGMENT // 3]
    power = abs(np.fft.rfft(segments * np.blackman(_SEGMENT))[:, 1:]) ** 2
    frequency = np.fft.rfftfreq(_SEGMENT)[1:]
    power /= np.sin(np.pi * frequency) ** 2
    # Between a pulsating star's peaks the spectrum comes down to the noise, but never below it.
    spectrum, last = np.median(power, axis=0), np.median(power[:, frequency > 0.43])
    slow, middle = spectrum[frequency < 0.15].min(), spectrum[frequency < 0.34].min()
    return bool(last < 0.2 * middle or middle < 0.15 * last < 0.03 * slow)


def _has_echo(flux: Floats) -> bool:
    """A point that enters a running filter leaves it a fixed number of points later."""
    change = np.diff(flux, 3)
    # Ingress and egress would echo each other too.
    limit = 2 * robust_sigma(change)
    change = np.clip(change, -limit, limit)
    lagged = np.correlate(change, change, "full")[len(change) - 1 :]
    size = abs(lagged) / (lagged[0] + 1e-300)
    echo = size[3 : _WIDEST_FILTER + 1]
    # Transits come again at twice the lag, and pulsations correlate the points at many lags.
    twice = 2 * (3 + int(np.argmax(echo)))
    recurs = size[twice - 1 : twice + 2].max(initial=0) > 0.6 * echo.max()
    is_lone = not recurs and np.ptp(np.flatnonzero(echo >= 0.7 * echo.max())) <= 3
    return bool(is_lone and echo.max() > max(0.36, 6 / len(flux) ** 0.5))


def _noise(flux: Floats, lag: int) -> float:
    """The white noise that would give the second differences of points `lag` apart."""
    return robust_sigma(flux[2 * lag :] - 2 * flux[lag:-lag] + flux[: -2 * lag]) / 6**0.5


def _is_dependent(flux: Floats, error: float, spacing: float) -> bool:
    if _repeats_values(flux):
        return True
    steps = abs(np.diff(flux))
    last_digit = steps[steps > 0].min(initial=1.0)
    finest = robust_sigma(np.diff(flux, 4)) / 70**0.5
    broad = max(_noise(flux, lag) for lag in (4, 16, 48))
    # Scatter that reaches the stated errors, or does not grow with the lag, is the noise itself.
    if 0 < 0.7 * error < finest or broad < 1.3 * _noise(flux, 1):
        return False
    if finest < max(last_digit, _NO_NOISE):
        return bool(last_digit < _FINE_ROUNDING and broad > max(2 * last_digit, 5 * finest, 1e-6))
    # At a slow cadence, transits and pulsations can mimic a filter. Scatter that is less than
    # believable errors rules them out.
    is_too_quiet = error / 100 < finest < error
    if (is_too_quiet or spacing < _SLOW_FOR_SPECTRUM) and _lacks_high_frequencies(flux):
        return True
    return (is_too_quiet or spacing < _SLOW_FOR_ECHO) and _has_echo(flux)


def dependent_points(part: LightCurve) -> Bools:
    """The points that are no independent measurements."""
    # A mission's own file holds what was measured, and a model without noise has none to test.
    is_noiseless = part.flux.max() <= np.median(part.flux)
    if not part.flux_unit or len(part.time) < 3 or is_noiseless or _has_few_digits(part.flux):
        return np.zeros(len(part.time), dtype=bool)
    dependent = _on_straight_lines(part.time, part.flux)
    error, spacing = float(np.median(part.error)), float(np.median(np.diff(part.time)))
    # Cut-outs joined end to end would be mostly transits, so each stretch is judged alone.
    for start, stop in pairwise(stretch_edges(part.time)):
        rest = start + np.flatnonzero(~dependent[start:stop])
        if len(rest) >= _LEAST_BLOCK:
            blocks = np.array_split(part.flux[rest], max(len(rest) // _BLOCK, 1))
            found = np.array([_is_dependent(block, error, spacing) for block in blocks])
            # The fault may start or end within the next block.
            dependent[rest] = np.repeat(binary_dilation(found), [len(block) for block in blocks])
    return dependent


def without_interpolated(parts: Sequence[LightCurve], notes: list[str]) -> list[LightCurve]:
    """The measured points, with a warning about the others. Raises InputError if none is left."""
    kept, spans, sources, count = [], [], {}, 0
    for part in parts:
        dependent = dependent_points(part)
        if not dependent.any():
            kept.append(part)
            continue
        if (~dependent).sum() >= max(FEWEST_POINTS, 0.2 * len(dependent)):
            kept.append(part.select(~dependent))
        else:
            dependent[:] = True
        spans += [(part.time[a], part.time[b - 1]) for a, b in runs_of(dependent)]
        sources[part.source], count = True, count + int(dependent.sum())
    if count:
        finding = (
            f"{count} points of {listed(list(sources))} are not independent: from {dates(spans)} "
            "the flux seems to have been interpolated, smoothed or filled in across gaps"
        )
        advice = "give the flux as it was measured, at its own cadence and with its gaps."
        if not kept:
            raise InputError(f"{finding}, which changes the transits' shape; {advice}")
        notes.append(f"{finding}. They were not used; {advice}")
    return kept

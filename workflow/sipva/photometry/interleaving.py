"""Take apart a table that holds the same nights or sectors twice, as from two pipelines.

The copies may differ in their time stamps, their cadence and their normalisation, and the table
may have been sorted since they were joined.
"""

from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import maximum_filter1d, median_filter, minimum_filter1d, uniform_filter1d

from sipva.arrays import Bools, Floats, Ints, robust_sigma
from sipva.photometry.cadences import FEWEST_POINTS, GAP_DAYS, stretch_edges
from sipva.units import SECONDS_PER_DAY

_SAME_EXPOSURE = 0.1  # of the cadence: closer stamps are of one exposure
_NEIGHBOURS = 21
_FEWEST_CROWDED, _FEWEST_ON_A_SCALE = 10, 50
_LEAST_NOISE = 1e-6
_SECOND = 1 / SECONDS_PER_DAY


def _by_scale(flux: Floats) -> list[Ints]:
    """The rows in each unit of flux, such as electrons, fractions, and fractions less one."""
    values, limits = np.sort(flux), [-np.inf]
    apart = np.flatnonzero(np.diff(values) > 0.3 * np.maximum(values[1:], 1)) + 1
    # Flux in ppm or ppt lies around zero, where no gap is a change of scale.
    for i in apart.tolist() if np.percentile(values, 1) > -0.1 else ():
        below = values[np.searchsorted(values, limits[-1]) : i]
        if min(len(below), len(values) - i) >= _FEWEST_ON_A_SCALE and robust_sigma(below) > 0:
            limits.append(values[i])
    scale = np.searchsorted(limits[1:], flux, side="right")
    return sorted(
        (np.flatnonzero(scale == n) for n in range(len(limits))), key=lambda rows: rows[0]
    )


def _by_row_order(rows: Ints, time: Floats) -> list[Ints]:
    """A table that was not sorted shows its copies: time runs through the same days again."""
    if np.median(np.diff(time[rows])) < 0:
        rows = rows[::-1]
    steps = np.diff(time[rows])
    if not 0 < np.sum(steps < 0) < len(rows) / FEWEST_POINTS:
        return [np.sort(rows)]
    pieces = np.split(rows, np.flatnonzero((steps < 0) | (steps > GAP_DAYS)) + 1)
    first, last = (time[[piece[end] for piece in pieces]] for end in (0, -1))
    series = np.zeros(len(pieces), dtype=np.int64)

    def inside(i: int, j: int) -> bool:
        return bool(np.ptp(np.searchsorted(time[pieces[i]], [first[j], last[j]])) >= FEWEST_POINTS)

    for i in range(len(pieces)):
        near = np.flatnonzero((first[:i] < last[i]) & (last[:i] > first[i])).tolist()
        taken = {series[j] for j in near if inside(i, j) and inside(j, i)}
        series[i] = min(set(range(len(taken) + 1)) - taken)
    of_row = np.repeat(series, [len(piece) for piece in pieces])
    return [np.sort(rows[of_row == number]) for number in np.unique(series)]


def _longer_steps(steps: Floats) -> Floats:
    """For each step, the longest that is usual beside it: the cadence, even among twins."""
    longest = sliding_window_view(np.pad(steps, 3, mode="reflect"), 4).max(axis=1)
    either_side = np.minimum(longest[:-3], longest[3:])
    return np.minimum(either_side, median_filter(longest[1:-2], 15, mode="mirror"))


def _own_cadences(time: Floats, least: Floats) -> Floats:
    """For each point, the shortest time at which it has a neighbour on both sides; else NaN."""
    padded, own = np.pad(time, 4, constant_values=np.nan), np.full(len(time), np.nan)
    for back in range(1, 5):
        before = time - padded[4 - back : 4 - back + len(time)]
        for ahead in range(1, 5):
            after = padded[4 + ahead : 4 + ahead + len(time)] - time
            even = (abs(after - before) < 0.01 * before + 1.1e-5) & (before > least)
            own = np.fmin(own, np.where(even, (before + after) / 2, np.nan))
    return own


def _off_the_beat(time: Floats) -> Bools:
    """In one stretch, the points that fall between those of a steady cadence."""
    steps, off = np.diff(time), np.zeros(len(time), dtype=bool)
    longer = _longer_steps(steps)
    if np.sum((steps > _SAME_EXPOSURE * longer) & (steps < 0.95 * longer)) < _FEWEST_CROWDED:
        return off
    own = _own_cadences(time, _SAME_EXPOSURE * np.append(longer, longer[-1]))
    known = np.sort(own[np.isfinite(own)])
    if len(known) < len(time) / 2:
        return off
    commonest = known[np.argmax(np.searchsorted(known, 1.05 * known) - np.arange(len(known)))]
    cadence = float(known[abs(known / commonest - 1.025) < 0.05].mean())
    on_beat = abs(own / cadence - 1) < 0.05
    steady = on_beat & (uniform_filter1d(1.0 * on_beat, _NEIGHBOURS) > 0.5)
    crowded = steady[:-1] & (abs(steps / cadence - 0.5) < 0.5 - _SAME_EXPOSURE)
    # Several short steps in a row are a finer cadence with points missing.
    streaks = minimum_filter1d(abs(steps / cadence - 0.5) < 0.05, 5)
    crowded &= ~maximum_filter1d(streaks, 10 * _NEIGHBOURS)
    if crowded.sum() < max(_FEWEST_CROWDED, 0.005 * steady.sum()):
        return off
    shared = maximum_filter1d(np.append(crowded, False), 10 * _NEIGHBOURS)
    # Barycentric times drift against any fixed grid, so each point is judged from the last.
    last = float(time[np.argmax(steady)])
    for i, now in zip(np.flatnonzero(shared).tolist(), time[shared].tolist(), strict=True):
        beats = (now - last) / cadence
        if abs(beats - round(beats)) > _SAME_EXPOSURE and shared[max(i - 1, 0)]:
            off[i] = True
        elif round(beats):
            last = now
    return off


def _alternate_copies(time: Floats, flux: Floats) -> Bools:
    """Copies stamped half an exposure apart look like a finer cadence, but their flux pairs up."""
    steps, change = np.diff(time), np.diff(flux)
    beats = np.round(steps / max(np.percentile(steps, 40), 1e-9))
    odd = np.cumsum(np.append(0, beats)) % 2 == 1
    there, back = (change[(beats == 1) & (odd[1:] == way)] for way in (True, False))
    if min(len(there), len(back)) >= 2 * _NEIGHBOURS and beats.all():
        low, high = sorted([robust_sigma(there), robust_sigma(back)])
        if _LEAST_NOISE * abs(np.median(flux)) < low < high * (0.8 - 3 / np.sqrt(len(there))):
            return odd
        down, up = sorted([np.median(there), np.median(back)])
        if min(-down, up) > 2 * high:
            return odd
    return np.zeros(len(time), dtype=bool)


def _by_beat(rows: Ints, time: Floats, flux: Floats) -> list[Ints]:
    second = np.zeros(len(rows), dtype=bool)
    for start, stop in pairwise(stretch_edges(time[rows]).tolist()):
        if stop - start >= _NEIGHBOURS:
            own = rows[start:stop]
            off = _off_the_beat(time[own])
            second[start:stop] = off if off.any() else _alternate_copies(time[own], flux[own])
    return [rows[~second], rows[second]] if second.any() else [rows]


def _without_twins(rows: Ints, time: Floats, flux: Floats, exposure: Floats) -> list[Ints]:
    """One row of each exposure, and all of one pipeline's for as long as both have them."""
    steps = np.diff(time[rows])
    if len(rows) < FEWEST_POINTS:
        return [rows]
    close = (steps <= _SAME_EXPOSURE * _longer_steps(steps)) & ~(steps > 0.9 * exposure[rows][1:])
    # A second pipeline keeps one offset. Any other close points are only unevenly spaced.
    offsets = steps[close]
    if len(offsets) < _FEWEST_CROWDED or robust_sigma(offsets) > np.median(offsets) / 2 + _SECOND:
        close = steps < _SECOND / 100
    if not close.any():
        return [rows]
    first = np.flatnonzero(np.append(True, ~close))
    is_twin = np.diff(first, append=len(rows)) > 1
    chosen, rival = rows[first], rows[np.minimum(first + 1, len(rows) - 1)]
    doubled = median_filter(1 * is_twin, _NEIGHBOURS, mode="mirror") > 0
    edges = np.union1d(stretch_edges(time[chosen]), np.flatnonzero(np.diff(doubled)) + 1)
    for start, stop in pairwise(edges.tolist()):
        # Sorting may have put either of two equal stamps first, but their levels tell them apart.
        pairs = start + np.flatnonzero(is_twin[start:stop] & doubled[start:stop])
        excess = flux[rival[pairs]] - flux[chosen[pairs]]
        mixed = len(pairs) and 0.1 < np.mean(excess > 0) < 0.9
        if mixed and np.median(abs(excess)) > 3 * robust_sigma(abs(excess)):
            chosen[pairs] = np.where(excess > 0, rival[pairs], chosen[pairs])
    # A lone row among twins, or a twin among lone rows, could be either pipeline's.
    return [chosen[doubled & is_twin], chosen[~doubled & ~is_twin]]


def separate_series(time: Floats, flux: Floats, exposure: Floats) -> list[Ints]:
    """The rows of each series in a table, in rising time, without those that repeat an exposure.

    `exposure` is in days, and NaN where it is not known. Series may overlap one another.
    """
    if len(time) < FEWEST_POINTS:
        return []
    series = []
    for rows in (each for scale in _by_scale(flux) for each in _by_row_order(scale, time)):
        rows = rows[np.argsort(time[rows], kind="stable")]
        copied = (np.diff(time[rows]) == 0) & (np.diff(flux[rows]) == 0)
        for beat in _by_beat(rows[np.append(True, ~copied)], time, flux):
            series += _without_twins(beat, time, flux, exposure)
    return [rows for rows in series if len(rows) >= FEWEST_POINTS]

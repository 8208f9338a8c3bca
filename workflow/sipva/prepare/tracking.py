"""Link dips into one planet's train of transits, however far it wanders from its ephemeris.

The period takes a random walk, followed by a Kalman filter. A beam of rival trains is kept, so
that a sibling's transit or a stray dip cannot lead the search astray. Each size of walk gives
its likeliest train.
"""

import math
from collections.abc import Mapping
from functools import cache

import numpy as np

from sipva.arrays import Floats, Ints
from sipva.model.compiled import compile_lock, helper, kernel
from sipva.prepare.dips import Dips
from sipva.records.planet import Planet

# Change of period from one orbit to the next, as a fraction of the period.
_WALKS = (1e-6, 2e-5, 1e-4, 5e-4, 2e-3, 6e-3)
_BEAM = 24
_GATE = 5.0
# No dip counts for more than this log likelihood, or a deep stranger would outbid the train.
_MOST_EVIDENCE = 15.0

# A train is a row of these. TIME is expected at the current epoch, LAST and BEFORE are its two
# latest dips, and PARENT is its place in the beam at the epoch before.
SCORE, TIME, PERIOD, TIME_VAR, COVARIANCE, PERIOD_VAR, BEFORE, LAST, PARENT = range(9)


@helper
def _advance(train: Floats, walk: float) -> None:
    train[TIME] += train[PERIOD]
    train[TIME_VAR] += 2 * train[COVARIANCE] + train[PERIOD_VAR] + walk**2 / 3
    train[COVARIANCE] += train[PERIOD_VAR] + walk**2 / 2
    train[PERIOD_VAR] += walk**2


@helper
def _observe(train: Floats, time: float, variance: float, evidence: float) -> None:
    total, miss = train[TIME_VAR] + variance, time - train[TIME]
    time_gain, period_gain = train[TIME_VAR] / total, train[COVARIANCE] / total
    train[SCORE] += evidence - 0.5 * (miss**2 / total + math.log(total))
    train[TIME] += time_gain * miss
    train[PERIOD] += period_gain * miss
    train[PERIOD_VAR] -= period_gain * train[COVARIANCE]
    train[TIME_VAR] *= 1 - time_gain
    train[COVARIANCE] *= 1 - time_gain


@helper
def _copy(source: Floats, copy: Floats) -> None:
    for i in range(len(source)):
        copy[i] = source[i]


@helper
def _offer(beam: Floats, count: int, train: Floats) -> int:
    """Keep the train if it is among the best, and return how many the beam then holds."""
    rival = 0
    for i in range(count):
        # Trains that end in the same two dips have the same future, so only the best goes on.
        if beam[i, LAST] == train[LAST] and beam[i, BEFORE] == train[BEFORE]:
            rival = i
            break
        if beam[i, SCORE] < beam[rival, SCORE]:
            rival = i
    else:
        if count < _BEAM:
            _copy(train, beam[count])
            return count + 1
    if train[SCORE] >= beam[rival, SCORE]:
        _copy(train, beam[rival])
    return count


@kernel
def _best_train(
    start: Floats, known: Floats, dips: Floats, duration: float, walk: float
) -> tuple[float, Ints]:
    """The best score, and the latest dip of that train at each epoch.

    `known` is each epoch's time, or NaN. `dips` has rows of times, errors and evidence.
    """
    beams, count, longer = np.empty((len(known) + 1, _BEAM, len(start))), 1, start.copy()
    _copy(start, beams[0, 0])
    # Timing variations also jump from one transit to the next.
    chop, times = (walk / 2) ** 2, dips[0]
    for epoch in range(len(known)):
        trains, beam, kept = beams[epoch, :count].copy(), beams[epoch + 1], 0
        for parent in range(count):
            train = trains[parent]
            train[PARENT] = parent
            _advance(train, walk)
            if not math.isnan(known[epoch]):
                _observe(train, known[epoch], (duration / 30) ** 2 + chop, 0.0)
            kept = _offer(beam, kept, train)
            if not math.isnan(known[epoch]):
                continue
            spread = math.sqrt(train[TIME_VAR] + chop + (duration / 10) ** 2)
            reach = min(_GATE * spread, start[PERIOD] / 2)
            i = max(int(np.searchsorted(times, train[TIME] - reach)), int(train[LAST]) + 1)
            while i < len(times) and times[i] <= train[TIME] + reach:
                _copy(train, longer)
                _observe(longer, times[i], dips[1, i] ** 2 + chop, dips[2, i])
                longer[BEFORE], longer[LAST] = train[LAST], i
                kept, i = _offer(beam, kept, longer), i + 1
        count = kept
    place, latest = int(np.argmax(beams[-1, :count, SCORE])), np.empty(len(known), np.int64)
    score = beams[-1, place, SCORE]
    for epoch in range(len(known), 0, -1):
        latest[epoch - 1], place = beams[epoch, place, LAST], int(beams[epoch, place, PARENT])
    return score, latest


@cache
def load_tracking_kernel() -> None:
    """Compile it, or load it from the cache, under the compile lock."""
    with compile_lock():
        _best_train(np.ones(PARENT + 1), np.ones(1), np.ones((3, 1)), 1.0, 1.0)


def follow_transits(
    planet: Planet, epochs: range, dips: Dips, known: Mapping[int, float]
) -> list[tuple[dict[int, float], float]]:
    """For each size of walk, the dips' times at epochs that are not `known`, and the train's cost.

    The cost is minus the log probability that such a walk would meet these dips.
    """
    load_tracking_kernel()
    period, listed = planet.period.value, np.array([known.get(n, math.nan) for n in epochs])
    strength = np.minimum(dips.snr**2 / 2, _MOST_EVIDENCE)
    evidence = strength + np.log(dips.time_err)
    rows, trains = np.array([dips.time, dips.time_err, evidence]), []
    for walk in np.multiply(_WALKS, period).tolist():
        start = np.zeros(PARENT + 1)
        start[[TIME, PERIOD, BEFORE, LAST]] = planet.t0 + period * (epochs[0] - 1), period, -1, -1
        start[[TIME_VAR, PERIOD_VAR]] = (period / 8) ** 2, max(10 * walk, 1e-4 * period) ** 2
        score, latest = _best_train(start, listed, rows, float(planet.duration), walk)
        taken = np.flatnonzero(np.diff(latest, prepend=-1))
        found = {epochs[i]: float(dips.time[latest[i]]) for i in taken.tolist()}
        trains.append((found, float(strength[latest[taken]].sum() - score)))
    return trains

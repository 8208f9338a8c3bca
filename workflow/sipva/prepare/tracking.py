"""Link dips into one planet's train of transits, however far it wanders from its ephemeris.

The period takes a random walk, followed by a Kalman filter. A beam of rival trains is kept, so
that a sibling's transit or a stray dip cannot lead the search astray. Each size of walk is
tried, and the likeliest train wins.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from typing import NamedTuple

from sipva.prepare.dips import Dips
from sipva.records.planet import Planet

# Change of period from one orbit to the next, as a fraction of the period.
_WALKS = (1e-6, 2e-5, 1e-4, 5e-4, 2e-3, 6e-3)
_BEAM = 24
_GATE = 5.0
# No dip counts for more than this log likelihood, or a deep stranger would outbid the train.
MOST_EVIDENCE = 15.0


class _Train(NamedTuple):
    score: float
    time: float  # expected at the current epoch
    period: float
    time_var: float
    covariance: float
    period_var: float
    last: tuple[int, int]  # the two latest dips, by index
    history: tuple[int, int, object] | None  # (epoch, dip, earlier history)

    def next_epoch(self, walk: float) -> "_Train":
        return _Train(
            self.score,
            self.time + self.period,
            self.period,
            self.time_var + 2 * self.covariance + self.period_var + walk**2 / 3,
            self.covariance + self.period_var + walk**2 / 2,
            self.period_var + walk**2,
            self.last,
            self.history,
        )

    def observe(self, time: float, variance: float, evidence: float) -> "_Train":
        total, miss = self.time_var + variance, time - self.time
        time_gain, period_gain = self.time_var / total, self.covariance / total
        return _Train(
            self.score + evidence - 0.5 * (miss**2 / total + math.log(total)),
            self.time + time_gain * miss,
            self.period + period_gain * miss,
            self.time_var * (1 - time_gain),
            self.covariance * (1 - time_gain),
            self.period_var - period_gain * self.covariance,
            self.last,
            self.history,
        )


def _best_train(
    planet: Planet, epochs: range, dips: Dips, known: Mapping[int, float], walk: float
) -> _Train:
    period = planet.period.value
    times, errors, snrs = dips.time.tolist(), dips.time_err.tolist(), dips.snr.tolist()
    start = planet.t0 + period * (epochs[0] - 1)
    period_var = max(10 * walk, 1e-4 * period) ** 2
    trains = [_Train(0.0, start, period, (period / 8) ** 2, 0.0, period_var, (-1, -1), None)]
    # Timing variations also jump from one transit to the next.
    chop = (walk / 2) ** 2
    for epoch in epochs:
        trains = [train.next_epoch(walk) for train in trains]
        if epoch in known:
            variance = (planet.duration / 30) ** 2 + chop
            trains = [train.observe(known[epoch], variance, 0.0) for train in trains]
            continue
        rivals = list(trains)
        for train in trains:
            spread = math.sqrt(train.time_var + chop + (planet.duration / 10) ** 2)
            reach = min(_GATE * spread, period / 2)
            first = max(bisect_left(times, train.time - reach), train.last[1] + 1)
            for i in range(first, bisect_right(times, train.time + reach)):
                evidence = min(snrs[i] ** 2 / 2, MOST_EVIDENCE) + math.log(errors[i])
                longer = train.observe(times[i], errors[i] ** 2 + chop, evidence)
                history = (epoch, i, train.history)
                rivals.append(longer._replace(last=(train.last[1], i), history=history))
        # Trains that end in the same two dips have the same future, so only the best goes on.
        best_by_ending = {train.last: train for train in sorted(rivals, key=lambda t: t.score)}
        trains = sorted(best_by_ending.values(), key=lambda t: t.score)[-_BEAM:]
    return max(trains, key=lambda train: train.score)


def follow_transits(
    planet: Planet, epochs: range, dips: Dips, known: Mapping[int, float]
) -> dict[int, float]:
    """The time of the dip taken for each epoch that is not `known`, where there is one."""
    trains = [_best_train(planet, epochs, dips, known, w * planet.period.value) for w in _WALKS]
    history = max(trains, key=lambda train: train.score).history
    found = {}
    while history:
        epoch, index, history = history  # type: ignore[assignment]
        found[epoch] = float(dips.time[index])
    return dict(sorted(found.items()))

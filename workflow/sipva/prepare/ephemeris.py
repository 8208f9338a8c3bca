"""Recover a linear ephemeris by stacking all transits, at periods and epochs about a catalog's.

Each trial has a prior that falls as one over its distance from the catalog's values. A trial's
false alarm probability is divided by that prior, which allows for all the others (a weighted
Bonferroni bound).
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from numpy.typing import NDArray

from sipva.arrays import Floats, distance_to_nearest
from sipva.model.compiled import compile_lock, kernel
from sipva.prepare.dips import BINS_PER_DURATION, Dips, could_be_depth
from sipva.records.planet import Measured, Planet

_ERRORS = 12  # how far the search goes, in stated errors of the period
_LEAST_REACH, _UNSTATED_REACH, _MOST_REACH = 3e-4, 3e-3, 0.1  # of the period
_EPOCH_REACH = 2  # durations
_LONG_GAP = 300.0  # days; a catalog may have miscounted the orbits across such a gap
_SHORTEST_UNSEEN = 10.0  # days; a shorter period would have shown twice in one sector
_ALIAS_DEPTH = 0.2  # of the depth; dips between the transits that differ by more are eclipses
DECISIVE = math.log(100)  # in ln L

_Singles = NDArray[np.float32]


@dataclass(frozen=True)
class Ephemeris:
    """The planet with the ephemeris to use, and what else the data allow."""

    planet: Planet
    # Rows of periods, their t0 and their probabilities; none if no transits were detected.
    rivals: Floats | None = None
    count_in_doubt: bool = False

    def error(self, times: Floats) -> float:
        """How far from the nearest true transit these predicted `times` may be, in days."""
        if self.rivals is None:
            period = self.planet.period
            return float((period.error or 0) * abs(times - self.planet.t0).min() / period.value)
        periods, t0, probability = self.rivals
        miss = (times[len(times) // 2] - t0 + periods / 2) % periods - periods / 2
        return float(np.sqrt(probability @ np.minimum(miss**2, self.planet.duration**2 * 100)))


def linear_times(planet: Planet, span: Iterable[float]) -> Floats:
    first, last = ((time - planet.t0) / planet.period.value for time in span)
    return planet.t0 + planet.period.value * np.arange(math.floor(first), math.ceil(last) + 1)


@kernel
def _stack(
    signal: _Singles, weight: _Singles, first: float, periods: Floats, log_prior: Floats
) -> Floats:
    """For each period: the best score, which is ln L plus `log_prior`, and its offset.

    Times are in bins, and the offsets that `log_prior` weighs start at `first`.
    """
    width, seen = len(log_prior), np.cumsum(weight > 0)
    best, sums = np.full((2, len(periods)), -1e9), np.empty((2, width), np.float32)
    for i, period in enumerate(periods):
        sums[:] = 0.0
        total, information = sums[0], sums[1]
        for n in range(math.ceil(-first / period), int((len(weight) - width - first) // period)):
            start = int(first + n * period + 0.5)
            if seen[start + width] > seen[start]:
                # Unsigned indices cannot count from the end, which lets the loop vectorise.
                for j in range(width):
                    total[j] += signal[np.uint64(start + j)]
                    information[j] += weight[np.uint64(start + j)]
        for j in range(width):
            score = np.float64(total[j]) ** 2 / (2 * information[j] + 1e-30) + log_prior[j]
            if total[j] >= 0 and score > best[0, i]:
                best[0, i], best[1, i] = score, j
    return best


@cache
def load_stacking_kernel() -> None:
    """Compile it, or load it from the cache, under the compile lock."""
    with compile_lock():
        _stack(np.ones(4, np.float32), np.ones(4, np.float32), 0.0, np.ones(1), np.ones(1))


def _trials(reach: float, step: float, core: float) -> tuple[Floats, Floats]:
    """Departures from a catalog's value, and the log of each one's prior."""
    departures = step * np.arange(-math.ceil(reach / step), math.ceil(reach / step) + 1)
    prior = 1 / (core + abs(departures))
    return departures.astype(np.float64), np.log(prior / prior.sum())


@dataclass(frozen=True)
class _Peak:
    planet: Planet
    log_prior: float
    prior_odds: float  # their log, against the catalog's own values
    is_significant: bool
    rivals: Floats


class _Stacker:
    """The matched filter's output on an even grid, gaps and all."""

    def __init__(self, dips: Dips, planet: Planet, expected_depth: float) -> None:
        grid, depth, information = dips.scan
        self.dips, self.span = dips, (float(grid[0]), float(grid[-1]))
        self.step = planet.duration / BINS_PER_DURATION
        self.epoch_reach = _EPOCH_REACH * planet.duration
        seen = information > 0
        grid, depth, information = grid[seen], depth[seen], information[seen]
        # A glitch or another planet's transit counts for little more than one of this planet's.
        most = 1.5 * expected_depth + 2 / np.sqrt(information)
        # The kernel stops one orbit short of the end.
        margin = math.ceil((3 * self.epoch_reach + 1.2 * planet.period.value) / self.step)
        self.start = grid[0] - margin * self.step
        bins = np.round((grid - self.start) / self.step).astype(int)
        self.signal, self.weight = np.zeros((2, bins[-1] + margin), np.float32)
        self.signal[bins], self.weight[bins] = depth.clip(-most, most) * information, information

    def times(self, planet: Planet) -> Floats:
        return linear_times(planet, self.span)

    def observed(self, planet: Planet) -> Floats:
        times = self.times(planet)
        return times[self.dips.observes(times)]

    def _brightening(self, planet: Planet) -> float:
        """ln L of the best one between the transits; a pulsation stacks into those as into dips."""
        phases = planet.period.value * np.linspace(0.25, 0.75, 61)[:, None]
        bins = np.round((self.times(planet) + phases - self.start) / self.step).astype(int)
        total, weight = (a.take(bins, mode="clip").sum(axis=1) for a in (self.signal, self.weight))
        return float(np.max(total.clip(max=0).astype(float) ** 2 / (2 * weight + 1e-30)))

    def search(self, planet: Planet, period_reach: float, epoch_reach: float) -> _Peak:
        period, step = planet.period.value, self.step
        lever = max(period, *(abs(time - planet.t0) for time in self.span)) / period
        core = max(planet.period.error or 0, 4 * step / lever)
        changes, period_prior = _trials(period_reach, step / lever, core)
        offsets, epoch_prior = _trials(min(epoch_reach, period / 2), step, 4 * step)
        first, periods = (planet.t0 + offsets[0] - self.start) / step, period + changes
        score, place = _stack(self.signal, self.weight, first, periods / step, epoch_prior)
        place = place.clip(0).astype(int)
        score, t0 = score + period_prior, planet.t0 + offsets[place]
        i = int(np.argmax(score))
        best = replace(
            planet, period=replace(planet.period, value=float(periods[i])), t0=float(t0[i])
        )
        log_prior, times = float(period_prior[i] + epoch_prior[place[i]]), self.times(best)
        evidence, depth = self.dips.evidence(times)
        is_significant = (
            self.dips.detects(times, log_prior)
            and could_be_depth(planet, depth)
            and evidence > 2 * self._brightening(best)
        )
        odds = np.exp(score - score[i])
        rivals = np.array([periods, t0, odds / odds.sum()])[:, odds > 1e-4]
        prior_odds = log_prior - period_prior.max() - epoch_prior.max()
        return _Peak(best, log_prior, prior_odds, bool(is_significant), rivals)

    def adds_transits(self, shorter: _Peak, longer: Planet) -> bool:
        """Whether a shorter period has transits of the same depth between those of a longer."""
        times = self.times(shorter.planet)
        is_new = distance_to_nearest(times, self.times(longer)) > longer.duration
        if not (shorter.is_significant and self.dips.detects(times[is_new], shorter.log_prior)):
            return False
        (new, new_weight), (old, old_weight) = map(
            self.dips.measure, (times[is_new], times[~is_new])
        )
        if len(old) == 0:
            return True
        depths = np.average(new, weights=new_weight), np.average(old, weights=old_weight)
        error = math.sqrt(1 / new_weight.sum() + 1 / old_weight.sum())
        return bool(np.ptp(depths) < max(_ALIAS_DEPTH * max(depths), 3 * error))


def _divisors(planet: Planet) -> range:
    """What a catalog's period may be a multiple by. A user's own is taken at its word."""
    period = planet.period.value
    most = min(max(3, period / _SHORTEST_UNSEEN), period / (4 * planet.duration))
    return range(2, 2 if "period" in planet.given else int(most) + 1)


def _divided(planet: Planet, divisor: int) -> Planet:
    error = planet.period.error and planet.period.error / divisor
    return replace(planet, period=Measured(planet.period.value / divisor, error))


def _count_in_doubt(stacker: _Stacker, peak: _Peak) -> bool:
    """Whether another number of orbits between the first transit and the last fits as well."""
    observed, (periods, _, probability) = stacker.observed(peak.planet), peak.rivals
    other = abs(np.ptp(observed) * (1 / periods - 1 / peak.planet.period.value)) > 0.5
    return probability[other].sum() > math.exp(-DECISIVE) or any(
        len(stacker.observed(_divided(peak.planet, k))) == len(observed)
        for k in _divisors(peak.planet)
    )


def recover_ephemeris(planet: Planet, dips: Dips) -> Ephemeris:
    """The catalog's ephemeris stands, unless another is significant and fits decisively better."""
    grid, _, information = dips.scan
    if np.count_nonzero(information > 0) < 2:
        return Ephemeris(planet)
    load_stacking_kernel()
    period, error = planet.period.value, planet.period.error
    reach = max(_ERRORS * error / period, _LEAST_REACH) if error else _UNSTATED_REACH
    reach, gaps = min(reach, _MOST_REACH), np.diff(grid[information > 0])
    gaps = gaps[gaps > _LONG_GAP]
    one_orbit = max((share for share in 1.1 * period / gaps if share < _MOST_REACH), default=0)
    widest, stacker = max(reach, one_orbit) * period, _Stacker(dips, planet, planet.depth or 0)
    if not planet.depth:
        rough = stacker.search(planet, widest, stacker.epoch_reach).planet
        stacker = _Stacker(dips, planet, dips.evidence(stacker.times(rough))[1])
    best = first = stacker.search(planet, widest, stacker.epoch_reach)
    if len(stacker.observed(first.planet)) == 0:
        return Ephemeris(planet)
    for k in _divisors(planet):
        # A long period may have too few transits to be found before the rest are added.
        if first.is_significant or period < _SHORTEST_UNSEEN:
            start, near = _divided(first.planet, k), 2 * stacker.step
            finest = near * period / max(period, np.ptp(stacker.observed(first.planet)))
            shorter = stacker.search(start, min(2 * finest, reach * period) / k, 2 * near)
        else:
            shorter = stacker.search(_divided(planet, k), reach * period / k, stacker.epoch_reach)
        gain = dips.evidence(stacker.times(shorter.planet))[0]
        gain -= dips.evidence(stacker.times(best.planet))[0]
        if gain > DECISIVE and stacker.adds_transits(shorter, best.planet):
            best = shorter
    if not best.is_significant:
        return Ephemeris(planet)
    listed, observed = stacker.times(planet), stacker.observed(best.planet)
    gain = dips.evidence(observed)[0] - dips.evidence(listed)[0] + best.prior_odds
    has_moved = distance_to_nearest(observed, listed).max() > planet.duration / 8
    chosen = best.planet if gain > DECISIVE and has_moved else planet
    return Ephemeris(chosen, best.rivals, len(gaps) > 0 and _count_in_doubt(stacker, best))

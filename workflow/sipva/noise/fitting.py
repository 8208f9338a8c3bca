"""Fit a `Noise` to runs of points by maximum likelihood, and find the points that defy it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import least_squares

from sipva.arrays import Bools, Floats, Ints, robust_sigma
from sipva.noise.kalman import factor, whiten
from sipva.records.noise import Noise, Oscillation

LEAST_NOISE = 1e-7
# Gains in 2 ln L that earn a further term its place.
_OSCILLATION_GAIN, _CORRELATION_GAIN = 30.0, 8.0
# Fewer nights than this cannot show that their baselines are all the same.
_FEWEST_TO_SHARE_BASELINE = 10
_CRITICAL = 0.5
# Below this excess at every scale, correlated noise could hardly reach its gain, so none is tried.
_WHITE_SIGMA = 1.5


@dataclass(frozen=True)
class Runs:
    """Independent runs of points, end to end. The arrays have shape (points,)."""

    time: Floats
    flux: Floats  # about zero
    spread: Floats  # each point's white noise, over the typical one's
    starts_segment: Bools  # true where a run begins

    @property
    def number(self) -> Ints:
        """The run that each point is in."""
        return np.cumsum(self.starts_segment) - 1

    def select(self, keep: Bools | slice) -> "Runs":
        starts_segment = np.diff(self.number[keep], prepend=-1) > 0
        return Runs(self.time[keep], self.flux[keep], self.spread[keep], starts_segment)

    def thinned(self, most: int) -> "Runs":
        """Whole runs, evenly chosen, that hold about `most` points."""
        share = min(most / len(self.time), 1.0)
        return self.select(np.ceil((self.number + 1) * share) > np.ceil(self.number * share))

    @property
    def white(self) -> float:
        """A rough white noise, from second differences."""
        return max(robust_sigma(np.diff(self.flux, 2)) / 6**0.5, LEAST_NOISE)


def innovations(runs: Runs, noises: Sequence[Noise], owner: Ints | None) -> tuple[Floats, Floats]:
    """Each point's standardised miss when predicted from earlier points, and from later ones."""
    forward = whiten(factor(runs.time, runs.spread, runs.starts_segment, noises, owner), runs.flux)
    ends = np.append(True, runs.starts_segment[:0:-1])
    owner = None if owner is None else owner[::-1].copy()
    reverse = factor(-runs.time[::-1], runs.spread[::-1], ends, noises, owner)
    return forward, whiten(reverse, runs.flux[::-1].copy())[::-1]


def spikes_and_jumps(forward: Floats, backward: Floats, sigma: float) -> tuple[Bools, Bools]:
    """Points that stand out from both sides, and points at which the level shifts for good."""
    spikes = (forward * backward > 0) & (np.minimum(abs(forward), abs(backward)) > 0.7 * sigma)
    spikes &= abs(forward + backward) > 2 * sigma
    before = np.append(0.0, backward[:-1])
    jumps = (forward * before < 0) & (np.minimum(abs(forward), abs(before)) > sigma)
    return spikes, jumps & ~spikes & ~np.append(False, spikes[:-1])


def _misfit(runs: Runs, noise: Noise) -> tuple[Floats, float]:
    """Values whose sum of squares falls as the likelihood rises, and the best overall scale."""
    kalman = factor(runs.time, runs.spread, runs.starts_segment, [noise])
    pulls = whiten(kalman, runs.flux)
    scale = max(float(np.sqrt(np.mean(pulls**2))), 1e-3)
    return pulls * np.exp(-np.mean(np.log(kalman.weight * noise.white))), scale


def _deviance(runs: Runs, noise: Noise) -> float:
    """-2 ln L at the best overall scale, up to a constant."""
    values = _misfit(runs, noise)[0] * noise.white
    return len(values) * float(np.log(values @ values + 1e-300))


def _rescaled(runs: Runs, noise: Noise) -> Noise:
    scale = _misfit(runs, noise)[1]
    return replace(noise.scaled(scale, scale), level=scale * noise.level, slope=scale * noise.slope)


def _likeliest(
    runs: Runs, build: Callable[..., Noise], limits: Sequence[tuple[float, float, float]]
) -> Noise:
    """The best `build(*values)`, given each value's least, first guess and most."""
    low, start, high = np.log(limits).T
    start = np.clip(start, low + 0.01, high - 0.01)
    best = least_squares(
        lambda steps: _misfit(runs, build(*np.exp(start + steps).tolist()))[0],
        np.zeros(len(start)),
        bounds=(low - start, high - start),
        ftol=0.3 / len(runs.time),
        max_nfev=25,
    )
    return _rescaled(runs, build(*np.exp(start + best.x).tolist()))


def _leftover_period(runs: Runs, noise: Noise, step: float) -> float | None:
    """The period of the strongest peak that `noise` leaves in the spectrum, if there is one."""
    pulls = whiten(factor(runs.time, runs.spread, runs.starts_segment, [noise]), runs.flux)
    place = np.round((runs.time - runs.time[runs.starts_segment][runs.number]) / step).astype(
        np.int64
    )
    grid = np.zeros((runs.number[-1] + 1, place.max() + 1))
    grid[runs.number, place] = pulls
    power = np.sum(abs(np.fft.rfft(grid, 2 * grid.shape[1])) ** 2, axis=0)[4:] / len(pulls)
    if len(power) == 0:
        return None
    peak = int(np.argmax(power))
    evidence = 2 * len(grid) * (power[peak] - 1 - np.log(power[peak] + 1e-300))
    return 2 * grid.shape[1] * step / (peak + 4) if evidence > 20 and power[peak] > 1 else None


def fit_stellar_noise(runs: Runs, step: float, rough: Noise | None = None) -> Noise:
    """White, red and oscillating terms, for runs of days sampled every `step` days.

    A `rough` fit is refined, and given a second oscillation if the data call for one.
    """
    white = runs.white
    size = max(float(np.std(runs.flux)), white)
    sizes = 1e-3 * white, 30 * size

    def build(red: float, red_days: float, *waves: float) -> Noise:
        terms = tuple(Oscillation(*waves[i : i + 3]) for i in range(0, len(waves), 3))
        return Noise(white=white, level=30 * size, red=red, red_days=red_days, oscillations=terms)

    def fit(noise: Noise) -> Noise:
        ratio = white / noise.white
        limits = [(sizes[0], max(ratio * noise.red, 0.1 * white), sizes[1])]
        limits.append((step / 2, noise.red_days, 2.0))
        for wave in noise.oscillations:
            limits.append((sizes[0], ratio * wave.sigma, sizes[1]))
            limits += [(2 * step, wave.period, 100.0), (_CRITICAL, wave.quality, 100.0)]
        return _likeliest(runs, build, limits)

    if rough is None:
        guesses = [build(0.3 * white, 0.1, size, days, 1.0) for days in (0.15, 0.5, 1.5, 5, 15)]
        return fit(min(guesses, key=lambda guess: _deviance(runs, guess)))
    noise = fit(rough)
    if period := _leftover_period(runs, noise, step):
        waves = (*noise.oscillations, Oscillation(0.5 * noise.white, period, 5.0))
        richer = fit(replace(noise, oscillations=waves))
        if _deviance(runs, richer) < _deviance(runs, noise) - _OSCILLATION_GAIN:
            return richer
    return noise


def adapt_noise(runs: Runs, noise: Noise) -> Noise:
    """`noise` with the white and the correlated terms scaled to suit these runs."""
    factors = 2.0 ** np.arange(-1.0, 1.6, 0.5)
    # A prior of 30 % keeps a short stretch near the star's usual noise.
    costs = [_deviance(runs, noise.scaled(1, f)) + (np.log(f) / 0.3) ** 2 for f in factors]
    return _rescaled(runs, noise.scaled(1, float(factors[np.argmin(costs)])))


def _looks_white(runs: Runs, plain: Noise) -> bool:
    """Whether the means of 2, 4, 8 and more points, up to whole runs, scatter as chance would."""
    pulls = whiten(factor(runs.time, runs.spread, runs.starts_segment, [plain]), runs.flux)
    pulls, place = pulls / pulls.std(), np.arange(len(pulls))
    place -= place[runs.starts_segment][runs.number]
    for doubling in range(1, int(place.max()).bit_length() + 1):
        starts = np.flatnonzero(place % 2**doubling == 0)
        squares = np.add.reduceat(pulls, starts) ** 2 / np.diff(starts, append=len(pulls))
        if squares.mean() > 1 + _WHITE_SIGMA * np.sqrt(2 / len(squares)):
            return False
    return True


def fit_night_noise(runs: Runs, step: float) -> Noise:
    """The noise of nights or cut-outs, from residuals. It is white unless they say otherwise."""
    white, count = runs.white, int(runs.number[-1]) + 1
    size = max(float(np.std(runs.flux)), white)
    span = max(float(np.max(runs.time - runs.time[runs.starts_segment][runs.number])), 4 * step)
    least, most = 1e-3 * white, 30 * size
    plain = Noise(white=white, level=most if count < _FEWEST_TO_SHARE_BASELINE else 0.0)
    if not plain.level and np.std(runs.flux) > 0 and _looks_white(runs, plain):
        return _rescaled(runs, plain)

    def build(level: float, slope: float, red: float, red_days: float, bend: float) -> Noise:
        return Noise(
            white=white,
            level=max(level, plain.level),
            slope=slope / span,
            red=red,
            red_days=red_days,
            oscillations=(Oscillation(bend, 2 * np.pi * span, _CRITICAL),),
        )

    amount = least, 0.3 * size, most
    limits = [amount, amount, (least, 0.3 * white, most), (step / 2, span / 8, span), amount]
    noise = _likeliest(runs, build, limits)
    if _deviance(runs, noise) < _deviance(runs, plain) - _CORRELATION_GAIN:
        return noise
    return _rescaled(runs, plain)

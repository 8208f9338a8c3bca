"""Evidence that a chain has run long enough. Chains have shape (steps, walkers, quantities)."""

import math
from collections.abc import Iterator

import numpy as np

from sipva.arrays import Floats

# A chain that mixes well needs few lags, and these cost less one by one than a Fourier transform.
_DIRECT_LAGS = 40


def _autocovariances(centred: Floats) -> Iterator[float]:
    """At lags 0, 1, 2 and on, of one quantity, shape (steps, walkers)."""
    steps = len(centred)
    for lag in range(min(_DIRECT_LAGS, steps)):
        yield float(np.vdot(centred[lag:], centred[: steps - lag])) / (steps - lag)
    spectrum = np.fft.rfft(centred.T, 1 << (2 * steps - 1).bit_length())
    sums = np.fft.irfft((spectrum.real**2 + spectrum.imag**2).sum(axis=0))[:steps]
    yield from (sums / np.arange(steps, 0, -1))[_DIRECT_LAGS:].tolist()


def _correlation_time(values: Floats) -> float:
    centred = values - values.mean()
    variance = float(np.vdot(centred, centred)) / len(centred)
    if not variance > 0:
        return math.inf
    lags, total, pair = _autocovariances(centred), 0.0, math.inf
    for even, odd in zip(lags, lags, strict=False):
        pair = min(pair, even + odd)
        if pair <= 0:
            break
        total += pair
    return max(2 * total / variance - 1, 1)


def effective_samples(chain: Floats) -> Floats:
    """Per quantity, by Geyer's initial monotone sequence, as in Vehtari et al. (2021).

    Lags are measured about the mean of all walkers, so walkers that disagree count as
    correlated.
    """
    steps, walkers, quantities = chain.shape
    times = [_correlation_time(chain[..., i]) for i in range(quantities)]
    return steps * walkers / np.array(times)


def split_rhat(chain: Floats) -> Floats:
    """Per quantity, Gelman and Rubin's statistic over both halves of every walker.

    It is infinite if any walker never moves. The statistic alone would pass one that sits near
    the mean.
    """
    half, quantities = len(chain) // 2, chain.shape[-1]
    moved = chain - chain[0]
    halves = moved[: 2 * half].reshape(2, half, -1)
    means = halves.mean(axis=1)
    squares = np.einsum("hsc,hsc->hc", halves, halves)
    with np.errstate(invalid="ignore", divide="ignore"):
        within = ((squares - half * means**2) / (half - 1)).reshape(-1, quantities).mean(axis=0)
        between = (means + chain[0].ravel()).reshape(-1, quantities).var(axis=0, ddof=1)
        rhat = np.sqrt((half - 1) / half + between / within)
    all_move = squares.any(axis=0).reshape(-1, quantities).all(axis=0)
    return np.where(np.isfinite(rhat) & all_move, rhat, np.inf)

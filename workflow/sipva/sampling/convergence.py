"""Evidence that a chain has run long enough. Chains have shape (steps, walkers, quantities)."""

import numpy as np

from sipva.arrays import Floats


def effective_samples(chain: Floats) -> Floats:
    """Per quantity, by Geyer's initial monotone sequence, as in Vehtari et al. (2021).

    Lags are measured about the mean of all walkers, so walkers that disagree count as
    correlated.
    """
    steps, walkers, _ = chain.shape
    centred = (chain - chain.mean(axis=(0, 1))).transpose(2, 1, 0)
    length = 1 << (2 * steps - 1).bit_length()
    spectrum = np.fft.rfft(centred, length)
    power = (spectrum.real**2 + spectrum.imag**2).sum(axis=1)
    covariance = np.fft.irfft(power)[:, : steps - steps % 2] / (
        steps - np.arange(steps - steps % 2)
    )
    with np.errstate(invalid="ignore", divide="ignore"):
        pairs = (covariance[:, 0::2] + covariance[:, 1::2]) / covariance[:, :1]
    positive = np.minimum.accumulate(np.maximum(pairs, 0), axis=1)
    correlation_time = np.maximum(2 * positive.sum(axis=1) - 1, 1)
    return np.nan_to_num(steps * walkers / correlation_time)


def split_rhat(chain: Floats) -> Floats:
    """Per quantity, Gelman and Rubin's statistic over both halves of every walker."""
    half = len(chain) // 2
    pieces = np.concatenate([chain[:half], chain[half : 2 * half]], axis=1)
    within = pieces.var(axis=0, ddof=1).mean(axis=0)
    between = pieces.mean(axis=0).var(axis=0, ddof=1)
    with np.errstate(invalid="ignore", divide="ignore"):
        rhat = np.sqrt((half - 1) / half + between / within)
    return np.where(np.isfinite(rhat), rhat, np.inf)

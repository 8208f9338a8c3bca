"""Array types, and the one robust scatter estimate that every stage uses."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

_MAD_TO_SIGMA = 1.4826


def robust_sigma(values: Floats) -> float:
    """Standard deviation from the median absolute deviation."""
    return float(_MAD_TO_SIGMA * np.median(np.abs(values - np.median(values))))


def white_noise(flux: Floats) -> float:
    """Noise per point from neighbour differences, which ignore slow trends."""
    return robust_sigma(np.diff(flux)) / 2**0.5

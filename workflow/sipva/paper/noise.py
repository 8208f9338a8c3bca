"""The residual scale that weights each transit in the joint fit."""

from collections.abc import Sequence

import numpy as np

from sipva.arrays import Floats
from sipva.records.transit import Segment

_NOTABLE_INFLATION = 1.5
_LEAST_VARIANCE = 1e-14


def shrunk_scales(residuals: Sequence[Floats], nu0: float, groups: Sequence[int]) -> Floats:
    """Equation 26 of Liu & Pu: each transit's scale, pulled towards its group's by `nu0` points."""
    squares = np.array([values @ values for values in residuals])
    counts = np.array([max(len(values), 0.1) for values in residuals])
    _, group = np.unique(groups, return_inverse=True)
    pooled = (np.bincount(group, squares) / np.bincount(group, counts))[group]
    return np.sqrt(np.maximum((nu0 * pooled + squares) / (nu0 + counts), _LEAST_VARIANCE))


def residual_scales(
    segments: Sequence[Segment], residuals: Sequence[Floats], nu0: float, pool: str
) -> tuple[Floats, list[str]]:
    """Scales pooled over "all" of a passband's transits or by "cadence", and any warning."""
    by_cadence = shrunk_scales(residuals, nu0, [segment.cadence for segment in segments])
    if pool == "cadence":
        return by_cadence, []
    scales = shrunk_scales(residuals, nu0, [segment.band for segment in segments])
    inflation = scales / by_cadence
    inflated = inflation[inflation > _NOTABLE_INFLATION]
    if len(inflated) == 0:
        return scales, []
    return scales, [
        f"Pooling residuals across cadences, as the paper does, inflates the noise of "
        f"{len(inflated)} transits by a factor {np.median(inflated):.1f}; "
        "set joint.pool to cadence for smaller errors."
    ]

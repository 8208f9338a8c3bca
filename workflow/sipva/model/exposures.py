"""The times at which a model is evaluated, packed for the vector loops."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sipva.arrays import Floats, Ints

# Loops run over whole blocks, so that they have no scalar remainder.
BLOCK = 8


class Exposures(NamedTuple):
    """Sub-exposure midpoints of several transits, end to end, each padded to whole blocks."""

    times: Floats  # days from the transit's own centre
    earliest: Floats  # per block: no time in it, or later in its transit, is earlier
    latest: Floats  # per block: no time in it, or earlier in its transit, is later
    first_block: Ints  # per transit, and one past the last
    first_point: Ints  # likewise, counting exposures
    samples: Ints  # per transit: sub-exposures to an exposure


def pack_exposures(
    times: Sequence[Floats], exposures: Sequence[float], samples: Sequence[int]
) -> Exposures:
    """Pack each transit's mid-exposure times. Any order is right; sorted is fastest."""
    blocks = []
    for time, exposure, count in zip(times, exposures, samples, strict=True):
        offsets = ((np.arange(count) + 0.5) / count - 0.5) * exposure
        fine = (np.asarray(time, dtype=np.float64)[:, None] + offsets).ravel()
        blocks.append(np.append(fine, np.full(-len(fine) % BLOCK, fine[-1])).reshape(-1, BLOCK))
    return Exposures(
        times=np.concatenate(blocks).ravel(),
        earliest=np.concatenate([np.minimum.accumulate(b.min(axis=1)[::-1])[::-1] for b in blocks]),
        latest=np.concatenate([np.maximum.accumulate(b.max(axis=1)) for b in blocks]),
        first_block=np.cumsum([0, *map(len, blocks)]),
        first_point=np.cumsum([0, *map(len, times)]),
        samples=np.array(samples, dtype=np.int64),
    )

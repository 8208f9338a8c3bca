"""The missions' quality flags, as lightkurve applies them, and each pipeline's own."""

import warnings
from collections.abc import Mapping

import numpy as np

from sipva.arrays import Bools, Floats
from sipva.records.mission import (
    MISSIONS,
    Pipeline,
)

NO_MASK = ("none", 0)  # the values of `quality_bitmask` that keep every point


def unflagged(flags: Floats, mission: str, bitmask: str | int) -> Bools:
    """The points to keep. `bitmask` is a number, or lightkurve's name for one."""
    bits = np.nan_to_num(flags).astype(np.int64)
    if bitmask == "none" or not bits.any():
        return np.ones(len(bits), dtype=bool)
    if isinstance(bitmask, str) and bitmask in MISSIONS[mission].bitmasks:
        bitmask = MISSIONS[mission].bitmasks[bitmask]
    elif isinstance(bitmask, str):
        with warnings.catch_warnings(action="ignore"):
            from lightkurve import utils

        bitmask = getattr(utils, MISSIONS[mission].lightkurve_flags).OPTIONS[bitmask]
    return np.asarray(bits & int(bitmask) == 0)


def without_own_flags(flux: Floats, flags: Mapping[str, Floats], pipeline: Pipeline) -> Floats:
    """The flux, with NaN where the pipeline marks a point as bad in one of the columns `flags`."""
    bad = np.zeros(len(flux), dtype=bool)
    for column in pipeline.flags.keys() & flags.keys():
        # A text table's unreadable flags are negative.
        bad |= ~unflagged(np.maximum(flags[column], 0), pipeline.mission, pipeline.flags[column])
    return np.where(bad, np.nan, flux)


def are_bit_flags(flags: Floats) -> bool:
    """A mission's flags are whole numbers, and zero for most points."""
    values = np.nan_to_num(flags)
    return bool(np.all((values >= 0) & (values % 1 == 0)) and np.mean(values == 0) > 0.5)

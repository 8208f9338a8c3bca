"""Kepler's and TESS's quality flags, as lightkurve applies them, and each pipeline's own."""

import warnings
from collections.abc import Mapping

import numpy as np

from sipva.arrays import Bools, Floats
from sipva.photometry.pipelines import Pipeline
from sipva.records.light_curve import KEPLER

# lightkurve's default, kept here because importing it takes longer than reading a star's files.
_KEPLER_DEFAULT = 1130799
NO_MASK = ("none", 0)  # the values of `quality_bitmask` that keep every point


def unflagged(flags: Floats, mission: str, bitmask: str | int) -> Bools:
    """The points to keep. `bitmask` is a number, or lightkurve's name for one."""
    bits = np.nan_to_num(flags).astype(np.int64)
    if bitmask == "none" or not bits.any():
        return np.ones(len(bits), dtype=bool)
    if (mission, bitmask) == (KEPLER, "default"):
        bitmask = _KEPLER_DEFAULT
    elif isinstance(bitmask, str):
        with warnings.catch_warnings(action="ignore"):
            from lightkurve.utils import KeplerQualityFlags, TessQualityFlags

        bitmask = (KeplerQualityFlags if mission == KEPLER else TessQualityFlags).OPTIONS[bitmask]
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

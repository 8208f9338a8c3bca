"""Dates and spans of time from astropy, numpy or datetime, as astropy values."""

import warnings
from datetime import timedelta
from typing import Any

import numpy as np

from sipva.tables.time_systems import LEAST_JD


def is_time(value: Any) -> bool:
    """Whether it is an astropy Time. A TimeDelta differs by converting to a Quantity."""
    return hasattr(value, "jd1") and not hasattr(value, "to")


def as_astropy(value: Any) -> Any:
    """A span of time as a Quantity, a date as a Time on the scale of BJD, and the rest as it is."""
    kind = getattr(getattr(value, "dtype", None), "kind", "")
    if isinstance(value, timedelta) or kind == "m":
        from astropy.units import day

        return np.asarray(value, "timedelta64[ns]") / np.timedelta64(1, "D") * day
    if kind == "M":
        from astropy.time import Time

        value = Time(np.asarray(value, "datetime64[ns]"))
    if not hasattr(value, "jd1"):
        return value
    if not is_time(value):
        return value.to("d")
    if value.scale in ("tdb", "tt", "local") or not np.any(value.jd1 > LEAST_JD):
        return value
    from astropy.utils import iers

    # TT is within 2 ms of TDB, and far quicker to compute. Leap seconds need no download.
    with iers.conf.set_temp("auto_download", False), warnings.catch_warnings(action="ignore"):
        return value.tdb if value.scale == "tcb" else value.tt

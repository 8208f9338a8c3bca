"""Which windows share a passband, a quarter, or perhaps neither."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sipva.arrays import Bools, Floats, Ints
from sipva.records.light_curve import Instrument, LightCurve
from sipva.robust.windows import Windows
from sipva.units import BKJD_ZERO, LONG_CADENCE, SHORT_CADENCE, is_long_cadence

# BKJD at which each of Kepler's quarters 0 to 17 had begun, and at which the last had ended.
_KEPLER_QUARTERS = (
    120.0, 131.0, 167.0, 259.5, 351.0, 442.8, 538.9, 629.7, 727.0, 805.0,
    906.4, 1000.8, 1098.9, 1182.4, 1273.6, 1372.4, 1471.6, 1558.7, 1592.0,
)  # fmt: skip
_QUARTER_DAYS = 93.1  # Kepler rolled four times in each orbit of 372.5 d
_APART_DAYS = 250.0
_MOST_CAMPAIGNS = 24
_FEWEST_OF_A_CADENCE = 3


@dataclass(frozen=True, kw_only=True)
class Groups:
    """The arrays are per window, and the indices count from zero."""

    instruments: list[Instrument]  # one for each passband, the best observed first
    band: Ints
    # Unlabelled data that may not share a passband: other exposures, other years, other nights.
    campaign: Ints  # -1 for labelled data, and where the unlabelled are plainly of one kind
    quarter: Ints  # its own number
    block: Ints  # an index of its quarter, band and campaign together
    is_short: Bools  # short cadence, in a passband that has enough of both cadences to compare


def _kepler_quarters(windows: Windows, parts: Sequence[LightCurve]) -> Ints:
    """By date, for data with Kepler's exposures from within its mission; otherwise -1."""
    shift = np.nan_to_num([parts[i].zero - BKJD_ZERO for i in windows.part])
    quarter = np.searchsorted(_KEPLER_QUARTERS, windows.origin + shift) - 1
    exposures = windows.exposure[:, None] / [LONG_CADENCE, SHORT_CADENCE]
    is_kepler = np.any(abs(exposures - 1) < 0.005, axis=1) & (quarter < len(_KEPLER_QUARTERS) - 1)
    return np.where(is_kepler, quarter, -1)


def _numbered(*labels: Ints | Floats) -> Ints:
    return np.unique(np.column_stack(labels), axis=0, return_inverse=True)[1].ravel()


def _campaigns(windows: Windows, unlabelled: Bools, is_kepler: Bools) -> Ints:
    campaign = np.full(len(windows), -1)
    unsure = unlabelled & ~is_kepler
    if unsure.any():
        time, is_night = windows.origin[unsure], windows.is_night[unsure]
        era = np.cumsum(np.diff(time, prepend=time[0]) > _APART_DAYS, dtype=np.int64)
        # Very many nights are taken a few at a time, which still frees any lasting change.
        night = np.where(
            is_night, np.cumsum(is_night) * _MOST_CAMPAIGNS // (is_night.sum() + 1), -1
        )
        exposure = np.round(20 * np.log(windows.exposure[unsure] + 1e-9))
        campaign[unsure] = _numbered(era, night, exposure)
    campaign[unlabelled & is_kepler] = campaign.max() + 1
    return campaign if campaign.max() > 0 else np.full(len(windows), -1)


def group_windows(windows: Windows, parts: Sequence[LightCurve]) -> Groups:
    names = [parts[i].instrument.name for i in windows.part]
    order = sorted(set(names), key=lambda name: (-names.count(name), name))
    band = np.array([order.index(name) for name in names])
    kepler = _kepler_quarters(windows, parts)
    blocks = ((windows.origin - windows.origin[0]) // _QUARTER_DAYS).astype(np.int64)
    filed = np.array([parts[i].quarter for i in windows.part])
    quarter = np.where(filed >= 0, filed, np.where(kepler >= 0, kepler, blocks))
    campaign = _campaigns(windows, np.array(names) == "", kepler >= 0)

    short = np.array([not is_long_cadence(exposure) for exposure in windows.exposure])
    fewer = np.minimum(np.bincount(band, short), np.bincount(band, ~short))
    return Groups(
        instruments=[parts[windows.part[names.index(name)]].instrument for name in order],
        band=band,
        campaign=campaign,
        quarter=quarter,
        block=_numbered(band, np.where(windows.is_night, -1, campaign), quarter),
        is_short=short & (fewer[band] >= _FEWEST_OF_A_CADENCE),
    )

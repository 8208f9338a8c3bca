"""Which windows share a passband, a visit (a quarter, campaign or sector), or perhaps neither."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sipva.arrays import Bools, Floats, Ints
from sipva.photometry.instruments import mission_of
from sipva.photometry.pipelines import pipeline_named
from sipva.records.light_curve import K2, KEPLER, TESS, VISIT_NOUNS, Instrument, LightCurve
from sipva.transits.windows import Windows
from sipva.units import BKJD_ZERO, LONG_CADENCE, SHORT_CADENCE, is_long_cadence

# BKJD at which each of Kepler's quarters 0 to 17 had begun, and at which the last had ended.
_KEPLER_QUARTERS = (
    120.0, 131.0, 167.0, 259.5, 351.0, 442.8, 538.9, 629.7, 727.0, 805.0,
    906.4, 1000.8, 1098.9, 1182.4, 1273.6, 1372.4, 1471.6, 1558.7, 1592.0,
)  # fmt: skip
_QUARTER_DAYS = 93.1  # Kepler rolled four times in each orbit of 372.5 d
_VISIT_DAYS = {TESS: 27.4, K2: 83.0}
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
    quarter: Ints  # the number of its visit: the mission's own, or else a count from zero
    visit: list[str]  # as a message names it: "sector 14", "the night near day 2459001"
    season: Ints  # 0 to 3 in Kepler's original mission; otherwise -1
    block: Ints  # an index of its visit, band and campaign together
    is_short: Bools  # short cadence, in a passband that has enough of both cadences to compare
    noun: str  # what the visits are called: "sector", "night", "quarter or sector"


def _missions(windows: Windows, parts: Sequence[LightCurve]) -> tuple[list[str], Ints]:
    """Each window's mission, if it is known, and Kepler's quarter by date, or else -1."""
    own = [parts[i] for i in windows.part]
    shift = np.nan_to_num([part.zero - BKJD_ZERO for part in own])
    quarter = np.searchsorted(_KEPLER_QUARTERS, windows.origin + shift) - 1
    exposures = windows.exposure[:, None] / [LONG_CADENCE, SHORT_CADENCE]
    has_cadence = np.any(abs(exposures - 1) < 0.005, axis=1)
    missions = []
    for part, by_date, by_cadence in zip(own, quarter, has_cadence, strict=True):
        stated = pipeline_named(part.pipeline).mission or part.instrument.name
        is_late = by_date == len(_KEPLER_QUARTERS) - 1
        if stated == KEPLER or (by_cadence and stated not in VISIT_NOUNS and part.quarter >= 0):
            missions.append(K2 if is_late else KEPLER)
        elif stated in VISIT_NOUNS:
            missions.append(stated)
        else:
            missions.append(KEPLER if by_cadence and by_date >= 0 and not is_late else "")
    return missions, np.where(np.array(missions) == KEPLER, quarter, -1)


def _counted_visits(windows: Windows, parts: Sequence[LightCurve], own: Bools, days: float) -> Ints:
    """For the windows `own`: each unbroken run of their data is cut into visits of about `days`."""
    times = [parts[i].time for i in np.unique(windows.part[own])]
    dates = np.unique(np.concatenate([np.unique(np.floor(time)) for time in times]))
    starts: list[float] = []
    for run in np.split(dates, np.flatnonzero(np.diff(dates) > days / 2) + 1):
        count = max(1, round((np.ptp(run) + 1) / days))
        # A transit's centre may fall just before its first point.
        starts += np.linspace(run[0] - 1, run[-1] + 2, count, endpoint=False).tolist()
    return np.maximum(np.searchsorted(starts, windows.origin[own]) - 1, 0)


def _unnumbered_visits(
    windows: Windows, parts: Sequence[LightCurve], missions: Sequence[str], unnumbered: Bools
) -> tuple[Ints, Ints]:
    """Visits as long as the mission's, or else blocks; and which of those kinds each one is."""
    like_tess = np.array([mission_of(days) == TESS for days in windows.exposure])
    sized_as = np.where((np.array(missions) == "") & like_tess & ~windows.is_night, TESS, missions)
    number = ((windows.origin - windows.origin[0]) // _QUARTER_DAYS).astype(np.int64)
    kind = np.zeros(len(windows), dtype=np.int64)
    for index, (mission, days) in enumerate(_VISIT_DAYS.items(), 1):
        if (own := unnumbered & (sized_as == mission)).any():
            number[own], kind[own] = _counted_visits(windows, parts, own, days), index
    return number, kind


def _visit_names(
    windows: Windows, missions: Sequence[str], number: Ints, block: Ints
) -> tuple[str, list[str]]:
    """`Groups.noun` and `Groups.visit`. A visit without the mission's `number` goes by its date."""
    nouns, names = [], []
    for index, i in enumerate(np.unique(block, return_index=True)[1]):
        times = windows.origin[block == index]
        neutral = "night" if windows.is_night[i] and np.ptp(times) < 1 else "block"
        nouns.append(VISIT_NOUNS.get(missions[i], neutral if number[i] < 0 else "visit"))
        dated = f"the {nouns[-1]} near day {np.median(times):.0f}"
        names.append(dated if number[i] < 0 else f"{nouns[-1]} {number[i]}")
    return " or ".join(sorted(set(nouns))), [names[index] for index in block]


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
    missions, kepler = _missions(windows, parts)
    filed = np.array([parts[i].quarter for i in windows.part])
    number = np.where(filed >= 0, filed, kepler)
    counted, kind = _unnumbered_visits(windows, parts, missions, number < 0)
    quarter = np.where(number >= 0, number, counted)
    campaign = _campaigns(windows, np.array(names) == "", kepler >= 0)
    mission = np.unique(missions, return_inverse=True)[1]
    block = _numbered(band, np.where(windows.is_night, -1, campaign), quarter, mission, kind)
    noun, visits = _visit_names(windows, missions, number, block)

    short = np.array([not is_long_cadence(exposure) for exposure in windows.exposure])
    fewer = np.minimum(np.bincount(band, short), np.bincount(band, ~short))
    return Groups(
        instruments=[parts[windows.part[names.index(name)]].instrument for name in order],
        band=band,
        campaign=campaign,
        quarter=quarter,
        noun=noun,
        visit=visits,
        season=np.where((np.array(missions) == KEPLER) & (number >= 0), number % 4, -1),
        block=block,
        is_short=short & (fewer[band] >= _FEWEST_OF_A_CADENCE),
    )

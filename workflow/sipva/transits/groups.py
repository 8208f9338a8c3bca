"""Which windows share a passband, a visit (a quarter, campaign or sector), or perhaps neither."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sipva.arrays import Bools, Floats, Ints
from sipva.photometry.instruments import (
    mission_of,
    pipeline_named,
)
from sipva.records.light_curve import Instrument, LightCurve
from sipva.records.mission import (
    MISSIONS,
)
from sipva.transits.windows import Windows
from sipva.units import is_long_cadence

_BLOCK_DAYS = 93.1  # a visit of data that are no mission's, as long as a quarter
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
    season: Ints  # from 0, in a mission that has seasons; otherwise -1
    block: Ints  # an index of its visit, band and campaign together
    is_short: Bools  # short cadence, in a passband that has enough of both cadences to compare
    noun: str  # what the visits are called: "sector", "night", "quarter or sector"


def _mission(part: LightCurve, time: float, exposure: float) -> tuple[str, int]:
    """A window's mission, if it is known, and the number of its visit by date, or else -1."""
    stated = MISSIONS.get(pipeline_named(part.pipeline).mission or part.instrument.name)
    dated = (mission for mission in MISSIONS.values() if mission.visit_starts)
    alike = (m for m in dated if any(abs(exposure / own - 1) < 0.005 for own in m.cadences))
    if not (mission := stated or next(alike, None)) or not mission.visit_starts:
        return mission.name if mission else "", -1
    time += 0.0 if np.isnan(part.zero) else part.zero - mission.zero
    number = bisect_left(mission.visit_starts, time) - 1
    is_late = time > mission.visit_starts[-1]
    if not stated and part.quarter < 0 and (number < 0 or is_late):
        return "", -1
    return (mission.successor or mission.name, -1) if is_late else (mission.name, number)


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
    by_cadence = np.where(windows.is_night, "", [mission_of(days) for days in windows.exposure])
    sized_as = np.where(np.array(missions) == "", by_cadence, missions)
    number = ((windows.origin - windows.origin[0]) // _BLOCK_DAYS).astype(np.int64)
    kind = np.zeros(len(windows), dtype=np.int64)
    for index, (name, mission) in enumerate(MISSIONS.items(), 1):
        if not mission.visit_starts and (own := unnumbered & (sized_as == name)).any():
            number[own], kind[own] = _counted_visits(windows, parts, own, mission.visit_days), index
    return number, kind


def _visit_names(
    windows: Windows, missions: Sequence[str], number: Ints, block: Ints
) -> tuple[str, list[str]]:
    """`Groups.noun` and `Groups.visit`. A visit without the mission's `number` goes by its date."""
    nouns, names = [], []
    for index, i in enumerate(np.unique(block, return_index=True)[1]):
        times = windows.origin[block == index]
        neutral = "night" if windows.is_night[i] and np.ptp(times) < 1 else "block"
        unknown = neutral if number[i] < 0 else "visit"
        nouns.append(MISSIONS[missions[i]].visit if missions[i] else unknown)
        dated = f"the {nouns[-1]} near day {np.median(times):.0f}"
        names.append(dated if number[i] < 0 else f"{nouns[-1]} {number[i]}")
    return " or ".join(sorted(set(nouns))), [names[index] for index in block]


def _numbered(*labels: Ints | Floats) -> Ints:
    return np.unique(np.column_stack(labels), axis=0, return_inverse=True)[1].ravel()


def _campaigns(windows: Windows, unlabelled: Bools, is_dated: Bools) -> Ints:
    campaign = np.full(len(windows), -1)
    unsure = unlabelled & ~is_dated
    if unsure.any():
        time, is_night = windows.origin[unsure], windows.is_night[unsure]
        era = np.cumsum(np.diff(time, prepend=time[0]) > _APART_DAYS, dtype=np.int64)
        # Very many nights are taken a few at a time, which still frees any lasting change.
        night = np.where(
            is_night, np.cumsum(is_night) * _MOST_CAMPAIGNS // (is_night.sum() + 1), -1
        )
        exposure = np.round(20 * np.log(windows.exposure[unsure] + 1e-9))
        campaign[unsure] = _numbered(era, night, exposure)
    campaign[unlabelled & is_dated] = campaign.max() + 1
    return campaign if campaign.max() > 0 else np.full(len(windows), -1)


def group_windows(windows: Windows, parts: Sequence[LightCurve]) -> Groups:
    names = [parts[i].instrument.name for i in windows.part]
    order = sorted(set(names), key=lambda name: (-names.count(name), name))
    band = np.array([order.index(name) for name in names])
    found = list(map(_mission, [parts[i] for i in windows.part], windows.origin, windows.exposure))
    missions, by_date = [name for name, _ in found], np.array([number for _, number in found])
    seasons = np.array([MISSIONS[name].seasons if name else 0 for name in missions])
    filed = np.array([parts[i].quarter for i in windows.part])
    number = np.where(filed >= 0, filed, by_date)
    counted, kind = _unnumbered_visits(windows, parts, missions, number < 0)
    quarter = np.where(number >= 0, number, counted)
    campaign = _campaigns(windows, np.array(names) == "", by_date >= 0)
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
        season=np.where((seasons > 0) & (number >= 0), number % np.maximum(seasons, 1), -1),
        block=block,
        is_short=short & (fewer[band] >= _FEWEST_OF_A_CADENCE),
    )

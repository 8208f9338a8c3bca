"""Cut the undivided flux into one window for each transit and passband."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from sipva.arrays import Bools, Floats, Ints
from sipva.noise.fitting import LEAST_NOISE, Runs
from sipva.noise.flares import Flares
from sipva.noise.stretches import in_transit, relative_errors
from sipva.photometry.cadences import GAP_DAYS, stretch_edges
from sipva.records.light_curve import LightCurve
from sipva.records.noise import Noise, Stretch
from sipva.records.robust import TransitFate
from sipva.records.transit import UNPLACED, UNPLACED_REASON, Transit
from sipva.settings import RobustSettings
from sipva.units import is_long_cadence

_MOST_WING_POINTS = 300
_LEAST_COVERED = 0.25  # of the transit
_SIBLING_REACH = 0.75  # durations
# A night's own scatter counts as much as its instrument's once it has this many points.
_POOLING_POINTS = 30


@dataclass(frozen=True, kw_only=True)
class Windows:
    """The data around some transits, in time order. From `epoch` on, fields are per window."""

    points: Runs  # with times from the window's origin
    owner: Ints  # the window that each point is in
    flares: Flares  # already subtracted from the points, and in their spread
    epoch: Ints
    origin: Floats  # the predicted centre
    part: Ints  # index among the star's light curves
    exposure: Floats
    is_night: Bools  # a night or a cut-out, with too little data around it to show the noise
    noises: list[Noise]

    def __len__(self) -> int:
        return len(self.epoch)

    def mean(self, values: Floats | Bools, where: Bools | bool = True) -> Floats:
        """Each window's mean of the per-point `values`; zero if it has no point `where`."""
        counted = np.broadcast_to(where, self.owner.shape)
        total = np.bincount(self.owner, values * counted, len(self))
        return total / np.maximum(np.bincount(self.owner, counted, len(self)), 1)

    def with_points(self, keep: Bools) -> "Windows":
        points, flares = self.points.select(keep), self.flares.select(keep)
        return replace(self, points=points, owner=self.owner[keep], flares=flares)

    def select(self, keep: Bools) -> "Windows":
        kept = self.with_points(keep[self.owner])
        arrays = ("epoch", "origin", "part", "exposure", "is_night")
        return replace(
            kept,
            owner=(np.cumsum(keep) - 1)[kept.owner],
            noises=[self.noises[j] for j in np.flatnonzero(keep)],
            **{name: getattr(self, name)[keep] for name in arrays},
        )

    def shows_baseline(self, duration: float, centres: Floats) -> bool:
        """Whether most windows reach beyond a transit of this duration."""
        outside = abs(self.points.time - centres[self.owner]) > duration / 2
        return bool(np.mean(self.mean(outside) > 0) >= 0.5)


class _Cover(NamedTuple):
    """How well one light curve saw one transit."""

    part: int
    points: Ints  # the whole window's
    days: float  # of exposure in transit
    fault: str


def _covers(
    index: int, part: LightCurve, hidden: Bools, times: Floats, duration: float, reach: float
) -> dict[int, _Cover]:
    """By position in `times`, for the transits during which `part` has data."""
    reach = min(reach, duration + _MOST_WING_POINTS * part.exposure)
    touch = (duration + part.exposure) / 2
    bounds = np.searchsorted(part.time, times[:, None] + [-reach, -touch, touch, reach])
    # A gap may hide a seam or the end of a night, so the baseline starts anew after it.
    starts = stretch_edges(part.time)
    piece = np.searchsorted(starts[:-1], bounds[:, 1:3] - [0, 1], side="right")
    bounds[:, 0] = np.maximum(bounds[:, 0], starts[piece[:, 0] - 1])
    bounds[:, 3] = np.minimum(bounds[:, 3], starts[piece[:, 1]])
    covers = {}
    for i in np.flatnonzero(bounds[:, 2] > bounds[:, 1]).tolist():
        first, ingress, egress, last = bounds[i].tolist()
        points = first + np.flatnonzero(~hidden[first:last])
        clear = egress - ingress - int(np.count_nonzero(hidden[ingress:egress]))
        # By the spacing, which is longer than the exposure where the camera has dead time.
        steps = np.diff(part.time[first:last])
        step = max(part.exposure, float(steps.min())) if len(steps) else part.exposure
        fewest, fault = max(2, _LEAST_COVERED * duration / step), ""
        if egress - ingress < fewest or last - first < 5:
            fault = "too little of it was observed"
        elif clear < fewest or len(points) < 5:
            fault = "overlaps a sibling's transit"
        covers[i] = _Cover(index, points, clear * step, fault)
    return covers


def _choose(covers: Sequence[_Cover], parts: Sequence[LightCurve]) -> list[_Cover]:
    """One for each passband, since two cadences of one moment are the same photons."""
    usable = [cover for cover in covers if not cover.fault]
    most = max((cover.days for cover in usable), default=0.0)
    chosen: dict[str, _Cover] = {}
    for cover in sorted(usable, key=lambda c: (c.days < 0.7 * most, parts[c.part].exposure)):
        name = parts[cover.part].instrument.name
        # Unlabelled data may be a copy of any other.
        if not chosen or (name and name not in chosen and "" not in chosen):
            chosen[name] = cover
    return list(chosen.values())


def night_groups(windows: Windows, parts: Sequence[LightCurve]) -> list[Bools]:
    """The nights of each instrument and exposure, which share a noise model."""
    names = np.array([parts[i].instrument.name for i in windows.part])
    kinds = np.char.add(names, np.round(np.log(windows.exposure + 1e-9) * 3).astype(str))
    return [windows.is_night & (kinds == kind) for kind in np.unique(kinds[windows.is_night])]


def weigh_nights(windows: Windows, residual: Floats, group: Bools) -> tuple[Windows, float]:
    """The windows with each night of `group` weighted by its own scatter, and the typical one."""
    points, owner = windows.points, windows.owner
    bend = abs(np.diff(residual, 2, prepend=0, append=0)) / points.spread
    within = (
        ~points.starts_segment
        & ~np.append(points.starts_segment[1:], True)
        & ~windows.flares.inside
    )
    own = windows.mean(bend, within) * np.sqrt(np.pi / 12)
    typical = max(float(np.median(own[group])), LEAST_NOISE)
    count = np.bincount(owner, within, len(windows))
    ratio = np.sqrt((_POOLING_POINTS + count * (own / typical) ** 2) / (_POOLING_POINTS + count))
    spread = points.spread * np.where(group, ratio, 1.0)[owner]
    return replace(windows, points=replace(points, spread=spread)), typical


def _with_first_night_noise(
    windows: Windows, parts: Sequence[LightCurve], duration: float
) -> Windows:
    for group in night_groups(windows, parts):
        windows, white = weigh_nights(windows, windows.points.flux, group)
        nights = windows.select(group)
        middles = nights.mean(nights.points.time)
        size = 30 * float(np.sqrt(np.mean(nights.points.flux**2)))
        # A transit that outlasts its window shows only against the level that it came with.
        level = size if nights.shows_baseline(1.1 * duration, middles) else 0.0
        first = Noise(white=white, level=level, slope=level)
        noises = [first if night else n for night, n in zip(group, windows.noises, strict=True)]
        windows = replace(windows, noises=noises)
    return windows


def cut_windows(
    parts: Sequence[LightCurve],
    transits: Sequence[Transit],
    others: Mapping[str, Floats],
    *,
    durations: Mapping[str, float],
    period: float,
    stretches: Sequence[Stretch],
    settings: RobustSettings,
) -> tuple[Windows | None, list[TransitFate]]:
    """The windows of one planet's `transits`, if any, and the fate of each that has data.

    `others` holds the ascending centres of the planets whose transits are to be removed.
    """
    if not transits:
        return None, []
    duration, times = durations[transits[0].planet], np.array([t.time for t in transits])
    reach = min(max(settings.window_days, 2.5 * duration), 0.5 * period - duration / 2)
    reach = max(reach, 0.6 * duration)
    seen: dict[int, list[_Cover]] = {}
    for index, part in enumerate(parts):
        if settings.cadence != ("short" if is_long_cadence(part.exposure) else "long"):
            hidden = in_transit(part, others, durations, _SIBLING_REACH)
            for i, cover in _covers(index, part, hidden, times, duration, reach).items():
                seen.setdefault(i, []).append(cover)

    fates, chosen = [], []
    for i in sorted(seen):
        if transits[i].source == UNPLACED:
            fates.append(TransitFate(transits[i].epoch, transits[i].time, UNPLACED_REASON))
            continue
        picks = _choose(seen[i], parts)
        reason = "" if picks else max(seen[i], key=lambda cover: cover.days).fault
        fates.append(TransitFate(transits[i].epoch, transits[i].time, reason))
        chosen += [(transits[i], cover) for cover in picks]
    if not chosen:
        return None, fates

    spreads = {index: relative_errors(parts[index]) for index in {c.part for _, c in chosen}}
    columns, noises = [], []
    for transit, cover in chosen:
        part = parts[cover.part]
        time, flux = part.time[cover.points] - transit.time, part.flux[cover.points]
        own = [stretch for stretch in stretches if stretch.part == cover.part]
        away = [max(s.start - transit.time, transit.time - s.stop) for s in own]
        noises.append(own[away.index(min(away))].noise if own else None)
        columns.append((time, flux, spreads[cover.part][cover.points]))
    owner = np.repeat(np.arange(len(chosen)), [len(column[0]) for column in columns])
    time, flux, spread = map(np.concatenate, zip(*columns, strict=True))
    starts_segment = np.diff(owner, prepend=-1) > 0
    for index in spreads:
        # Only a gap in the data themselves counts, and not one left by a sibling.
        after_gaps = parts[index].time[1:][np.diff(parts[index].time) > GAP_DAYS]
        origins = np.array([t.time if c.part == index else np.nan for t, c in chosen])
        mine = np.flatnonzero(np.isfinite(origins)[owner])
        passed = np.searchsorted(after_gaps, time[mine] + origins[owner[mine]] + 1e-6)
        starts_segment[mine] |= np.diff(passed, prepend=0) > 0
    windows = Windows(
        points=Runs(time, flux - 1, spread, starts_segment),
        owner=owner,
        flares=Flares.none(len(owner)),
        epoch=np.array([transit.epoch for transit, _ in chosen]),
        origin=np.array([transit.time for transit, _ in chosen]),
        part=np.array([cover.part for _, cover in chosen]),
        exposure=np.array([parts[cover.part].exposure for _, cover in chosen]),
        is_night=np.array([noise is None for noise in noises]),
        noises=[noise or Noise(white=1.0) for noise in noises],
    )
    level = 1 + windows.mean(flux - 1, abs(time) > 0.6 * duration) * ~windows.is_night
    windows = replace(windows, points=replace(windows.points, flux=flux / level[owner] - 1))
    return _with_first_night_noise(windows, parts, duration), fates

"""Put light curves on one clock, working out those that are unstated where only one choice fits."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import cached_property

import numpy as np

from sipva.arrays import Floats, robust_sigma, white_noise
from sipva.errors import InputError
from sipva.photometry.cadences import is_continuous
from sipva.photometry.instruments import K2_ENDED, KEPLER_BEGAN, TESS_BEGAN, mission_of
from sipva.records.light_curve import KEPLER, TESS, LightCurve
from sipva.records.planet import Planet
from sipva.tables.time_systems import LEAST_MJD
from sipva.units import BKJD_ZERO, SECONDS_PER_DAY, TIME_ZEROS, is_long_cadence, time_label

_USUAL_ZEROS = (*(TIME_ZEROS[name] for name in ("bkjd", "btjd", "mjd", "rjd")), 2450000.0)
_MISSION_ZEROS = {KEPLER: BKJD_ZERO, TESS: TIME_ZEROS["btjd"]}
# BJD. Hardly any transit was observed before the last.
_UNIX_EPOCH, _K2_BEGAN, _EARLIEST = 2440587.5, 2456690.0, 2453000.0
_MOST_K2_DAYS = 270  # no star was in more than three campaigns
# Transit durations from the prediction: what confirms a clock, and what a stale ephemeris may miss.
_CLOSE, _STALE = 0.5, 2.0
_CLEAR_DIP = 6.0  # sigma
_NEEDS_FULL_BJD = "The files use different time systems, so give t0 as a full BJD."


def _transit_time(time: Floats, flux: Floats, period: float, duration: float) -> float | None:
    """A time at which the flux dips in most orbits, if it clearly does. `time` must rise."""
    phases = np.arange(0, period, duration / 8)
    centres = period * np.unique(time // period)[:, None] + phases
    edges = np.searchsorted(
        time, centres + duration * np.reshape([-1.2, -0.5, 0.5, 1.2], (4, 1, 1))
    )
    counts = np.diff(edges, axis=0)
    # Phases without data are NaN.
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        before, during, after = np.diff(np.append(0, np.cumsum(flux - 1))[edges], axis=0) / counts
        variance = np.tensordot([0.25, 1, 0.25], 1 / counts, 1)
        dips = ((before + after) / 2 - during) / np.sqrt(variance)
        # The median ignores flares and other planets.
        score = np.nanmedian(dips, axis=0) * np.sqrt(np.isfinite(dips).sum(axis=0))
    seen, noise = score[np.isfinite(score)], white_noise(flux)
    if len(seen) > 64:  # eight durations, enough to show the star's own variability
        noise = max(noise, robust_sigma(seen))
    is_clear = len(seen) and seen.max() > _CLEAR_DIP * max(noise, 1e-7)
    return float(phases[np.nanargmax(score)]) if is_clear else None


@dataclass
class _Series:
    """The parts that are taken to share a clock: those of one instrument."""

    parts: list[LightCurve]
    mission: str
    planet: Planet

    @property
    def title(self) -> str:
        sources = list(dict.fromkeys(part.source for part in self.parts))
        files = sources[0] + (f" and {len(sources) - 1} more" if len(sources) > 1 else "")
        first = self.parts[0]
        name = first.instrument.name or f"{first.exposure * SECONDS_PER_DAY:.0f} s exposures"
        return f"{files} ({name})"

    @property
    def is_stated(self) -> bool:
        return not math.isnan(self.parts[0].zero)

    @property
    def is_mjd_sized(self) -> bool:
        return bool(self.parts[0].time[0] > LEAST_MJD)

    @cached_property
    def time(self) -> Floats:
        return np.concatenate([part.time for part in self.parts])

    def suits_dates(self, zero: float) -> bool:
        """Whether the instrument was observing on the dates that this zero gives."""
        first = {KEPLER: KEPLER_BEGAN, TESS: TESS_BEGAN}.get(self.mission, _EARLIEST)
        last = _UNIX_EPOCH + datetime.now(UTC).timestamp() / SECONDS_PER_DAY
        days = np.unique(np.floor(self.time)) + zero
        if self.mission == KEPLER:
            last = K2_ENDED if np.sum(days > _K2_BEGAN) <= _MOST_K2_DAYS else _K2_BEGAN
        return bool(first - 1 <= days[0] and days[-1] <= last)

    @cached_property
    def possible_zeros(self) -> list[float]:
        if self.is_stated:
            return [self.parts[0].zero]
        return list(filter(self.suits_dates, _USUAL_ZEROS))

    @cached_property
    def transit_time(self) -> float | None:
        order, planet = np.argsort(self.time), self.planet
        flux = np.concatenate([part.flux for part in self.parts])[order]
        return _transit_time(self.time[order], flux, planet.period.value, planet.duration)

    def miss(self, shift: float) -> float:
        """Durations from the transits to the ephemeris, once shifted; NaN if none shows."""
        if self.transit_time is None:
            return math.nan
        late = self.transit_time + shift - self.planet.t0
        return abs(math.remainder(late, self.planet.period.value)) / self.planet.duration

    def fitting_zeros(self, t0_zero: float) -> tuple[list[float], bool]:
        """The zeros that its times may have, and whether its transits confirm them."""
        own = self.parts[0].zero if self.is_stated else _MISSION_ZEROS.get(self.mission, math.nan)
        if self.transit_time is None:
            return [own] if self.possible_zeros == [own] else [], False
        # The likeliest clock is not ruled out by what a stale ephemeris could explain.
        likeliest = _MISSION_ZEROS[TESS] if math.isnan(own) else own
        misses = {zero: self.miss(zero - t0_zero) for zero in self.possible_zeros}
        zeros = [z for z, miss in misses.items() if miss < (_STALE if z == likeliest else _CLOSE)]
        is_confirmed = any(misses[zero] < _CLOSE for zero in zeros)
        return zeros if is_confirmed or own in zeros else [], is_confirmed


def _mission(part: LightCurve) -> str:
    if part.instrument.name in _MISSION_ZEROS:
        return part.instrument.name
    mission = mission_of(part.exposure)
    # Telescopes on the ground use the other cadences too.
    is_keplers = mission == KEPLER and is_long_cadence(part.exposure)
    return mission if is_keplers or is_continuous(part.time) else ""


def _series(parts: Sequence[LightCurve], planet: Planet) -> list[_Series]:
    missions, in_file = list(map(_mission, parts)), dict[tuple[str, str], str]()
    for part, mission in zip(parts, missions, strict=True):
        if mission:
            in_file[part.source, part.instrument.name] = mission
    groups: dict[tuple[object, ...], _Series] = {}
    for part, own in zip(parts, missions, strict=True):
        # A scrap too short to show its mission goes with the rest of its file.
        mission = own or in_file.get((part.source, part.instrument.name), "")
        # Binned data of two missions may differ in nothing but their bins.
        kind = mission or is_continuous(part.time) * round(20 * math.log(part.exposure))
        key = part.instrument.name, kind, str(part.zero), part.time[0] > LEAST_MJD
        groups.setdefault(key, _Series([], mission, planet)).parts.append(part)
    return list(groups.values())


def _question(every: Sequence[_Series]) -> InputError:
    """About the clock that is most in doubt."""
    if not (unstated := [series for series in every if not series.is_stated]):
        return InputError(_NEEDS_FULL_BJD)
    series = max(unstated, key=lambda series: len(series.possible_zeros))
    name, large = series.parts[0].instrument.name, series.is_mjd_sized
    doubt = "could be MJD or BJD - 2400000" if large else "does not show its time system"
    example = f"{name}=" * bool(name) + ("mjd" if large else "btjd")
    return InputError(
        f"The time column of {series.title} {doubt}, and its dates and the ephemeris do not settle "
        f"it. Check t0 and the period, or set the time_system option, for example to {example}."
    )


def _t0_zero(every: Sequence[_Series]) -> float | None:
    """The clock of a t0 that is no full BJD: that of the files with which it fits all of them."""
    confirmed = {}
    for t0_zero in {zero for series in every for zero in series.possible_zeros if zero}:
        fits = [series.fitting_zeros(t0_zero) for series in every]
        if all(zeros for zeros, _ in fits) and any(t0_zero in zeros for zeros, _ in fits):
            confirmed[t0_zero] = sum(is_confirmed for _, is_confirmed in fits)
    best = [zero for zero, count in confirmed.items() if count == max(confirmed.values())]
    if len(best) > 1:
        raise InputError(_NEEDS_FULL_BJD)
    return best[0] if best else None


def _check_missions_apart(every: Sequence[_Series], notes: list[str]) -> None:
    """Warn if Kepler's and TESS's times are left on one clock that their dates rule out."""
    flown = [series for series in every if series.mission]
    if len({series.mission for series in flown}) < 2:
        return
    zeros = flown[0].possible_zeros if flown[0].is_stated else _USUAL_ZEROS
    if not any(all(series.suits_dates(zero) for series in flown) for zero in zeros):
        notes.append(
            "Kepler's and TESS's times were taken to be on one clock, which does not suit the "
            "dates of those missions. If they are BKJD and BTJD, give each instrument its own "
            "time system; otherwise every rate is wrong."
        )


def _in_one_file(every: Sequence[_Series]) -> bool:
    return len(every) > 1 and len({part.source for s in every for part in s.parts}) == 1


def _is_like_the_catalog(series: _Series, every: Sequence[_Series]) -> bool:
    """Whether a KOI's bare times are BKJD, like its catalog's, as nothing shows otherwise."""
    is_stitched = _in_one_file(every) and BKJD_ZERO in series.possible_zeros
    if series.is_mjd_sized or (series.mission == TESS and not is_stitched):
        return False
    return series.mission == KEPLER or series.fitting_zeros(BKJD_ZERO)[0] in ([], [BKJD_ZERO])


def _zero_of(series: _Series, every: Sequence[_Series], t0_zero: float, notes: list[str]) -> float:
    if series.is_stated:
        return series.parts[0].zero
    if series.planet.t0_zero == BKJD_ZERO and _is_like_the_catalog(series, every):
        return BKJD_ZERO
    zeros, is_confirmed = series.fitting_zeros(t0_zero)
    if len(zeros) != 1:
        raise _question([series])
    reason = (
        "which alone puts the transits on the ephemeris"
        if is_confirmed
        else f"as {series.mission}'s usually are, though the ephemeris does not confirm it"
    )
    notes.append(f"The times of {series.title} were read as {time_label(zeros[0])}, {reason}.")
    return zeros[0]


def on_one_clock(parts: Sequence[LightCurve], planet: Planet, notes: list[str]) -> list[LightCurve]:
    """The parts on t0's clock, or on BKJD if t0 is a full BJD; files of one clock keep theirs."""
    every, t0_zero = _series(parts, planet), planet.t0_zero
    if t0_zero is None:
        look_alike = len({(str(s.parts[0].zero), s.is_mjd_sized) for s in every}) == 1
        is_stated, has_both = every[0].is_stated, {s.mission for s in every} >= {KEPLER, TESS}
        if (has_both and not is_stated) or not look_alike:
            t0_zero = _t0_zero(every)
            disagree = not _in_one_file(every) and any(s.miss(0) > _STALE for s in every)
            if t0_zero is None and (disagree or not look_alike):
                raise _question(every)
        if t0_zero is None:
            _check_missions_apart(every, notes)
            return list(parts)

    zeros = [_zero_of(series, every, t0_zero, notes) for series in every]
    is_mixed = len(set(zeros)) > 1
    common = (t0_zero or BKJD_ZERO) if is_mixed or planet.t0_zero == BKJD_ZERO else zeros[0]
    if is_mixed and planet.t0_zero is None:
        notes.append(f"t0 was read as {time_label(common)}, in which all times are now given.")
    elif not is_mixed and all(series.is_stated for series in every):
        _check_missions_apart(every, notes)
    shift = {id(p): zero - common for s, zero in zip(every, zeros, strict=True) for p in s.parts}
    return [replace(part, time=part.time + shift[id(part)], zero=common) for part in parts]

"""When each planet transits: a table, else fitted centres, else the linear ephemeris."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import PchipInterpolator

from sipva.arrays import Floats, distance_to_nearest
from sipva.errors import InputError
from sipva.io.measured_times import MeasuredTimes
from sipva.prepare.dips import Series, find_dips, refine_centre, search_series
from sipva.prepare.tabled_times import times_by_epoch
from sipva.prepare.tracking import MOST_EVIDENCE, follow_transits
from sipva.records.light_curve import LightCurve
from sipva.records.planet import Planet
from sipva.records.transit import Transit

# A train that misses most transits with data is more likely noise than the planet.
_LEAST_FOUND_SHARE = 0.3
_MOST_PERIOD_ERROR = 0.01
_SIBLING_REACH = 0.75  # durations


@dataclass(frozen=True, kw_only=True)
class TimesSettings:
    search: bool
    min_snr: float


def _on_zero(planet: Planet, zero: float) -> Planet:
    if planet.t0_zero is None:
        return planet
    if math.isnan(zero):
        raise InputError(
            f"The light curve does not show its time system, which the epoch of {planet.name} "
            "needs; set the time_system option, for example to bkjd or btjd."
        )
    return replace(planet, t0=planet.t0 + (planet.t0_zero - zero))


def _predict(planet: Planet, known: Mapping[int, float], epochs: range) -> Floats:
    """Times at `epochs`: O-C interpolated between known ones, and continued straight beyond."""
    wanted = np.array(epochs, dtype=np.float64)
    linear = planet.t0 + planet.period.value * wanted
    if not known:
        return linear
    have = np.array(sorted(known), dtype=np.float64)
    late = np.array([known[n] for n in sorted(known)]) - planet.t0 - planet.period.value * have
    if len(have) == 1:
        return linear + late[0]
    inside = np.clip(wanted, have[0], have[-1])
    early_slope, late_slope = (np.polyfit(have[s], late[s], 1)[0] for s in (np.s_[:4], np.s_[-4:]))
    beyond = (wanted - inside) * np.where(wanted < inside, early_slope, late_slope)
    return linear + PchipInterpolator(have, late)(inside) + beyond


def _belongs(planet: Planet, found: Mapping[int, float]) -> bool:
    """Whether a train has the planet's period and meets its ephemeris, as any fitted one does."""
    epochs = np.array(list(found))
    late = np.array(list(found.values())) - planet.t0 - planet.period.value * epochs
    # An ephemeris from years before the data can have slipped by its period's error.
    slack = planet.duration + 3 * (planet.period.error or 0) * np.abs(epochs).min()
    same_period = abs(np.polyfit(epochs, late, 1)[0]) < _MOST_PERIOD_ERROR * planet.period.value
    return bool(same_period and late.min() < slack and late.max() > -slack)


def _search(
    planet: Planet,
    series: Series,
    epochs: range,
    known: Mapping[int, float],
    min_snr: float,
    notes: list[str],
    linear: dict[str, list[str]],
) -> dict[int, float]:
    """The times found. A planet that cannot be followed joins `linear`, under the reason."""
    dips = find_dips(series, planet)
    if dips.expected_snr < min_snr:
        if not known:
            why = f"single transits have a signal-to-noise ratio under {min_snr:g}"
            linear.setdefault(why, []).append(planet.name)
        return {}
    found = follow_transits(planet, epochs, dips, known)
    if not known:
        expected = _predict(planet, found, epochs)
        observed = int(np.sum(distance_to_nearest(expected, series.time) < planet.duration / 2))
        if len(found) < max(2, _LEAST_FOUND_SHARE * observed):
            counted = f"{planet.name} ({len(found)} of {observed})"
            linear.setdefault("the search found too few transits", []).append(counted)
            return {}
        if not _belongs(planet, found):
            first, second = list(found.values())[:2]
            notes.append(
                f"A train of dips, starting at {first:.3f} and {second:.3f}, does not fit the "
                f"ephemeris of {planet.name}, so the linear ephemeris was used."
            )
            return {}
    return {epoch: refine_centre(series, planet, time) for epoch, time in found.items()}


def _outlasts_duration(series: Series, planet: Planet, centres: Iterable[float]) -> bool:
    """Whether the dips go on beyond the duration, which draws the search to one of their edges."""
    half, smear = planet.duration / 2, series.exposure / 2
    edges = np.array([-2 * half - 3 * smear, -half - smear, half + smear, 2 * half + 3 * smear])
    bounds = np.searchsorted(series.time, np.array(list(centres))[:, None] + edges)
    bounds = bounds[(np.diff(bounds) > 0).all(axis=1)]
    if len(bounds) < 2:
        return False
    before, within, after = (np.diff(np.append(0, series.dip.cumsum())[bounds]) / np.diff(bounds)).T
    return bool(np.median(np.maximum(before, after)) > 0.35 * np.median(within) > 0)


def transit_times(
    planets: Sequence[Planet],
    parts: Sequence[LightCurve],
    tables: Mapping[str, MeasuredTimes],
    settings: TimesSettings,
) -> tuple[list[Transit], list[str]]:
    """Every transit of every planet within the data's span, and any warnings."""
    span = min(part.time[0] for part in parts), max(part.time[-1] for part in parts)
    zero = parts[0].zero
    given, planets = planets, [_on_zero(planet, zero) for planet in planets]
    series = search_series(parts, max(planet.duration for planet in planets))
    rows: dict[str, list[Transit]] = {}
    notes: list[str] = []
    linear: dict[str, list[str]] = {}

    def prominence(planet: Planet) -> tuple[bool, float]:
        information = series.weight.sum() * planet.duration / (span[1] - span[0])
        evidence = planet.depth**2 * information / 2 if planet.depth else math.inf
        return planet.name in tables, min(evidence, MOST_EVIDENCE) / planet.period.value

    # Each planet is hidden from the search once placed, so the surest go first. Of two clear
    # ones that is the inner: near a resonance, the outer could pass for its alternate transits.
    for planet in sorted(planets, key=prominence, reverse=True):
        first, last = ((time - planet.t0) / planet.period.value for time in span)
        margin = 2 + int(0.005 * (last - first))
        epochs = range(math.floor(first) - margin, math.ceil(last) + margin + 1)
        table = tables.get(planet.name)
        tabled, skipped = times_by_epoch(planet, table, span, zero, notes) if table else ({}, set())
        fitted = {}
        if settings.search:
            fitted = _search(planet, series, epochs, tabled, settings.min_snr, notes, linear)
            fitted = {epoch: time for epoch, time in fitted.items() if epoch not in skipped}
        may_grow = "duration" in planet.given and planet.duration < planet.period.value / 6
        if may_grow and _outlasts_duration(series, planet, fitted.values()):
            # The robust fit measures the duration, and warns of it.
            longer = [
                replace(p, duration=1.4 * p.duration) if p.name == planet.name else p for p in given
            ]
            return transit_times(longer, parts, tables, settings)
        sources = dict.fromkeys(fitted, "fitted")
        sources |= dict.fromkeys(tabled, table.source) if table else {}
        otherwise = "interpolated" if sources else "linear"
        times = _predict(planet, tabled | fitted, epochs)
        rows[planet.name] = [
            Transit(planet.name, n, time, sources.get(n, otherwise))
            for n, time in zip(epochs, times.tolist(), strict=True)
            if span[0] - planet.duration < time < span[1] + planet.duration
        ]
        series = series.without(np.sort(times), _SIBLING_REACH * planet.duration)
    if linear:
        groups = (f"{', '.join(sorted(names))}, where {why}" for why, names in linear.items())
        notes.append(f"A linear ephemeris was used for {'; and for '.join(groups)}.")
    return [row for planet in planets for row in rows[planet.name]], notes

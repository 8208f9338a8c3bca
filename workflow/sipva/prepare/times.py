"""When each planet transits: a table, else fitted centres, else the linear ephemeris."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import PchipInterpolator

from sipva.arrays import Floats, distance_to_nearest
from sipva.errors import InputError
from sipva.prepare.dips import Dips, Series, find_dips, refine_centre, search_series
from sipva.prepare.tabled_times import times_by_epoch
from sipva.prepare.tracking import follow_transits
from sipva.records.light_curve import LightCurve
from sipva.records.planet import Planet
from sipva.records.transit import Transit
from sipva.tables.measured_times import MeasuredTimes

# A train that misses most transits with data is more likely noise than the planet.
_LEAST_FOUND_SHARE = 0.3
_MOST_PERIOD_ERROR = 0.01
# Of the period. Catalogs' periods are wrong by nearly this much, whatever error they state.
_PERIOD_DOUBT = 1e-4
_SIBLING_REACH = 0.75  # durations


@dataclass(frozen=True, kw_only=True)
class TimesSettings:
    search: bool
    min_snr: float


@dataclass(frozen=True)
class _Train:
    """What the search makes of one planet."""

    found: dict[int, float]  # times by epoch; none if the ephemeris is to be used
    evidence: float
    depth: float
    why_linear: str = ""
    tally: str = ""
    warning: str = ""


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


def _lateness(planet: Planet, found: Mapping[int, float]) -> Floats:
    return np.array([time - planet.t0 - planet.period.value * n for n, time in found.items()])


def _slip_warning(planet: Planet, found: Mapping[int, float]) -> str:
    """Empty if any transit is within a duration of the ephemeris, or they lie on both sides."""
    late = _lateness(planet, found)
    if late.min() < planet.duration and late.max() > -planet.duration:
        return ""
    return (
        f"The transits of {planet.name} were found {24 * np.median(late):+.1f} h from its "
        f"ephemeris, whose t0 is {min(map(abs, found))} orbits from the nearest of them."
    )


def _belongs(planet: Planet, found: Mapping[int, float]) -> bool:
    """Whether a train has the planet's period and meets its ephemeris, as any fitted one does."""
    epochs, late = np.array(list(found)), _lateness(planet, found)
    # An ephemeris from years before the data can have slipped by its period's error.
    error = max(3 * (planet.period.error or 0), _PERIOD_DOUBT * planet.period.value)
    slack = planet.duration + error * np.abs(epochs).min()
    same_period = abs(np.polyfit(epochs, late, 1)[0]) < _MOST_PERIOD_ERROR * planet.period.value
    return bool(same_period and late.min() < slack and late.max() > -slack)


def _evidence(dips: Dips, times: Floats) -> tuple[float, float]:
    """The log likelihood ratio of transits of one depth at all these times, and that depth.

    A missing transit counts against them, and a stranger's deeper dip counts for no more than
    their own. So of two planets that could take the same dips, their owner has the more evidence.
    """
    depths, information = dips.measure(times)
    if len(depths) == 0:
        return 0.0, 0.0
    order = np.argsort(depths)
    weight = np.sqrt(information[order]).cumsum()
    median = depths[order][np.searchsorted(weight, weight[-1] / 2)]
    slack = 2 / np.sqrt(information)
    depths = np.clip(depths, -slack, 1.2 * max(median, 0) + slack)
    depth = max(float(np.average(depths, weights=information)), 0.0)
    return depth**2 * float(information.sum()) / 2, depth


def _follow(planet: Planet, dips: Dips, epochs: range, known: Mapping[int, float]) -> list[_Train]:
    """The rival trains through these dips, the likeliest first."""
    trains = []
    for found, cost in follow_transits(planet, epochs, dips, known):
        evidence, depth = _evidence(dips, _predict(planet, {**known, **found}, epochs))
        trains.append(_Train(found, evidence - cost, depth))
    return sorted(trains, key=lambda train: -train.evidence)


def _search(
    planet: Planet, series: Series, epochs: range, known: Mapping[int, float], min_snr: float
) -> _Train:
    """The likeliest train that is this planet's, or else its linear ephemeris and the reason."""
    dips, listed = find_dips(series, planet), _predict(planet, known, epochs)
    linear = _Train({}, *_evidence(dips, listed))
    if dips.expected_snr < min_snr:
        why = f"single transits have a signal-to-noise ratio under {min_snr:g}"
        return linear if known else replace(linear, why_linear=why)
    trains = _follow(planet, dips, epochs, known)
    if not planet.depth and trains[0].depth:
        own = dips.like(trains[0].depth)
        trains = trains if len(own.time) == len(dips.time) else _follow(planet, own, epochs, known)
    if known:
        return trains[0]
    # Among few transits, stray dips could outnumber those that keep to the ephemeris.
    punctual = dips.select(distance_to_nearest(dips.time, listed) < planet.duration)
    if not set(punctual.time) >= set(trains[0].found.values()):
        trains += _follow(planet, punctual, epochs, known)

    failures = []
    for train in sorted(trains, key=lambda train: -train.evidence):
        found, expected = train.found, _predict(planet, train.found, epochs)
        observed = int(np.sum(distance_to_nearest(expected, series.time) < planet.duration / 2))
        strays = np.mean(abs(expected - listed) > planet.duration) > 0.1
        # Transits too weak to be found one by one can still show, together, where a train has them.
        weak = _evidence(dips, expected[~np.isin(epochs, list(found))])[0]
        confirmed = weak > min_snr**2 / 2 and train.evidence > linear.evidence
        if len(found) < max(2, 0 if confirmed else _LEAST_FOUND_SHARE * observed):
            why, tally = "the search found too few transits", f" ({len(found)} of {observed})"
            failures.append(replace(linear, why_linear=why, tally=tally))
        elif strays and train.evidence < linear.evidence:
            failures.append(replace(linear, why_linear="it fits better than any train of dips"))
        elif not _belongs(planet, found):
            first, second = list(found.values())[:2]
            warning = (
                f"A train of dips, starting at {first:.3f} and {second:.3f}, does not fit the "
                f"ephemeris of {planet.name}, so the linear ephemeris was used."
            )
            failures.append(replace(linear, warning=warning))
        elif not failures or train.evidence > trains[0].evidence / 2 or not strays:
            return replace(train, warning=_slip_warning(planet, found))
    return failures[0]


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

    listed, ranges = {}, {}
    for planet in planets:
        first, last = ((time - planet.t0) / planet.period.value for time in span)
        margin, table = 2 + int(0.005 * (last - first)), tables.get(planet.name)
        ranges[planet.name] = range(math.floor(first) - margin, math.ceil(last) + margin + 1)
        listed[planet.name] = (
            times_by_epoch(planet, table, span, zero, notes) if table else ({}, set())
        )

    # One dip is one planet's: each is hidden from the search once placed, and the surest go first.
    # A train that was found before the latest planet was hidden is sought again when it leads.
    trains = {planet.name: _Train({}, math.inf, 0.0) for planet in planets}
    waiting, current = sorted(planets, key=lambda planet: planet.period.value), set[str]()
    while waiting:
        planet = max(waiting, key=lambda p: (p.name in tables, trains[p.name].evidence))
        epochs, (tabled, skipped) = ranges[planet.name], listed[planet.name]
        if settings.search and planet.name not in current:
            trains[planet.name] = _search(planet, series, epochs, tabled, settings.min_snr)
            current.add(planet.name)
            continue
        waiting.remove(planet)
        current.clear()
        train, table = trains[planet.name], tables.get(planet.name)
        notes += [train.warning] if train.warning else []
        if train.why_linear:
            linear.setdefault(train.why_linear, []).append(planet.name + train.tally)
        fitted = {
            epoch: refine_centre(series, planet, time)
            for epoch, time in train.found.items()
            if epoch not in skipped
        }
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

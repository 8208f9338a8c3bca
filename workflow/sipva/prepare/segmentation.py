"""Cut a detrended light curve into one segment for each usable transit."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sipva.arrays import Floats, robust_sigma
from sipva.records.epoch import Epoch
from sipva.records.light_curve import KEPT, NO_TREND, SIBLING, LightCurve
from sipva.records.mission import CATALOG_PASSBAND
from sipva.records.planet import Planet
from sipva.records.transit import UNPLACED, UNPLACED_REASON, Segment, Transit
from sipva.units import SECONDS_PER_DAY, is_long_cadence, time_label

# The baseline starts well clear of the catalog's contacts, lest its test be a cut on duration.
_BASELINE_START = 0.75


@dataclass(frozen=True, kw_only=True)
class SegmentSettings:
    window: float
    core_window: float
    min_core_points: int
    baseline_sigma: float
    cadence: str  # "prefer_short", "long" or "short"
    long_cadence_samples: int


def _coverage_fault(offset: Floats, core: float, fewest: int) -> str:
    inside = offset[np.abs(offset) <= core]
    if len(inside) < fewest:
        return f"fewer than {fewest} points in transit"
    return "" if inside.min() < 0 < inside.max() else "points on one side of the centre only"


def _baseline_is_flat(offset: Floats, flux: Floats, noise: float, sigma: float) -> bool:
    sides = (flux[offset < -_BASELINE_START], flux[offset > _BASELINE_START])
    # Medians, so that one cosmic ray does not cost the whole transit.
    return all(
        abs(np.median(side) - 1) <= sigma * 1.25 * noise / np.sqrt(len(side))
        for side in sides
        if len(side)
    )


def _cut(
    parts: Sequence[tuple[LightCurve, float]],
    transit: Transit,
    duration: float,
    settings: SegmentSettings,
) -> Segment | str:
    """The segment from parts of one cadence, each with its noise, or the reason there is none."""
    centre, reach = transit.time, settings.window * duration
    near = [
        (part.select(slice(*np.searchsorted(part.time, [centre - reach, centre + reach]))), noise)
        for part, noise in parts
        if part.time[0] < centre + reach and part.time[-1] > centre - reach
    ]
    near = [(part, noise) for part, noise in near if len(part.time)]
    if not near:
        return "no data"
    main, noise = max(near, key=lambda pair: len(pair[0].time))
    alike = [
        part
        for part, _ in near
        if part.instrument.name == main.instrument.name
        and np.isclose(part.exposure, main.exposure, rtol=0.01)
    ]
    time, status = (
        np.concatenate([getattr(p, name) for p in alike]) for name in ("time", "status")
    )
    flux = np.concatenate([part.flux / part.trend for part in alike])
    offset, kept = (time - centre) / duration, status == KEPT

    if fault := _coverage_fault(offset, settings.core_window, settings.min_core_points):
        return fault
    if _coverage_fault(offset[kept], settings.core_window, settings.min_core_points):
        masked = np.sum(status == SIBLING) >= np.sum(status == NO_TREND)
        return "overlaps a sibling's transit" if masked else "too little data nearby to fit a trend"
    if not _baseline_is_flat(offset[kept], flux[kept], noise, settings.baseline_sigma):
        return f"baseline not flat to {settings.baseline_sigma:g} sigma"
    order = np.argsort(time[kept])
    return Segment(
        epoch=transit.epoch,
        centre=centre,
        time=time[kept][order],
        flux=flux[kept][order],
        instrument=main.instrument,
        samples=settings.long_cadence_samples if is_long_cadence(main.exposure) else 1,
        quarter=main.quarter,
    )


def _scatter(part: LightCurve) -> float:
    kept = part.status == KEPT
    if kept.sum() < 2:
        return np.inf
    return max(robust_sigma(part.flux[kept] / part.trend[kept]), 1e-7)


def _number_passbands(segments: Sequence[Segment]) -> list[Segment]:
    """Catalogs describe Kepler's passband, so it comes first; the others follow in time order."""
    names = list(dict.fromkeys(segment.instrument.name for segment in segments))
    names.sort(key=lambda name: name not in (CATALOG_PASSBAND, ""))
    return [replace(s, band=names.index(s.instrument.name)) for s in segments]


def cut_segments(
    parts: Sequence[LightCurve],
    planet: Planet,
    transits: Sequence[Transit],
    settings: SegmentSettings,
) -> tuple[list[Segment], list[Epoch]]:
    """The usable segments, and each of the planet's `transits` with any reason to drop it."""
    order = ("short", "long") if settings.cadence == "prefer_short" else (settings.cadence,)
    cadences = {
        name: [(p, _scatter(p)) for p in parts if is_long_cadence(p.exposure) == (name == "long")]
        for name in order
    }
    segments, epochs, simulated = [], [], any(part.simulated for part in parts)
    for transit in (each for each in transits if each.planet == planet.name):
        epoch = Epoch(
            epoch=transit.epoch,
            predicted_time=transit.time,
            time_source=transit.source,
            simulated=simulated,
            time_system=time_label(parts[0].zero),
        )
        faults: dict[str, str] = {}
        for name, same_cadence in cadences.items():
            outcome = _cut(same_cadence, transit, planet.duration, settings)
            if isinstance(outcome, Segment) and transit.source == UNPLACED:
                outcome = UNPLACED_REASON
            if isinstance(outcome, Segment):
                segments.append(outcome)
                epoch = replace(
                    epoch,
                    cadence=name,
                    exposure_seconds=outcome.exposure * SECONDS_PER_DAY,
                    quarter=outcome.quarter if outcome.quarter >= 0 else None,
                    n_points=len(outcome.time),
                    short_cadence_fault=faults.get("short", ""),
                )
                break
            if outcome != "no data":
                faults[name] = outcome
        else:
            epoch = replace(epoch, reason="; ".join(dict.fromkeys(faults.values())) or "no data")
        epochs.append(epoch)
    return _number_passbands(segments), epochs

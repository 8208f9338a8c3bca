"""From the rows of a table or an array to light curves, each of one instrument and one cadence."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy.ndimage import median_filter

from sipva.arrays import Bools, Floats, Ints, robust_sigma, white_noise
from sipva.errors import InputError
from sipva.photometry.cadences import (
    BRIEF_EXPOSURE,
    FEWEST_POINTS,
    cadence_changes,
    is_continuous,
    stretch_edges,
)
from sipva.photometry.instruments import (
    mission_of,
)
from sipva.photometry.interleaving import separate_series
from sipva.photometry.rounded_times import with_rounding
from sipva.readers.exposure_times import exposure_of, spacing_is_doubtful
from sipva.readers.flux_units import linear_flux
from sipva.readers.quality import are_bit_flags, unflagged
from sipva.readers.read_settings import EVERY, ReadSettings, covering_key
from sipva.records.light_curve import LightCurve, new_part
from sipva.records.mission import (
    passbands,
)
from sipva.tables.time_systems import LEAST_JD
from sipva.units import SECONDS_PER_DAY, TIME_ZEROS, is_long_cadence

MOST_POINTS = 10_000_000  # five whole Kepler missions at short cadence
_BETWEEN_MISSIONS = 1000.0  # days; a gap this long may hide a change of telescope
PER_ROW = ("time", "flux", "error", "quarter", "exposure", "quality")


@dataclass(frozen=True, kw_only=True)
class Points:
    """One instrument's rows, in any order. The arrays have shape (rows,); NaN is unknown."""

    time: Floats  # days
    flux: Floats
    error: Floats
    quarter: Floats
    exposure: Floats  # days
    quality: Floats
    source: str
    flux_heading: str  # which may name its unit; empty if there was none
    zero: float  # BJD that the times count from
    instrument: str = ""
    simulated: bool = False

    def select(self, rows: Bools | Ints | slice) -> "Points":
        return replace(self, **{name: getattr(self, name)[rows] for name in PER_ROW})

    def cut_at(self, starts: list[int] | Ints) -> list["Points"]:
        edges = np.unique([0, *starts, len(self.time)])
        return [self.select(slice(a, b)) for a, b in pairwise(edges)]


def check_point_count(count: int, what: str = "The light curve") -> None:
    if count > MOST_POINTS:
        raise InputError(
            f"{what} has {count:,} points, over the limit of {MOST_POINTS:,}; "
            "bin it, or keep only the days around each transit."
        )


def _by_exposure(points: Points) -> list[Points]:
    """Rows whose stated exposures differ by enough to matter are kept apart."""
    size = np.log(np.maximum(np.nan_to_num(points.exposure), BRIEF_EXPOSURE))
    values = np.unique(size)
    group = np.searchsorted(values[1:][np.diff(values) > 0.015], size, side="right")
    group[np.isnan(points.exposure)] = -1
    return [points.select(group == number) for number in np.unique(group)]


def _by_night(points: Points) -> list[Points]:
    """Nights whose levels differ are normalised one by one."""
    nights = points.cut_at(stretch_edges(points.time))
    if is_continuous(points.time) or len(points.time) < FEWEST_POINTS * len(nights):
        return [points]
    whole = [night.flux for night in nights if len(night.time) >= FEWEST_POINTS]
    levels = [np.percentile(median_filter(flux, 5, mode="mirror"), 85) for flux in whole]
    return nights if max(levels) > 1.01 * min(levels) else [points]


def _runs(points: Points, settings: ReadSettings, notes: list[str]) -> list[Points]:
    """One series on a linear scale, cut wherever its quarter or its cadence changes."""
    flux, error = linear_flux(
        points.flux, points.error, settings.flux_unit, points.flux_heading, points.source, notes
    )
    seams = np.diff(np.nan_to_num(points.quarter, nan=-1)) != 0
    seams |= np.diff(points.time) > _BETWEEN_MISSIONS
    starts = [*(np.flatnonzero(seams) + 1), *cadence_changes(points.time)]
    return replace(points, flux=flux, error=error).cut_at(starts)


def _without_flagged(run: Points, mission: str, settings: ReadSettings, notes: list[str]) -> Points:
    if not np.nan_to_num(run.quality).any():
        return run
    if mission and are_bit_flags(run.quality):
        return run.select(unflagged(run.quality, mission, settings.quality_bitmask))
    notes.append(
        f"The quality column of {run.source} was not applied, since it does not look like "
        "Kepler's or TESS's; remove any bad rows yourself."
    )
    return run


def _parts_of(run: Points, settings: ReadSettings, notes: list[str]) -> list[LightCurve]:
    exposure = exposure_of(run.time, float(np.median(run.exposure)), run.source, notes)
    name, from_space = run.instrument, is_continuous(run.time)
    mission = mission_of(exposure) if from_space else ""
    # Others use TESS's clock and cadences too, so these may choose flags but never a passband.
    run = _without_flagged(run, name if name in passbands() else mission, settings, notes)
    is_magnitude = settings.flux_unit == "auto" and "mag" in run.flux_heading.lower()
    return [
        new_part(
            night.time,
            night.flux,
            night.error,
            exposure=exposure,
            passband=name or settings.instruments.get(EVERY, ""),
            quarter=int(np.nan_to_num(night.quarter[0], nan=-1)),
            source=run.source,
            flux_unit="mag" if is_magnitude else settings.flux_unit,
            zero=run.zero,
            simulated=run.simulated,
        )
        for night in _by_night(run)
        if len(night.time) >= FEWEST_POINTS
    ]


def smallest_noise(flux: Floats) -> float:
    """The white noise, or less if fourth differences show that quick variability has raised it."""
    smooth = robust_sigma(np.diff(flux, 4)) / 70**0.5 if len(flux) > 50 else np.inf
    return min(white_noise(flux), smooth)


def _doubtful_exposures(guessed: list[LightCurve]) -> list[float]:
    """Those that are no mission's, and long ones with the noise of a far shorter exposure."""
    shortest = min(guessed, key=lambda part: part.exposure)
    return [
        part.exposure
        for part in guessed
        if spacing_is_doubtful(part.time, part.exposure)
        or (
            is_long_cadence(part.exposure)
            and part.exposure > 4 * shortest.exposure
            and math.isclose(smallest_noise(part.flux), smallest_noise(shortest.flux), rel_tol=0.2)
        )
    ]


def parts_from_points(points: Points, settings: ReadSettings, notes: list[str]) -> list[LightCurve]:
    """The light curves that these rows hold. Warnings are added to `notes`."""
    source = points.source
    points = points.select(np.isfinite(points.time) & np.isfinite(points.flux))
    name = points.instrument or settings.instruments.get(EVERY, "")
    if (key := covering_key(settings.clocks, name)) and not np.any(points.time > LEAST_JD):
        points = replace(points, zero=TIME_ZEROS[settings.clocks[key]])
    if (key := settings.exposure_key(name)) is not None:
        given = settings.exposures[key] / SECONDS_PER_DAY
        points = replace(points, exposure=np.full(len(points.time), given))
    parts, guessed, repeated, lost = [], [], 0, 0
    for alike in _by_exposure(points):
        series = separate_series(alike.time, alike.flux, alike.exposure)
        repeated += len(alike.time) - sum(map(len, series)) if series else 0
        lost += 0 if series else len(alike.time)
        for run in (run for rows in series for run in _runs(alike.select(rows), settings, notes)):
            found = _parts_of(run, settings, notes) if len(run.time) >= FEWEST_POINTS else []
            lost += 0 if found else len(run.time)
            parts += found
            guessed += found if np.isnan(run.exposure[0]) else []
    if repeated:
        notes.append(f"{repeated} rows of {source} repeat an exposure, which was counted once.")
    if lost and parts:
        notes.append(
            f"{lost} points of {source} are in runs too short to show a cadence; not used."
        )
    if guessed and (doubtful := _doubtful_exposures(guessed)):
        least, most = (f"{pick(doubtful) * SECONDS_PER_DAY:.0f}" for pick in (min, max))
        notes.append(
            f"The exposure of {source} was taken to be its spacing, "
            f"{' to '.join(dict.fromkeys([least, most]))} s. That is right for binned data, but "
            "if points were left out or the camera paused, give the exposure."
        )
    return with_rounding(parts, points.time, source)

"""Read light-curve files: mission FITS through lightkurve, and plain tables."""

import gzip
import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from sipva.arrays import Floats, distance_to_nearest, white_noise
from sipva.errors import InputError
from sipva.io.fits_check import check_fits, is_exported
from sipva.io.photometry_table import linear_flux, parts_from_points, read_table_parts
from sipva.records.light_curve import KEPLER, TESS, LightCurve, new_part
from sipva.records.planet import Planet
from sipva.records.system import System
from sipva.units import BKJD_ZERO, TIME_ZEROS, is_long_cadence

# Five whole Kepler missions at short cadence.
MOST_POINTS = 10_000_000
# BJD. Between these dates both K2 and TESS observed, and only a header can tell.
_TESS_BEGAN, _K2_ENDED = 2458325.0, 2458400.0


@dataclass(frozen=True, kw_only=True)
class ReadSettings:
    flux_column: str
    quality_bitmask: str | int
    time_system: str
    flux_unit: str


def plain_floats(column: Any) -> Floats:
    """Native float64 with NaN for masked values, which lightkurve's columns hide from isnan."""
    values = getattr(column, "value", column)
    mask = getattr(values, "mask", False)
    hidden = False if callable(mask) else np.asarray(mask)  # pandas has a method of that name
    return np.where(hidden, np.nan, np.array(getattr(values, "unmasked", values), np.float64))


def astropy_days(time: Any) -> tuple[Floats, float]:
    """An astropy Time as numbers, and the BJD that they count from."""
    if time.format in ("bkjd", "btjd"):
        return plain_floats(time.value), TIME_ZEROS[time.format]
    days = plain_floats(time.jd)
    # lightkurve takes any bare numbers for JD.
    return days, 0.0 if np.any(days > 2.4e6) else math.nan


def _is_fits(path: Path) -> bool:
    if ".fit" in path.name.lower():
        return True
    try:
        with (gzip.open if path.suffix == ".gz" else open)(path, "rb") as file:
            return bool(file.read(9) == b"SIMPLE  =")
    except (OSError, EOFError):
        return False  # the table reader names the cause


def lightkurve_parts(curve: Any, source: str, notes: list[str]) -> list[LightCurve]:
    """The parts of a lightkurve LightCurve, which may have been stitched, binned or cleaned."""
    meta, (time, zero) = curve.meta, astropy_days(curve.time)
    flux, error = plain_floats(curve.flux), plain_floats(curve.flux_err)
    good = np.isfinite(time) & np.isfinite(flux)
    if not good.any():
        return []
    time = time[good]
    flux, error = linear_flux(
        flux[good], error[good], "auto", f"flux {curve.flux.unit}", source, notes
    )
    telescope = TESS if zero == TIME_ZEROS["btjd"] else meta.get("TELESCOP")
    labels: dict[str, Any] = {
        "source": source,
        "zero": zero,
        "passband": telescope if telescope in (KEPLER, TESS) else "",
        "simulated": bool(meta.get("SIMDATA")),
    }
    # The header holds for every point only if they all lie within its span, at its cadence.
    steps, exposure = np.diff(time), meta.get("TIMEDEL") or math.inf
    one_file = len(steps) and steps.min() > 0 and abs(np.median(steps) / exposure - 1) < 0.02
    if one_file and np.ptp(time) <= (meta.get("TELAPSE") or 100) + 0.1:
        quarter = next((meta[k] for k in ("QUARTER", "SECTOR", "CAMPAIGN") if k in meta), -1)
        return [new_part(time, flux, error, exposure=exposure, quarter=int(quarter), **labels)]
    return parts_from_points(time, flux, error, np.full(len(time), -1.0), notes, **labels)


def _read_fits(
    path: Path, settings: ReadSettings, kic: int | None, notes: list[str]
) -> list[LightCurve]:
    header = check_fits(path, kic)
    # lightkurve's own exports have a FLUX column and no other.
    exported = is_exported(header)
    column = "flux" if exported else settings.flux_column
    with warnings.catch_warnings(action="ignore"):
        import lightkurve

        try:
            curve = lightkurve.read(
                str(path), flux_column=column, quality_bitmask=settings.quality_bitmask
            )
        except (lightkurve.LightkurveError, KeyError, TypeError) as error:
            raise InputError(f"{path} is not a mission light curve with {column}.") from error
    if not isinstance(curve, lightkurve.LightCurve):
        raise InputError(f"{path} holds pixels, not a light curve.")
    if not exported and np.any(np.diff(plain_floats(curve.time.value)) <= 0):
        raise InputError(f"{path} is damaged: its times do not rise.")
    return lightkurve_parts(curve, path.name, notes)


def _on_one_clock(parts: Sequence[LightCurve], planet: Planet) -> list[LightCurve]:
    """BKJD for a catalog planet or mixed files; otherwise the files' own system."""
    zeros = {part.zero for part in parts if not math.isnan(part.zero)}
    unknown = [part.source for part in parts if math.isnan(part.zero)]
    # A table of bare times for a KOI is in BKJD, like the catalog.
    assumed = planet.t0_zero == BKJD_ZERO and zeros <= {BKJD_ZERO, 0.0}
    if unknown and not assumed and (zeros or planet.t0_zero is not None):
        raise InputError(
            f"{unknown[0]} does not show its time system, which is needed to match it with the "
            "other times; set the time_system option, for example to bkjd or btjd."
        )
    if len(zeros) > 1 and planet.t0_zero is None:
        raise InputError("The files use different time systems, so give t0 as a full BJD.")
    if planet.t0_zero != BKJD_ZERO and len(zeros) <= 1:
        return list(parts)
    return [
        replace(part, time=part.time + np.nan_to_num(part.zero - BKJD_ZERO), zero=BKJD_ZERO)
        for part in parts
    ]


def _without_repeats(parts: Sequence[LightCurve], notes: list[str]) -> list[LightCurve]:
    """Drop points that an earlier file of the same cadence holds, lest they count twice."""
    kept: list[LightCurve] = []
    for part in parts:
        fresh = np.ones(len(part.time), dtype=bool)
        for other in kept:
            overlaps = other.time[0] <= part.time[-1] and part.time[0] <= other.time[-1]
            if overlaps and is_long_cadence(other.exposure) == is_long_cadence(part.exposure):
                reach = max(part.exposure, other.exposure) / 2
                fresh &= distance_to_nearest(part.time, other.time) >= reach
        if not fresh.all():
            notes.append(
                f"{np.sum(~fresh)} points of {part.source} repeat another file's; not used."
            )
        if fresh.any():
            kept.append(part.select(fresh))
    return kept


def _is_tess(part: LightCurve) -> bool:
    """A stitched curve has one header, so the date decides wherever it can."""
    start = part.time[0] + part.zero  # NaN if the time system is unknown
    if start < _TESS_BEGAN:
        return False
    return bool(start > _K2_ENDED) or part.instrument.name == TESS


def _with_passbands(parts: Sequence[LightCurve], planet: Planet) -> list[LightCurve]:
    is_kepler = planet.t0_zero == BKJD_ZERO or any(p.instrument.name == KEPLER for p in parts)
    names = [TESS if _is_tess(part) else KEPLER if is_kepler else "" for part in parts]
    return [
        replace(part, instrument=replace(part.instrument, name=name))
        for part, name in zip(parts, names, strict=True)
    ]


def _without_wrong_errors(parts: Sequence[LightCurve], notes: list[str]) -> list[LightCurve]:
    """Errors in another unit than the flux would flatten the trend, so they are set aside."""
    checked, wrong = [], {}
    for part in parts:
        ratio = np.median(part.error) / max(white_noise(part.flux), 1e-7)
        # Variability only adds to the scatter, so small errors get more room than large ones.
        if 0 < ratio < 0.1 or ratio > 2 + 10 / np.sqrt(len(part.time)):
            part, wrong[part.source] = replace(part, error=np.zeros(len(part.time))), ratio
        checked.append(part)
    if wrong:
        (source, ratio), others = next(iter(wrong.items())), len(wrong) - 1
        files = f"{source} (and {others} more files)" if others else source
        notes.append(
            f"The errors in {files} are {ratio:.2g} times the point-to-point scatter, so they "
            "were ignored; check that they are in the flux's unit."
        )
    return checked


def assemble(parts: Sequence[LightCurve], planet: Planet, notes: list[str]) -> list[LightCurve]:
    """Parts on one clock, without repeats, in time order. Where they repeat, the first wins."""
    if not parts:
        raise InputError(f"The light curve of {planet.name} has no usable points.")
    if (count := sum(len(part.time) for part in parts)) > MOST_POINTS:
        raise InputError(
            f"The light curve has {count:,} points, over the limit of {MOST_POINTS:,}; "
            "bin it, or keep only the days around each transit."
        )
    parts = _without_wrong_errors(_with_passbands(_on_one_clock(parts, planet), planet), notes)
    return sorted(_without_repeats(parts, notes), key=lambda part: part.time[0])


def read_parts(
    paths: Sequence[Path], settings: ReadSettings, kic: int | None, notes: list[str]
) -> list[LightCurve]:
    """Every file's parts, mission files first. Warnings are added to `notes`."""
    parts: list[LightCurve] = []
    for path in sorted(paths, key=lambda path: not _is_fits(path)):
        if _is_fits(path):
            found = _read_fits(path, settings, kic, notes)
        else:
            options = settings.flux_column, settings.time_system, settings.flux_unit
            found = read_table_parts(path, *options, notes)
        if not found:
            notes.append(f"{path.name} has no usable points.")
        parts += found
    return parts


def read_photometry(
    paths: Sequence[Path], system: System, settings: ReadSettings
) -> tuple[list[LightCurve], list[str]]:
    """The star's light curves from its files, ready to analyse, and any warnings."""
    if not paths:
        raise InputError(
            f"There are no light curves of {system.title} in the mirror's "
            f"lightcurves/{system.kic or 0:09d}/, and offline is true."
        )
    notes: list[str] = []
    return assemble(read_parts(paths, settings, system.kic, notes), system.target, notes), notes

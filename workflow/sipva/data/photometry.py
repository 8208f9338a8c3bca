"""Read light-curve files: mission FITS through lightkurve, and plain tables."""

import gzip
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from sipva.arrays import Floats
from sipva.data.fits_check import check_fits
from sipva.data.light_curve import Part, distance_to_nearest, new_part
from sipva.data.photometry_table import read_table_parts
from sipva.errors import InputError
from sipva.units import BKJD_ZERO, is_long_cadence


@dataclass(frozen=True, kw_only=True)
class ReadSettings:
    flux_column: str
    quality_bitmask: str | int
    time_system: str
    flux_unit: str


def plain_floats(column: Any) -> Floats:
    """Native float64 with NaN for masked values, which lightkurve's columns hide from isnan."""
    values = getattr(column, "value", column)
    hidden = np.asarray(getattr(values, "mask", False))
    return np.where(hidden, np.nan, np.array(getattr(values, "unmasked", values), np.float64))


def _is_fits(path: Path) -> bool:
    if ".fit" in path.name.lower():
        return True
    try:
        with (gzip.open if path.suffix == ".gz" else open)(path, "rb") as file:
            return bool(file.read(9) == b"SIMPLE  =")
    except (OSError, EOFError):
        return False  # the table reader names the cause


def _read_fits_parts(path: Path, settings: ReadSettings, kic: int | None) -> list[Part]:
    header = check_fits(path, kic)
    with warnings.catch_warnings(action="ignore"):
        import lightkurve

        try:
            curve = lightkurve.read(
                str(path),
                flux_column=settings.flux_column,
                quality_bitmask=settings.quality_bitmask,
            )
        except (lightkurve.LightkurveError, KeyError, TypeError) as error:
            raise InputError(
                f"{path} is not a mission light curve with a {settings.flux_column} column."
            ) from error
    if not isinstance(curve, lightkurve.LightCurve) or not curve.meta.get("TIMEDEL"):
        raise InputError(f"{path} is not a light curve with an exposure time (TIMEDEL).")
    time, flux = plain_floats(curve.time.bkjd), plain_floats(curve.flux)
    good = np.isfinite(time) & np.isfinite(flux)
    if not good.any():
        return []
    if np.any(np.diff(time[good]) <= 0) or np.median(flux[good]) <= 0:
        raise InputError(f"{path} is damaged: its times do not rise, or its flux is not positive.")
    quarter = next((header[k] for k in ("QUARTER", "SECTOR", "CAMPAIGN") if k in header), -1)
    part = new_part(
        time[good],
        flux[good],
        plain_floats(curve.flux_err)[good],
        exposure=float(curve.meta["TIMEDEL"]),
        quarter=int(quarter),
        source=path.name,
        simulated=bool(header.get("SIMDATA", False)),
    )
    return [part]


def _without_repeats(parts: Sequence[Part], notes: list[str]) -> list[Part]:
    """Drop points that an earlier file of the same cadence holds, lest they count twice."""
    kept: list[Part] = []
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


def read_photometry(
    paths: Sequence[Path], settings: ReadSettings, kic: int | None = None
) -> tuple[list[Part], list[str]]:
    """All the files' parts in time order, in BKJD, and any warnings."""
    parts: list[Part] = []
    notes: list[str] = []
    # Mission files go first, so that they win over a table of the same data.
    for path in sorted(paths, key=lambda path: not _is_fits(path)):
        if _is_fits(path):
            found = _read_fits_parts(path, settings, kic)
        else:
            found = read_table_parts(
                path,
                settings.flux_column,
                settings.time_system,
                settings.flux_unit,
                BKJD_ZERO,
                notes,
            )
        if not found:
            notes.append(f"{path.name} has no usable points.")
        parts += found
    if not parts:
        raise InputError(f"There are no usable points in {', '.join(map(str, paths[:3]))}.")
    return sorted(_without_repeats(parts, notes), key=lambda part: part.time[0]), notes

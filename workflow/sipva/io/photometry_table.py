"""Light curves from text tables, which say less about themselves than mission files do."""

import math
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from scipy.ndimage import median_filter

from sipva.arrays import Floats
from sipva.errors import InputError
from sipva.io.text_table import TextTable, read_table
from sipva.io.time_systems import time_zero
from sipva.records.light_curve import TESS, LightCurve, new_part
from sipva.units import LONG_CADENCE, SECONDS_PER_DAY, SHORT_CADENCE, TIME_ZEROS

_TIME = ("time", "t", "bkjd", "btjd", "bjd", "bjd_tdb", "jd", "mjd", "rjd")
_FLUX = (
    *("flux", "pdcsap_flux", "f", "norm_flux", "normalized_flux", "normalised_flux", "rel_flux"),
    *("relative_flux", "detrended_flux", "flux_norm", "sap_flux"),
)
_MAGNITUDE = ("mag", "magnitude", "dmag", "delta_mag")
_ERROR = ("flux_err", "flux_error", "e_flux", "mag_err", "ferr", "err", "error", "sigma")
_QUARTER = ("quarter", "sector", "campaign")
_PER_UNIT = {"relative": 1.0, "ppt": 1e-3, "ppm": 1e-6}
# Kepler's two cadences, and TESS's.
_MISSION_EXPOSURES = (
    LONG_CADENCE,
    SHORT_CADENCE,
    *(seconds / SECONDS_PER_DAY for seconds in (20, 120, 200, 600, 1800)),
)
_FEWEST_POINTS = 10
_BETWEEN_MISSIONS = 1000.0  # days; a gap this long may hide a change of telescope


def _time_name(names: list[str] | set[str]) -> str | None:
    exact = [name for name in _TIME if name in names]
    prefixed = sorted(name for name in names if name.startswith(("time_", "bjd_", "bjd-")))
    return next(iter(exact + [name for name in prefixed if "corr" not in name]), None)


def _is_header(names: set[str]) -> bool:
    return bool(_time_name(names)) and not names.isdisjoint(_FLUX + _MAGNITUDE)


def _choose_columns(table: TextTable, flux_column: str, notes: list[str]) -> dict[str, str]:
    if not table.headings:
        if not 2 <= len(table.names) <= 3:
            raise InputError(f"{table.path} has no header; name its time and flux columns.")
        notes.append(
            f"{table.path.name} has no header; its columns were read as time, flux, error."
        )
        return dict(zip(("time", "flux", "error"), table.names, strict=False))
    # An exported `flux` may have been cleaned, so it beats the mission's default column.
    asked = () if flux_column == "pdcsap_flux" else (flux_column,)
    flux = table.find(*asked, *_FLUX, *_MAGNITUDE)
    found = {
        "time": _time_name(table.names),
        "flux": flux,
        "error": table.find(f"{flux}_err", *_ERROR),
        "quarter": table.find(*_QUARTER),
        "quality": table.find("quality", "sap_quality"),
    }
    return {role: name for role, name in found.items() if name}


def linear_flux(
    flux: Floats, error: Floats, unit: str, heading: str, source: str, notes: list[str]
) -> tuple[Floats, Floats]:
    """Flux and error on a positive linear scale. `heading` is empty if there was none."""
    low, level, high = np.percentile(flux, [1, 50, 99])
    if unit == "auto":
        named = [name for name in ("ppm", "ppt", "mag") if name in heading.lower()]
        around_zero = low <= 0 or level < high - low
        if named and (around_zero or named[0] == "mag"):
            unit = named[0]
        elif around_zero and heading and high - low < 0.2 and abs(level) < 0.05:
            unit = "relative"
            notes.append(f"The flux in {source} lies around 0, and was read as a fraction.")
        elif around_zero or (not heading and 3 < level < 25):
            raise InputError(
                f"The values in {source}, around {level:.3g}, could be magnitudes or flux in "
                "several units; set the flux_unit option to flux, relative, ppt, ppm or mag."
            )
    if unit in _PER_UNIT:
        return 1 + flux * _PER_UNIT[unit], error * _PER_UNIT[unit]
    if unit == "mag":
        linear = 10 ** (-0.4 * (flux - level))
        return linear, linear * error * 0.4 * np.log(10)
    if level <= 0:
        raise InputError(f"The flux in {source} is not positive; check the flux_unit option.")
    return flux, error


def _exposure(time: Floats) -> float:
    steps = np.diff(time)
    typical = np.median(steps)
    # The mean of the regular steps survives times that were rounded.
    step = float(steps[steps < 1.5 * typical].mean())
    nearest = min(_MISSION_EXPOSURES, key=lambda exposure: abs(exposure - step))
    return nearest if abs(nearest / step - 1) < 0.008 else step


def parts_from_points(
    time: Floats, flux: Floats, error: Floats, quarter: Floats, notes: list[str], **labels: Any
) -> list[LightCurve]:
    """Sort finite points, drop repeats, and split wherever the quarter or the cadence changes."""
    source = labels["source"]
    _, first = np.unique(time, return_index=True)
    if len(first) < len(time):
        notes.append(
            f"{len(time) - len(first)} rows of {source} repeat a time; the first was used."
        )
    time, flux, error, quarter = time[first], flux[first], error[first], quarter[first]
    if len(time) < _FEWEST_POINTS:
        return []
    step = median_filter(np.diff(time), 21, mode="mirror")
    changes = np.abs(np.diff(np.log(step), prepend=np.log(step[0]))) > np.log(2.5)
    changes |= np.diff(time) > _BETWEEN_MISSIONS
    edges = [0, *(np.flatnonzero(changes | (np.diff(quarter) != 0)) + 1), len(time)]
    pieces = [slice(a, b) for a, b in pairwise(edges)]
    if lost := sum(s.stop - s.start for s in pieces if s.stop - s.start < _FEWEST_POINTS):
        notes.append(
            f"{lost} points of {source} are in runs too short to show a cadence; not used."
        )
    return [
        new_part(
            time[s],
            flux[s],
            error[s],
            exposure=_exposure(time[s]),
            quarter=int(quarter[s][0]),
            **labels,
        )
        for s in pieces
        if s.stop - s.start >= _FEWEST_POINTS
    ]


def read_table_parts(
    path: Path, flux_column: str, time_system: str, flux_unit: str, notes: list[str]
) -> list[LightCurve]:
    """A table's parts. Warnings are added to `notes`."""
    table = read_table(path, _is_header)
    if table is None:
        raise InputError(f"{path} has no columns named time and flux.")
    names = _choose_columns(table, flux_column, notes)
    values = dict(zip(names, map(np.array, table.numbers(list(names.values()))), strict=True))
    good = np.isfinite(values["time"]) & np.isfinite(values["flux"])
    if not good.any():
        return []
    if "quality" in values and np.nan_to_num(values["quality"][good]).any():
        notes.append(f"{path.name} has quality flags, which apply only to mission FITS files.")
    time = values["time"][good]
    headings = dict(zip(table.names, table.headings, strict=False))
    zero = time_zero(path, headings.get(names["time"], ""), np.median(time), time_system)
    flux, error = linear_flux(
        values["flux"][good],
        values.get("error", np.zeros(len(good)))[good],
        flux_unit,
        headings.get(names["flux"], ""),
        path.name,
        notes,
    )
    quarter = np.nan_to_num(values.get("quarter", np.full(len(good), -1.0))[good], nan=-1)
    return parts_from_points(
        time,
        flux,
        error,
        quarter,
        notes,
        source=path.name,
        zero=math.nan if zero is None else zero,
        passband=TESS if zero == TIME_ZEROS["btjd"] or names.get("quarter") == "sector" else "",
        simulated="simulated" in table.preamble.lower(),
    )

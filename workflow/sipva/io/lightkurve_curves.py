"""Light curves from lightkurve's objects, which may have been stitched, binned or cleaned."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from sipva.arrays import Floats
from sipva.io.cadences import is_continuous
from sipva.io.instruments import K2_ENDED, TESS_BEGAN, instrument_name, mission_of
from sipva.io.photometry_columns import (
    LABELS,
    Columns,
    choose_columns,
    parts_from_columns,
    plain_floats,
)
from sipva.io.read_settings import EVERY, ReadSettings
from sipva.io.text_table import column_key
from sipva.records.light_curve import KEPLER, TESS, LightCurve
from sipva.units import TIME_ZEROS

# Community products by lightkurve's names, since not all their headers name the telescope.
PRODUCTS = dict.fromkeys(("QLP", "ELEANOR", "TGLC", "PATHOS", "TASOC", "CDIPS"), TESS) | (
    dict.fromkeys(("K2SFF", "EVEREST", "KEPSEISMIC"), KEPLER)
)
_FLUX_UNITS = {"TASOC": "ppm", "KEPSEISMIC": "ppm", "CDIPS": "mag"}
_LONGEST_QUARTER = 100.0  # days


def astropy_days(time: Any) -> tuple[Floats, float]:
    """An astropy Time as numbers, and the BJD that they count from."""
    if time.format in ("bkjd", "btjd"):
        days = plain_floats(time.value)
        # lightkurve's CDIPS reader calls full BJD by the name of BTJD.
        return days, 0.0 if np.any(days > 2.4e6) else TIME_ZEROS[time.format]
    days = plain_floats(time.jd)
    # lightkurve takes any bare numbers for JD.
    return days, 0.0 if np.any(days > 2.4e6) else math.nan


def table_roles(
    table: Mapping[str, Any], flux_column: str = "pdcsap_flux"
) -> tuple[dict[str, Any], dict[str, str]]:
    """The columns of a table in memory by role, and their headings with any unit.

    The time is left as it is, for it may be an astropy Time. Both are empty without time and flux.
    """
    names = {column_key(str(name)): name for name in table}
    values, headings = {}, {}
    for role, key in choose_columns(names, flux_column).items():
        column = table[names[key]]
        headings[role] = f"{names[key]} {getattr(column, 'unit', None) or ''}".strip()
        if role in LABELS:
            values[role] = np.asarray(column).astype(str).tolist()
        elif role == "time":
            values[role] = column
        elif role != "quality" or np.asarray(column).dtype.kind in "iuf":
            values[role] = plain_floats(column)
    return values, headings


def header_quarter(header: Mapping[str, Any]) -> int:
    """The quarter, sector or campaign; -1 if the header has none."""
    numbers = (str(header.get(key)) for key in ("QUARTER", "SECTOR", "CAMPAIGN"))
    return next((int(number) for number in numbers if number.isdigit()), -1)


def parts_under_header(
    columns: Columns,
    header: Mapping[str, Any],
    settings: ReadSettings,
    notes: list[str],
) -> list[LightCurve]:
    """A table's parts, with the instrument and quarter of its header as far as they can hold.

    A stitched curve keeps the header of only one of its pieces.
    """
    values, time = dict(columns.values), columns.values["time"]
    telescope = instrument_name(header.get("TELESCOP") or header.get("MISSION"))
    passband = instrument_name(header.get("FILTER") or header.get("FILTNAM"))
    span = np.ptp(time[np.isfinite(time)]) if np.isfinite(time).any() else 0.0
    whole = span <= (header.get("TELAPSE") or _LONGEST_QUARTER) + 0.1
    if whole and header_quarter(header) >= 0 and "quarter" not in values:
        values["quarter"] = np.full(len(time), float(header_quarter(header)))
    if telescope not in (KEPLER, TESS) or columns.telescope or "telescope" in values:
        named = columns.telescope or ("" if "telescope" in values else telescope)
        named = named or ("" if passband else instrument_name(header.get("INSTRUME")))
        columns = replace(columns, values=values, telescope=named, passband=passband)
        return parts_from_columns(columns, settings, notes)

    date = time + (math.nan if whole else columns.zero)
    missions = np.where(date < TESS_BEGAN, KEPLER, np.where(date > K2_ENDED, TESS, telescope))
    values["telescope"] = missions.tolist()
    parts = parts_from_columns(replace(columns, values=values), settings, notes)
    if whole:
        return parts
    named_parts = []
    for part in parts:
        # Binned data have no mission's cadence, and neither has a night that was appended.
        name = mission_of(part.exposure) if math.isnan(part.zero) else part.instrument.name
        if not (name and (mission_of(part.exposure) or is_continuous(part.time))):
            name = settings.instruments.get(EVERY, "")
        named_parts.append(replace(part, instrument=replace(part.instrument, name=name)))
    return named_parts


def lightkurve_parts(
    curve: Any,
    source: str,
    instrument: str,
    settings: ReadSettings,
    notes: list[str],
) -> list[LightCurve]:
    """The parts of a lightkurve LightCurve. `instrument` is the user's name for it, if any."""
    values, headings = table_roles(curve.columns)
    # lightkurve applied its flags as it read them, and its user may have chosen which.
    values.pop("quality", None)
    values["time"], zero = astropy_days(curve.time)
    if math.isnan(zero) and settings.time_system != "auto":
        zero = TIME_ZEROS[settings.time_system]
    author, header = str(curve.meta.get("AUTHOR")), dict(curve.meta)
    if product := next((name for name in PRODUCTS if name in author), None):
        header["TELESCOP"] = PRODUCTS[product]
    # Unless the user has since made it a relative flux.
    if author in _FLUX_UNITS and not np.nanmedian(abs(values["flux"] - 1)) < 0.1:
        headings["flux"] += f" {_FLUX_UNITS[author]}"
    columns = Columns(
        values=values,
        headings=headings,
        source=source,
        zero=zero,
        telescope=instrument,
        simulated=bool(curve.meta.get("SIMDATA")),
    )
    return parts_under_header(columns, header, settings, notes)

"""Light curves from lightkurve's objects, which may have been stitched, binned or cleaned."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from sipva.arrays import Floats
from sipva.photometry.cadences import is_continuous
from sipva.photometry.instruments import (
    header_pipeline,
    instrument_name,
    mission_of,
)
from sipva.readers.astropy_values import as_astropy
from sipva.readers.column_names import LABELS, choose_columns, named_columns, unknown_columns
from sipva.readers.columns import Columns, parts_from_columns, plain_floats
from sipva.readers.quality import NO_MASK, without_own_flags
from sipva.readers.read_settings import EVERY, ReadSettings, given_columns
from sipva.records.light_curve import LightCurve
from sipva.records.mission import (
    MISSIONS,
    Mission,
    Pipeline,
    passband_dates,
    passbands,
)
from sipva.tables.text_table import column_key
from sipva.units import TIME_ZEROS


def astropy_days(time: Any) -> tuple[Floats, float]:
    """An astropy Time as numbers, and the BJD that they count from."""
    is_missions = time.format in ("bkjd", "btjd")
    days = plain_floats(time.value if is_missions else as_astropy(time).jd)
    # lightkurve takes any bare numbers for JD, and its CDIPS reader calls full BJD BTJD.
    zero = TIME_ZEROS[time.format] if is_missions else math.nan
    return days, 0.0 if np.any(days > 2.4e6) else zero


def table_roles(
    table: Mapping[str, Any], settings: ReadSettings, source: str
) -> tuple[dict[str, Any], dict[str, str]]:
    """The columns of a table in memory by role, and their headings with any unit.

    The time is left as it is, for it may be an astropy Time.
    """
    names = {column_key(str(name)): name for name in table}
    values, headings = {}, {}
    given = named_columns(
        given_columns(settings.columns), list(names), list(map(str, table)), source
    )
    if not (roles := choose_columns(names, settings.flux_column, given)):
        raise unknown_columns(source, list(map(str, table)))
    for role, key in roles.items():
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
    numbers = (str(header.get(mission.visit.upper())) for mission in MISSIONS.values())
    return next((int(number) for number in numbers if number.isdigit()), -1)


def _in_space(date: Floats, telescope: str) -> list[str]:
    """For each date the `telescope`, unless only another was observing then."""
    spans = {name: passband_dates(name) for name in (telescope, *passbands())}
    date = np.maximum(date, min(spans.values())[0])
    observing = [(first <= date) & (date <= last) for first, last in spans.values()]
    return list(np.select(observing, list(spans), telescope).tolist())


def _checked_name(part: LightCurve, settings: ReadSettings) -> LightCurve:
    """Binned data have no mission's cadence, and neither has a night that was appended."""
    name = mission_of(part.exposure) if math.isnan(part.zero) else part.instrument.name
    if not (name and (mission_of(part.exposure) or is_continuous(part.time))):
        name = settings.instruments.get(EVERY, "")
    return part.named(name)


def parts_under_header(
    columns: Columns, header: Mapping[str, Any], settings: ReadSettings, notes: list[str]
) -> list[LightCurve]:
    """A table's parts, with the instrument, quarter and pipeline of its header where they hold.

    A stitched curve keeps the header of only one of its pieces.
    """
    values, time = dict(columns.values), columns.values["time"]
    pipeline = header_pipeline(str(header.get("AUTHOR")), header)
    # Not every product's header names the telescope.
    telescope = pipeline.passband or instrument_name(
        header.get("TELESCOP") or header.get("MISSION")
    )
    passband = instrument_name(header.get("FILTER") or header.get("FILTNAM"))
    span = np.ptp(time[np.isfinite(time)]) if np.isfinite(time).any() else 0.0
    longest = MISSIONS.get(telescope, Mission).longest_visit
    whole = span <= (header.get("TELAPSE") or longest) + 0.1
    version = str(header.get("PROCVER") or "") if whole and pipeline.name else ""

    def with_pipeline(part: LightCurve) -> LightCurve:
        if part.pipeline or not (whole or columns.telescope or part.instrument.name == telescope):
            return part
        return replace(part, pipeline=pipeline.name, pipeline_version=version)

    if whole and header_quarter(header) >= 0 and "quarter" not in values:
        values["quarter"] = np.full(len(time), float(header_quarter(header)))
    if telescope not in passbands() or columns.telescope or "telescope" in values:
        named = columns.telescope or ("" if "telescope" in values else telescope)
        named = named or ("" if passband else instrument_name(header.get("INSTRUME")))
        columns = replace(columns, values=values, telescope=named, passband=passband)
        return list(map(with_pipeline, parts_from_columns(columns, settings, notes)))

    values["telescope"] = _in_space(time + (math.nan if whole else columns.zero), telescope)
    parts = parts_from_columns(replace(columns, values=values), settings, notes)
    return [with_pipeline(part if whole else _checked_name(part, settings)) for part in parts]


def _unflattened_flux(curve: Any, pipeline: Pipeline, source: str, notes: list[str]) -> Floats:
    """The pipeline's flux from before flattening, unless the user has since worked on the curve."""
    flux = plain_floats(curve["flux"])
    ratio = flux / plain_floats(curve[pipeline.flattened])
    untouched = not np.any(abs(ratio / np.nanmedian(ratio) - 1) > 1e-5)
    for name in pipeline.unflattened if untouched else ():
        other = plain_floats(curve[name]) if name in curve.columns else np.zeros(1)
        finite = other[np.isfinite(other)]
        if len(finite) and np.median(finite) > 0 and np.ptp(finite) > 0:
            notes.append(f"The {name} of {source} was read, as {pipeline.flattened} is flattened.")
            return np.where(np.isfinite(flux), other, np.nan)
    notes.append(
        f"The flux of {source} is {pipeline.name}'s {pipeline.flattened}, which was flattened with "
        f"the transits in it; prefer its {pipeline.unflattened[0]}."
    )
    return flux


def lightkurve_parts(
    curve: Any, source: str, instrument: str, settings: ReadSettings, notes: list[str]
) -> list[LightCurve]:
    """The parts of a lightkurve LightCurve. `instrument` is the user's name for it, if any."""
    values, headings = table_roles(
        curve.columns, replace(settings, flux_column="pdcsap_flux"), source
    )
    # lightkurve applied the mission's flags as it read them, and its user may have chosen which.
    values.pop("quality", None)
    values["time"], zero = astropy_days(curve.time)
    if math.isnan(zero) and settings.time_system != "auto":
        zero = TIME_ZEROS[settings.time_system]
    header = dict(curve.meta)
    pipeline = header_pipeline(str(header.get("AUTHOR")), header)
    if pipeline.flattened in curve.columns and header.get("FLUX_ORIGIN") == pipeline.flattened:
        values["flux"] = _unflattened_flux(curve, pipeline, source, notes)
    if settings.quality_bitmask not in NO_MASK and header.get("QUALITY_BITMASK") not in NO_MASK:
        flags = {
            name: plain_floats(curve[name]) for name in pipeline.flags if name in curve.columns
        }
        values["flux"] = without_own_flags(values["flux"], flags, pipeline)
    # Unless the user has since made it a relative flux.
    if pipeline.flux_unit and not np.nanmedian(abs(values["flux"] - 1)) < 0.1:
        headings["flux"] += f" {pipeline.flux_unit}"
    # A pipeline's flux is no less a flux for scattering by more than its level.
    is_linear = pipeline.mission and not pipeline.flux_unit and "mag" not in headings["flux"]
    if is_linear and settings.flux_unit == "auto" and np.nanpercentile(values["flux"], 25) >= 0:
        settings = replace(settings, flux_unit="flux")
    columns = Columns(
        values=values,
        headings=headings,
        source=source,
        zero=zero,
        telescope=instrument,
        simulated=bool(curve.meta.get("SIMDATA")),
    )
    return parts_under_header(columns, header, settings, notes)

"""Light curves from the columns of any kind of table."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sipva.arrays import Floats
from sipva.photometry.instruments import (
    instrument_name,
    pipeline_named,
)
from sipva.readers.column_names import CHEOPS_FLAGS, LABELS
from sipva.readers.exposure_times import days_per_unit, in_days
from sipva.readers.points import PER_ROW, Points, check_point_count, parts_from_points
from sipva.readers.quality import NO_MASK, without_own_flags
from sipva.readers.read_settings import ReadSettings
from sipva.records.light_curve import LightCurve
from sipva.records.mission import (
    MISSIONS,
)
from sipva.tables.time_systems import time_zero

# Units of flux that are a multiple of one that `linear_flux` knows.
_SCALED_UNITS = {"mmag|millimag": (1e-3, "mag"), "%|percent": (1e4, "ppm")}


@dataclass(frozen=True, kw_only=True)
class Columns:
    """A table's values and headings by role, and what is known of all its rows."""

    values: Mapping[str, Any]  # floats, or text for LABELS; only time and flux are required
    headings: Mapping[str, str]
    source: str
    zero: float = math.nan  # BJD that the times count from; NaN if it is not known
    telescope: str = ""
    passband: str = ""
    simulated: bool = False

    def with_exposure(self, days: float) -> "Columns":
        values = {**self.values, "exposure": np.full(len(self.values["time"]), days)}
        return replace(self, values=values, headings={**self.headings, "exposure": "exposure d"})


def plain_floats(column: Any) -> Floats:
    """Native float64 with NaN for masked values, which lightkurve's columns hide from isnan."""
    values = getattr(column, "value", column)
    mask = getattr(values, "mask", False)
    hidden = False if callable(mask) else np.asarray(mask)  # pandas has a method of that name
    return np.where(hidden, np.nan, np.array(getattr(values, "unmasked", values), np.float64))


def with_time_in_days(columns: Columns, settings: ReadSettings, notes: list[str]) -> Columns:
    """With the unit and, if it is still unknown, the zero that the time's heading gives."""
    time, heading, zero = columns.values["time"], columns.headings["time"], columns.zero
    if (unit := days_per_unit(heading) or 1.0) != 1:
        time = time * unit
        notes.append(
            f"The times of {columns.source}, headed {heading}, were converted to days; "
            "t0 is taken to be in days too."
        )
    words = heading.lower()
    if re.search(r"(?<![a-z])m?(jd_?utc|jd_time|j\.d\.)", words) and not re.search("b.?jd", words):
        notes.append(
            f"The times of {columns.source}, headed {heading}, are not barycentric, so its "
            "transits may be up to 10 minutes off. Convert them to BJD_TDB if you can."
        )
    if math.isnan(zero) and np.isfinite(time).any():
        # What JWST's pipeline heads BJD_TDB counts from the zero of MJD.
        is_jwst = re.search(
            "int_mid|whitelight_flux", f"{words} {columns.headings['flux']}".lower()
        )
        typical = float(np.nanmedian(time))
        shown = time_zero(heading + " mjd" * bool(is_jwst), typical, settings.time_system)
        zero = math.nan if shown is None else shown
    return replace(columns, values={**columns.values, "time": time}, zero=zero)


def _with_known_flux_unit(columns: Columns) -> Columns:
    for spellings, (factor, unit) in _SCALED_UNITS.items():
        if re.search(spellings, columns.headings.get("flux", ""), re.IGNORECASE):
            values = {
                role: column * factor if role in ("flux", "error") else column
                for role, column in columns.values.items()
            }
            return replace(columns, values=values, headings={**columns.headings, "flux": unit})
    return columns


def _without_flagged(columns: Columns, notes: list[str]) -> Columns:
    """With no flux for the points that CHEOPS's flags reject."""
    values = columns.values
    flags = [flag for flag in CHEOPS_FLAGS if flag in values]
    bad = np.any([~np.isin(np.nan_to_num(values[f]), CHEOPS_FLAGS[f]) for f in flags], axis=0)
    if not bad.any():
        return columns
    named = " or ".join(flags).upper()
    notes.append(f"{bad.sum()} points of {columns.source} are flagged by {named}; not used.")
    return replace(columns, values={**values, "flux": np.where(bad, np.nan, values["flux"])})


def _label_groups(columns: Columns) -> list[tuple[dict[str, str], Any]]:
    """The labels and the rows of each combination of labels, in the order that they appear."""
    roles = [role for role in LABELS if role in columns.values]
    if not roles:
        return [({}, slice(None))]
    rows: dict[tuple[str, ...], list[int]] = {}
    for row, labels in enumerate(zip(*(columns.values[role] for role in roles), strict=True)):
        rows.setdefault(labels, []).append(row)
    groups: dict[tuple[str, ...], list[int]] = {}
    spellings: dict[str, str] = {}
    for labels, own in sorted(rows.items(), key=lambda item: -len(item[1])):
        names = [instrument_name(label).rstrip(".") for label in labels]
        if roles[0] == "telescope":
            # Unlike a filter's, its case means nothing, so the commonest spelling serves.
            names[0] = spellings.setdefault(names[0].casefold(), names[0])
        groups.setdefault(tuple(names), []).extend(own)
    groups = dict(sorted(groups.items(), key=lambda item: min(item[1])))
    return [(dict(zip(roles, key, strict=True)), np.sort(own)) for key, own in groups.items()]


def parts_from_columns(
    columns: Columns, settings: ReadSettings, notes: list[str]
) -> list[LightCurve]:
    """A table's light curves. Warnings are added to `notes`."""
    check_point_count(len(columns.values["time"]), columns.source)
    columns = _without_flagged(columns, notes)
    if settings.flux_unit == "auto":
        columns = _with_known_flux_unit(columns)
    values, headings = columns.values, columns.headings
    unknown = np.full(len(values["time"]), np.nan)
    every = Points(
        **{role: values.get(role, unknown) for role in PER_ROW},
        source=columns.source,
        flux_heading=headings.get("flux", ""),
        zero=columns.zero,
        simulated=columns.simulated,
    )
    visit, parts = headings.get("quarter", "").lower(), []
    owners = (m for m in MISSIONS.values() if m.visit_is_unique and visit.startswith(m.visit))
    owner = next((mission.passband for mission in owners), "")
    for labels, rows in _label_groups(columns):
        points = every.select(rows)
        name = instrument_name(
            columns.telescope, labels.get("telescope"), labels.get("filter") or columns.passband
        )
        # The label has been through `instrument_name`, which makes K2 into Kepler.
        pipeline = pipeline_named(values["pipeline"][rows[0]] if labels.get("pipeline") else "")
        name = name or pipeline.passband
        if settings.quality_bitmask not in NO_MASK:
            flux = without_own_flags(points.flux, {"quality": points.quality}, pipeline)
            points = replace(points, flux=flux)
        if "exposure" in values:
            heading = headings["exposure"]
            days = in_days(points.exposure, heading, points.time, columns.source, notes)
            points = replace(points, exposure=days)
        # Joined to other data, a mission's table has blanks for their visits.
        in_visit = (points.quarter > 0) & bool(owner and not name)
        for label, chosen in ((owner, in_visit), (name, ~in_visit)):
            if chosen.any():
                own = replace(points.select(chosen), instrument=label)
                found = parts_from_points(own, settings, notes)
                parts += [replace(part, pipeline=pipeline.name) for part in found]
    return parts

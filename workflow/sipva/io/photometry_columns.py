"""Which of a table's columns are the time, the flux and the rest, in any kind of table."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sipva.arrays import Floats
from sipva.io.exposure_times import UNIT_SUFFIX, in_days
from sipva.io.instruments import instrument_name
from sipva.io.pipelines import pipeline_named
from sipva.io.points import Points, parts_from_points
from sipva.io.quality import NO_MASK, without_own_flags
from sipva.io.read_settings import ReadSettings
from sipva.records.light_curve import TESS, LightCurve

_TIME = ("time", "t", "bkjd", "btjd", "bjd", "bjd_tdb", "jd", "mjd", "rjd")
_FLUX = (
    *("flux", "pdcsap_flux", "f", "norm_flux", "normalized_flux", "normalised_flux", "rel_flux"),
    *("relative_flux", "detrended_flux", "flux_norm", "corr_flux", "corrected_flux", "fcor"),
    *("rel_flux_t1", "sap_flux", "mag", "magnitude", "dmag", "delta_mag"),
)
_ERROR = (
    *("flux_err", "flux_error", "fluxerr", "e_flux", "rel_flux_err_t1", "mag_err", "magerr"),
    *("ferr", "err", "error", "sigma"),
)
_EXPOSURE = r"(exp(osure)?(_?time)?|t_?exp|itime|int(egration)?_?time|timedel|time_bin_size)"
_OTHERS = {
    "quarter": ("quarter", "sector", "campaign"),
    "quality": ("quality", "sap_quality"),
    "telescope": ("instrument", "inst", "telescope", "observatory", "facility", "mission"),
    "filter": ("filter", "band", "passband", "bandpass", "filt", "filter_name"),
    "pipeline": ("author", "pipeline"),
}
LABELS = ("telescope", "filter", "pipeline")  # the columns that hold text


@dataclass(frozen=True, kw_only=True)
class Columns:
    """A table's values and headings by role, and what is known of all its rows."""

    values: Mapping[str, Any]  # floats, or text for LABELS; only time and flux are required
    headings: Mapping[str, str]
    source: str
    zero: float  # BJD that the times count from; NaN if it is not known
    telescope: str = ""
    passband: str = ""
    simulated: bool = False


def plain_floats(column: Any) -> Floats:
    """Native float64 with NaN for masked values, which lightkurve's columns hide from isnan."""
    values = getattr(column, "value", column)
    mask = getattr(values, "mask", False)
    hidden = False if callable(mask) else np.asarray(mask)  # pandas has a method of that name
    return np.where(hidden, np.nan, np.array(getattr(values, "unmasked", values), np.float64))


def choose_columns(names: Collection[str], flux_column: str = "pdcsap_flux") -> dict[str, str]:
    """Each role's column, among `names` as `column_key` gives them. Empty without time and flux."""

    def first(*aliases: str) -> str | None:
        return next((alias for alias in aliases if alias in names), None)

    prefixed = sorted(name for name in names if name.startswith(("time_", "bjd_", "bjd-")))
    time = first(*_TIME, *(name for name in prefixed if not re.search("corr|size|err", name)))
    # An exported `flux` may have been cleaned, so it beats the mission's default column.
    flux = first(*(() if flux_column == "pdcsap_flux" else (flux_column,)), *_FLUX)
    if not (time and flux):
        return {}
    found = {
        "time": time,
        "flux": flux,
        "error": first(f"{flux}_err", *_ERROR),
        "exposure": first(*(n for n in names if re.fullmatch(_EXPOSURE + UNIT_SUFFIX, n))),
        **{role: first(*aliases) for role, aliases in _OTHERS.items()},
    }
    return {role: name for role, name in found.items() if name}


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
    values, headings = columns.values, columns.headings
    unknown = np.full(len(values["time"]), np.nan)
    every = Points(
        **{role: values.get(role, unknown) for role in ("time", "flux", "error")},
        **{role: values.get(role, unknown) for role in ("quarter", "exposure", "quality")},
        source=columns.source,
        flux_heading=headings.get("flux", ""),
        zero=columns.zero,
        instrument="",
        simulated=columns.simulated,
    )
    has_sectors, parts = headings.get("quarter", "").lower().startswith("sector"), []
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
        # Joined to other data, a table of TESS's has blanks for their sectors.
        in_sector = (points.quarter > 0) & (has_sectors and not name)
        for label, chosen in ((TESS, in_sector), (name, ~in_sector)):
            if chosen.any():
                own = replace(points.select(chosen), instrument=label)
                found = parts_from_points(own, settings, notes)
                parts += [replace(part, pipeline=pipeline.name) for part in found]
    return parts

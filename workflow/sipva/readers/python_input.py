"""Light curves as Python users hold them: arrays, tables and lightkurve's objects."""

import math
from collections.abc import Mapping
from operator import length_hint
from typing import Any, NamedTuple

import numpy as np

from sipva.errors import InputError
from sipva.photometry.instruments import instrument_name
from sipva.readers.assembly import check_exposures_apply, merged_notes
from sipva.readers.astropy_values import as_astropy, is_time
from sipva.readers.column_names import choose_columns
from sipva.readers.columns import Columns, plain_floats
from sipva.readers.lightkurve_curves import astropy_days, lightkurve_parts, table_roles
from sipva.readers.points import check_point_count
from sipva.readers.read_settings import ReadSettings
from sipva.readers.star_identity import check_one_star
from sipva.readers.table_keywords import known_keywords, parts_under_keywords
from sipva.records.light_curve import LightCurve
from sipva.tables.text_table import column_key

_FORMS = (
    "The light curve must be (time, flux), (time, flux, error), a DataFrame or astropy Table with "
    "those columns, a lightkurve LightCurve or collection, a list of these, or a dictionary of "
    "them by instrument."
)


class _Table(NamedTuple):
    columns: Mapping[Any, Any]
    meta: Mapping[Any, Any]


def _is_lightkurve(item: Any) -> bool:
    return hasattr(item, "flux") and is_time(getattr(item, "time", None))


def _is_record_array(item: Any) -> bool:
    return isinstance(item, np.ndarray) and bool(item.dtype.names)


def _is_column(item: Any) -> bool:
    return getattr(item, "ndim", 0) == 1 and not _is_curve(item)


def _as_table(data: Any) -> _Table | None:
    """From an astropy Table, a DataFrame, a record array, a dictionary or a tuple of arrays."""
    if hasattr(data, "colnames"):
        centres = {"time": data.time_bin_center} if hasattr(data, "time_bin_center") else {}
        return _Table(dict(data.columns) | centres, data.meta)
    if hasattr(data, "iloc") and hasattr(data, "columns"):
        # lightkurve's to_pandas keeps the times in the index.
        index = {data.index.name: data.index} if data.index.name else {}
        return _Table({name: data[name] for name in data.columns} | index, {})
    if _is_record_array(data):
        return _Table({name: data[name] for name in data.dtype.names}, {})
    if isinstance(data, Mapping):
        has_roles = choose_columns([column_key(str(name)) for name in data])
        has_arrays = data and all(map(_is_column, data.values()))
        return _Table(data, {}) if has_roles or has_arrays else None
    if not isinstance(data, tuple | list | np.ndarray) or not np.iterable(data):
        return None
    if len(data) not in (2, 3) or any(map(_is_curve, data)) or data[0] is None or data[1] is None:
        return None
    arrays = zip(("time", "flux", "flux_err"), data, strict=False)
    return _Table({name: values for name, values in arrays if values is not None}, {})


def _is_curve(item: Any) -> bool:
    """Whether an item of a list is a whole light curve, and not one of its arrays."""
    if hasattr(item, "columns") or isinstance(item, Mapping) or _is_record_array(item):
        return True
    return isinstance(item, tuple | list) and len(item) in (2, 3) and np.ndim(item[0]) == 1


def _in_plain_units(column: Any) -> Any:
    """Any span of time in days, and any pure number with a scale, such as percent, in ppm."""
    column = as_astropy(column)
    unit: Any = getattr(column, "unit", None)
    if not hasattr(unit, "is_equivalent"):
        return column
    from astropy.units import Quantity, def_unit

    if unit.is_equivalent("d"):
        return Quantity(plain_floats(column), unit).to("d")
    if unit.physical_type == "dimensionless" and unit.is_equivalent("") and "mag" not in str(unit):
        scale = unit.to("")
        return column if scale == 1 else plain_floats(column) * (1e6 * scale) * def_unit("ppm")
    return column


def _table_parts(
    table: _Table, source: str, instrument: str, settings: ReadSettings, notes: list[str]
) -> list[LightCurve]:
    try:
        plain = {name: _in_plain_units(column) for name, column in table.columns.items()}
        values, headings = table_roles(plain, settings, source)
        given = values["time"]
        time, zero = astropy_days(given) if is_time(given) else (plain_floats(given), math.nan)
    except InputError:
        raise
    except (TypeError, ValueError) as error:
        raise InputError(f"The times and fluxes of {source} must be numbers ({error}).") from error
    values["time"] = time
    if "error" in values and values["error"].ndim == 0:
        values["error"] = np.full(time.shape, values["error"])
    if time.ndim != 1 or any(np.shape(column) != time.shape for column in values.values()):
        raise InputError("Time, flux and its error must be one-dimensional and of one length.")
    columns = Columns(
        values=values, headings=headings, source=source, zero=zero, telescope=instrument
    )
    keywords = known_keywords((str(key), str(value)) for key, value in table.meta.items())
    return parts_under_keywords(columns, keywords, settings, notes)


def _curves(data: Any, instrument: str = "") -> list[tuple[str, Any]]:
    """Each lightkurve object or table in `data`, with the name of its instrument."""
    if _is_lightkurve(data):
        return [(instrument, data)]
    if (table := _as_table(data)) is not None:
        return [(instrument, table)]
    if isinstance(data, Mapping) and data and not instrument:
        return [each for name, own in data.items() for each in _curves(own, instrument_name(name))]
    is_list = hasattr(data, "__len__") and not isinstance(data, str | Mapping)
    if is_list and len(data) and all(map(_is_curve, data)):
        return [each for item in data for each in _curves(item, instrument)]
    raise InputError(_FORMS)


def _length(curve: Any) -> int:
    columns = filter(np.iterable, curve.columns.values())
    return max(map(length_hint, columns), default=0)


def given_parts(data: Any, settings: ReadSettings, notes: list[str]) -> list[LightCurve]:
    """The light curves in whatever `sipva.fit` accepts. Warnings are added to `notes`."""
    curves, parts, sources, own = _curves(data), [], [], list[str]()
    check_point_count(sum(_length(curve) for _, curve in curves))
    for number, (instrument, curve) in enumerate(curves, 1):
        sources.append(f"light curve {number}" if len(curves) > 1 else "the light curve")
        read = lightkurve_parts if _is_lightkurve(curve) else _table_parts
        parts += read(curve, sources[-1], instrument, settings, own)
    headers: list[Any] = [curve.meta if _is_lightkurve(curve) else {} for _, curve in curves]
    check_one_star(zip(sources, headers, strict=True))
    check_exposures_apply(parts, settings)
    notes += merged_notes(own, sources)
    return parts

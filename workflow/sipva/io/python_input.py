"""Light curves and numbers as Python users hold them: arrays, tables and astropy values."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from sipva.errors import InputError
from sipva.io.instruments import instrument_name
from sipva.io.lightkurve_curves import astropy_days, lightkurve_parts, table_roles
from sipva.io.measured_times import MeasuredTimes
from sipva.io.own_target import own_dilution
from sipva.io.photometry import check_exposures_apply, merged_notes
from sipva.io.photometry_columns import Columns, choose_columns, parts_from_columns, plain_floats
from sipva.io.read_settings import ReadSettings, given_exposures
from sipva.io.star_identity import check_one_star
from sipva.io.text_table import column_key
from sipva.io.time_systems import time_zero
from sipva.records.light_curve import LightCurve
from sipva.records.planet import Measured

_UNITS = {
    "period": "d",
    "t0": "d",
    "duration": "h",
    "density": "g/cm3",
    "depth": "1e-6",
    "exposure": "s",
}
_FORMS = (
    "The light curve must be (time, flux), (time, flux, error), a DataFrame with those columns, "
    "a lightkurve LightCurve or collection, a list of these, or a dictionary of them by instrument."
)


def _is_time(value: Any) -> bool:
    return hasattr(value, "jd1")


def _is_lightkurve(item: Any) -> bool:
    return hasattr(item, "flux") and _is_time(getattr(item, "time", None))


def _as_table(data: Any) -> Mapping[str, Any] | None:
    """The columns of a DataFrame, an astropy Table, a dictionary or a tuple of arrays."""
    if hasattr(data, "iloc") and hasattr(data, "columns"):
        # lightkurve's to_pandas keeps the times in the index.
        index = {data.index.name: data.index} if data.index.name else {}
        return index | {name: data[name] for name in data.columns}
    if hasattr(data, "colnames"):
        return dict(data.columns)
    if isinstance(data, Mapping):
        return data if choose_columns([column_key(str(name)) for name in data]) else None
    if not isinstance(data, tuple | list | np.ndarray) or len(data) not in (2, 3):
        return None
    if any(_is_curve(item) for item in data) or data[0] is None or data[1] is None:
        return None
    arrays = zip(("time", "flux", "flux_err"), data, strict=False)
    return {name: values for name, values in arrays if values is not None}


def _is_curve(item: Any) -> bool:
    """Whether an item of a list is a whole light curve, and not one of its arrays."""
    if hasattr(item, "columns") or isinstance(item, Mapping):
        return True
    return isinstance(item, tuple | list) and len(item) in (2, 3) and np.ndim(item[0]) == 1


def _table_parts(
    table: Mapping[str, Any], source: str, instrument: str, settings: ReadSettings, notes: list[str]
) -> list[LightCurve]:
    try:
        values, headings = table_roles(table, settings.flux_column)
        if not values:
            raise InputError(_FORMS)
        given = values["time"]
        time, zero = astropy_days(given) if _is_time(given) else (plain_floats(given), math.nan)
    except InputError:
        raise
    except (TypeError, ValueError) as error:
        raise InputError(f"The times and fluxes of {source} must be numbers ({error}).") from error
    values["time"] = time
    if "error" in values and values["error"].ndim == 0:
        values["error"] = np.full(time.shape, values["error"])
    if time.ndim != 1 or any(np.shape(column) != time.shape for column in values.values()):
        raise InputError("Time, flux and its error must be one-dimensional and of one length.")
    if math.isnan(zero) and np.isfinite(time).any():
        typical = float(np.nanmedian(time))
        shown = time_zero(Path(source), headings["time"], typical, settings.time_system)
        zero = math.nan if shown is None else shown
    columns = Columns(
        values=values, headings=headings, source=source, zero=zero, telescope=instrument
    )
    return parts_from_columns(columns, settings, notes)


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


def given_parts(data: Any, settings: ReadSettings, notes: list[str]) -> list[LightCurve]:
    """The light curves in whatever `sipva.fit` accepts. Warnings are added to `notes`."""
    curves, parts, sources, own = _curves(data), [], [], list[str]()
    for number, (instrument, curve) in enumerate(curves, 1):
        sources.append(f"light curve {number}" if len(curves) > 1 else "the light curve")
        read = lightkurve_parts if _is_lightkurve(curve) else _table_parts
        parts += read(curve, sources[-1], instrument, settings, own)
    headers: list[Any] = [curve.meta if _is_lightkurve(curve) else {} for _, curve in curves]
    check_one_star(zip(sources, headers, strict=True))
    check_exposures_apply(parts, settings)
    notes += merged_notes(own, sources)
    return parts


def given_exposure(exposure: Any) -> dict[str, float]:
    """`ReadSettings.exposures` from seconds or a Quantity, or a dictionary of them by name."""
    by_name = exposure if isinstance(exposure, Mapping) else {"": exposure}
    return given_exposures(
        f"{name}={seconds['exposure']}".removeprefix("=")
        for name, value in by_name.items()
        if (seconds := given_numbers(exposure=value))
    )


def given_times(planet: str, values: Any) -> MeasuredTimes:
    """Mid-transit times from an array or an astropy Time."""
    days, source = plain_floats(getattr(values, "jd", values)).ravel(), Path(f"{planet}'s times")
    if not (times := days[np.isfinite(days)].tolist()):
        raise InputError(f"No transit time of {planet} is a number.")
    return MeasuredTimes(source, "times_file", times, time_zero(source, "", times[0]))


def _plain_number(name: str, value: Any) -> float:
    if _is_time(value):
        return float(value.jd)
    return float(value.to_value(_UNITS.get(name, "")) if hasattr(value, "to_value") else value)


def given_numbers(**given: Any) -> dict[str, float]:
    """Plain numbers by name, from floats, astropy values and (value, error) pairs."""
    numbers = {}
    for name, item in given.items():
        if item is None:
            continue
        keys = ("u1", "u2") if name == "limb_darkening" else (name, f"{name}_err")
        try:
            values = list(item) if isinstance(item, tuple | list) or np.ndim(item) else [item]
            for key, value in zip(keys[: len(values)], values, strict=True):
                numbers[key] = _plain_number(name, value)
        except (TypeError, ValueError) as error:
            raise InputError(
                f"{name} must be a number, or a pair of them, not {item!r}."
            ) from error
    return numbers


def given_dilution(dilution: Any) -> dict[str, Measured]:
    """By instrument, from a value, a (value, error) pair, or a mapping of them."""
    named = dilution if isinstance(dilution, Mapping) else {"": dilution}
    return {
        name: own_dilution(list(given_numbers(dilution=share).values()))
        for name, share in named.items()
        if share is not None
    }

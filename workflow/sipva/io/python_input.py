"""Light curves and numbers as Python users hold them: arrays, tables and astropy values."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from sipva.errors import InputError
from sipva.io.measured_times import MeasuredTimes
from sipva.io.own_target import own_dilution
from sipva.io.photometry import ReadSettings, astropy_days, lightkurve_parts, plain_floats
from sipva.io.photometry_table import linear_flux, parts_from_points
from sipva.io.time_systems import time_zero
from sipva.records.light_curve import TESS, LightCurve
from sipva.records.planet import Measured
from sipva.units import TIME_ZEROS

_UNITS = {"period": "d", "t0": "d", "duration": "h", "density": "g/cm3", "depth": "1e-6"}


def _is_time(value: Any) -> bool:
    return hasattr(value, "jd1")


def _is_lightkurve(item: Any) -> bool:
    return hasattr(item, "flux") and _is_time(getattr(item, "time", None))


def _array_parts(
    arrays: Sequence[Any], settings: ReadSettings, notes: list[str]
) -> list[LightCurve]:
    source = "the array of data"
    time, zero = (
        astropy_days(arrays[0]) if _is_time(arrays[0]) else (plain_floats(arrays[0]), math.nan)
    )
    flux, *rest = (plain_floats(values) for values in arrays[1:] if values is not None)
    error = rest[0] if rest else np.zeros(time.shape)
    if time.ndim != 1 or flux.shape != time.shape or error.shape not in ((), time.shape):
        raise InputError("Time, flux and its error must be one-dimensional and of one length.")
    good = np.isfinite(time) & np.isfinite(flux)
    if not good.any():
        return []
    if math.isnan(zero):
        shown = time_zero(Path(source), "", float(np.median(time[good])), settings.time_system)
        zero = math.nan if shown is None else shown
    error, heading = np.broadcast_to(error, time.shape), f"flux {getattr(arrays[1], 'unit', '')}"
    flux, error = linear_flux(flux[good], error[good], settings.flux_unit, heading, source, notes)
    labels = {
        "source": source,
        "zero": zero,
        "passband": TESS if zero == TIME_ZEROS["btjd"] else "",
    }
    return parts_from_points(time[good], flux, error, np.full(len(flux), -1.0), notes, **labels)


def given_parts(data: Any, settings: ReadSettings, notes: list[str]) -> list[LightCurve]:
    """The light curves in whatever `sipva.fit` accepts. Warnings are added to `notes`."""
    is_table = hasattr(data, "iloc")
    if is_table and {"time", "flux"} <= set(getattr(data, "columns", ())):
        return _array_parts((data["time"], data["flux"], data.get("flux_err")), settings, notes)
    curves = [data] if _is_lightkurve(data) else data
    if hasattr(curves, "__len__") and not (is_table or isinstance(curves, str | Mapping)):
        if len(curves) and all(map(_is_lightkurve, curves)):
            return [
                part
                for number, curve in enumerate(curves, 1)
                for part in lightkurve_parts(curve, f"light curve {number}", notes)
            ]
        if len(curves) in (2, 3) and curves[0] is not None and curves[1] is not None:
            return _array_parts(curves, settings, notes)
    raise InputError(
        "The light curve must be (time, flux), (time, flux, error), a DataFrame with those "
        "columns, or a lightkurve LightCurve or collection."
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

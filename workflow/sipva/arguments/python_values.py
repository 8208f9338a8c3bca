"""Numbers as Python users hold them: floats, pairs, and astropy's quantities and times."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from sipva.arguments.estimates import plain_number, plain_numbers
from sipva.arguments.own_planet import own_dilution
from sipva.errors import InputError
from sipva.readers.astropy_values import as_astropy, is_time
from sipva.readers.columns import plain_floats
from sipva.readers.read_settings import given_exposures, given_time_systems
from sipva.records.planet import Measured
from sipva.tables.measured_times import MeasuredTimes
from sipva.tables.time_systems import LEAST_MJD, time_zero

_UNITS = {"period": "d", "t0": "BJD", "duration": "h", "exposure": "s"}
_UNITS |= {"density": "g/cm3", "depth": "1e-6"}


def given_numbers(**given: Any) -> dict[str, float]:
    """Plain numbers by name, from floats, astropy values and (value, error) pairs."""
    numbers: dict[str, float] = {}
    for name, item in given.items():
        if item is None:
            continue
        special = {"limb_darkening": ["u1", "u2"], "exposure": [name]}
        keys = special.get(name, [name, f"{name}_err"])
        try:
            values = plain_numbers(item, _UNITS.get(name, ""))
            numbers |= dict(zip(keys[: len(values)], values, strict=True))
        except (TypeError, ValueError) as error:
            unit = f" in {_UNITS[name]}" if name in _UNITS else ""
            unit = unit.replace("1e-6", "ppm").replace("BJD", "d")
            pair = ", or a pair of them" if len(keys) > 1 else ""
            raise InputError(f"{name} must be a number{unit}{pair}, not {item!r}.") from error
    return numbers


def _by_instrument(value: Any) -> Mapping[str, Any]:
    named = value if isinstance(value, Mapping) else {"": value}
    return {name: each for name, each in named.items() if each is not None}


def given_dilution(dilution: Any) -> dict[str, Measured]:
    """By instrument, from a value, a (value, error) pair, or a mapping of them."""
    return {
        name: own_dilution(list(given_numbers(dilution=share).values()))
        for name, share in _by_instrument(dilution).items()
    }


def given_reading(exposure: Any, time_system: Any, columns: Any) -> dict[str, Any]:
    """The fields of ReadSettings that these arguments of `sipva.fit` set."""
    seconds = {
        n: given_numbers(exposure=v)["exposure"] for n, v in _by_instrument(exposure).items()
    }
    if isinstance(columns, Mapping):
        columns = ",".join(f"{role}={name}" for role, name in columns.items())
    return {
        "exposures": given_exposures(f"{n}={v}".removeprefix("=") for n, v in seconds.items()),
        **given_time_systems(
            f"{name}={system}".removeprefix("=")
            for name, system in _by_instrument(time_system).items()
        ),
        **({"columns": str(columns)} if columns else {}),
    }


def given_times(planet: str, values: Any, time_system: str = "auto") -> MeasuredTimes:
    """Mid-transit times from an array, an astropy Time or Quantity, or a list of them."""
    try:
        if isinstance(values, list | tuple):
            values = [plain_number(np.nan if v is None else v, "BJD") for v in values]
        values = as_astropy(values)
        if getattr(values, "unit", None):
            values = values.to("d")
        days = plain_floats(values.jd if is_time(values) else values).ravel()
    except (TypeError, ValueError) as error:
        raise InputError(f"The transit times of {planet} must be numbers ({error}).") from error
    if not (times := days[np.isfinite(days)].tolist()):
        raise InputError(f"No transit time of {planet} is a number.")
    is_large = times[0] > LEAST_MJD
    zero = time_zero("", times[0], time_system if is_large else "auto")
    if zero is None and is_large:
        raise InputError(
            f"The transit times of {planet} could be MJD or BJD - 2400000, half a day apart; "
            "set the time_system option to mjd or rjd."
        )
    return MeasuredTimes(Path(f"{planet}'s times"), "times_file", times, zero)

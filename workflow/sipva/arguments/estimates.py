"""A value and its error, as a user gives them: numbers, astropy values or text."""

import re
from typing import Any, NamedTuple

import numpy as np

from sipva.errors import InputError
from sipva.readers.astropy_values import as_astropy, is_time
from sipva.records.planet import Measured


class Unit(NamedTuple):
    symbol: str  # astropy's
    words: str


EARTHS, SUNS = Unit("earthMass", "Earth masses"), Unit("solMass", "solar masses")
DEGREES, DAYS, MINUTES = Unit("deg", "degrees"), Unit("d", "days"), Unit("min", "minutes")
YEARS, NO_UNIT = Unit("yr", "years"), Unit("", "")

_MASS_UNITS = {
    "earthMass": "me|m?earths?",
    "jupiterMass": "mj|m?jup(iters?)?",
    "solMass": "m?(suns?|sol)",
}
_NUMBER_AND_UNIT = re.compile(r"\s*([-+]?[\d.]+(?:[eE][-+]?\d+)?)?\s*([A-Za-z_]*)\s*")


def _quantity(number: float, unit: str) -> Any:
    from astropy.units import Quantity

    bare = unit.lower().replace("_", "")
    symbols = (symbol for symbol, names in _MASS_UNITS.items() if re.fullmatch(names, bare))
    return Quantity(number, next(symbols, unit))


def from_text(text: str) -> list[Any]:
    """The numbers in "1,0.03" or "1,0.03Mjup". One unit holds for both."""
    parts = [_NUMBER_AND_UNIT.fullmatch(part) for part in text.split(",")]
    pairs = [part.groups() for part in parts if part and any(part.groups())]
    if len(pairs) < len(parts):
        return [float(part) for part in text.split(",")]
    shared = next((unit for _, unit in pairs if unit), "")
    if not (numbers := [(float(number), unit or shared) for number, unit in pairs if number]):
        return [float(text)]  # such as nan
    return [_quantity(number, unit) if unit else number for number, unit in numbers]


def _items(given: Any) -> list[Any]:
    return list(given) if isinstance(given, tuple | list) or np.ndim(given) else [given]


def plain_number(given: Any, unit: str) -> float:
    """In `unit`, which is astropy's symbol, or "BJD" for days that may be given as a date."""
    value = as_astropy(given)
    if isinstance(value, bool | np.bool_) or (is_time(value) and unit != "BJD"):
        raise TypeError(given)
    if is_time(value):
        return float(value.jd)
    return float(value.to_value(unit.replace("BJD", "d")) if hasattr(value, "to_value") else value)


def plain_numbers(given: Any, unit: str) -> list[float]:
    """A value, or a value and its error. Anything else raises TypeError or ValueError."""
    if len(items := _items(given)) not in (1, 2):
        raise ValueError(given)
    return [plain_number(item, unit) for item in items]


def _with_text_read(given: Any) -> list[Any]:
    items = _items(given)
    return from_text(",".join(map(str, items))) if any(isinstance(i, str) for i in items) else items


def states_unit(given: Any) -> bool:
    return hasattr(_with_text_read(given)[0], "to_value")


def measured(what: str, given: Any, unit: Unit, low: float, high: float) -> Measured | None:
    """A value between `low` and `high`, with any error. A plain number is in `unit`."""
    if given is None:
        return None
    what += f", in {unit.words}," if unit.words else ""
    try:
        value, spread, *_ = *plain_numbers(_with_text_read(given), unit.symbol), 0.0
    except (TypeError, ValueError) as error:
        raise InputError(
            f"The {what} must be a plain number, or a number and its error, or those with a unit "
            f"of that kind; not {given!r}."
        ) from error
    if not low < value < high:
        raise InputError(f"The {what} must be above {low:g} and below {high:g}, not {value:g}.")
    if not 0 <= spread < high - low:
        raise InputError(f"The {what} cannot have an error of {spread:g}.")
    return Measured(value, spread)


def number(what: str, given: Any, unit: Unit, low: float, high: float) -> float | None:
    found = measured(what, given, unit, low, high)
    return None if found is None else found.value

"""Numbers with their errors, as they go in a sentence."""

import math
from dataclasses import astuple

from sipva.dynamics.constants import JUPITER_MASS
from sipva.dynamics.future import HORIZON_YEARS
from sipva.records.explanation import Future
from sipva.sampling.intervals import Interval


def rough(value: float) -> str:
    """Two significant figures, with no exponent."""
    return f"{float(f'{value:.2g}'):f}".rstrip("0").rstrip(".")


def quote(value: Interval, unit: str = "", *, signed: bool = False) -> str:
    """Such as "43.1 ± 1.2", or "2.0 (1.1 to 4.8)" if the errors are lopsided."""
    low, median, high = astuple(value)
    if math.isinf(low) and low == high:
        return "unbounded"
    if math.isinf(high) and math.isfinite(low):
        return f"over {rough(low)}{unit}"
    if not 0 < high - low < math.inf:
        return f"about {rough(median)}{unit}"
    half = (high - low) / 2
    digits = max(0, -math.floor(math.log10(half / 3)))
    middle = f"{median:{'+' if signed else ''}.{digits}f}"
    if abs(high + low - 2 * median) < half / 2:
        return f"{middle} ± {half:.{digits}f}{unit}"
    return f"{middle}{unit} ({low:.{digits}f} to {high:.{digits}f})"


def scaled(value: Interval, factor: float) -> Interval:
    return Interval(*sorted(factor * end for end in astuple(value)))


def size_of(value: Interval) -> Interval:
    """With the sign that makes the median positive."""
    return scaled(value, -1) if value.median < 0 else value


def quote_power(value: Interval) -> str:
    """Such as "(6.1 ± 0.3)e-5", or "2.0e-03 (1.1e-03 to 4.8e-03)"."""
    if not 0 < value.median < math.inf:
        return "unbounded"
    power = math.floor(math.log10(value.median))
    if "±" in (digits := quote(scaled(value, 10.0**-power))):
        return f"({digits})e{power}"
    return f"{value.median:.1e} ({value.low:.1e} to {value.high:.1e})"


def quote_mass(mass: Interval) -> str:
    if math.isinf(mass.low):
        return "more than the star's mass"
    if mass.median > JUPITER_MASS:
        return quote(scaled(mass, 1 / JUPITER_MASS), " Jupiter masses")
    return quote(mass, " Earth masses")


def rough_mass(mass: float) -> str:
    if math.isinf(mass):
        return "the star's mass"
    if mass > JUPITER_MASS:
        return f"{rough(mass / JUPITER_MASS)} Jupiter masses"
    return f"{rough(mass)} Earth masses"


def quote_year(year: Interval, calendar: bool) -> str:
    """Such as "2047 (2042 to 2055)". The median must be finite."""
    label = "" if calendar else "year "
    end = "or later" if math.isinf(year.high) else f"to {math.floor(year.high)}"
    return f"{label}{math.floor(year.median)} ({math.floor(year.low)} {end})"


def fate(future: Future, calendar: bool) -> str:
    """What a planet will do, to follow its name."""
    if future.already_grazing:
        start = "already grazes its star"
    elif math.isfinite(future.grazing_year.median):
        start = f"starts to graze in {quote_year(future.grazing_year, calendar)}"
    else:
        start = ""
    if math.isfinite(future.last_transit_year.median):
        end = f"last transits in {quote_year(future.last_transit_year, calendar)}"
    else:
        end = f"keeps transiting for {HORIZON_YEARS} years"
        if future.chance_of_ending > 0.05:
            end += f" (with a chance of {1 - future.chance_of_ending:.0%})"
    return f"{start} and {end}" if start else end

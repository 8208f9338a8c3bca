"""Flux in any unit, on a positive linear scale."""

import numpy as np

from sipva.arrays import Floats
from sipva.errors import InputError

_PER_UNIT = {"relative": 1.0, "ppt": 1e-3, "ppm": 1e-6}


def linear_flux(
    flux: Floats, error: Floats, unit: str, heading: str, source: str, notes: list[str]
) -> tuple[Floats, Floats]:
    """Flux and error on a positive linear scale. `heading` is empty if there was none."""
    low, level, high = np.percentile(flux, [1, 50, 99])
    if unit == "auto":
        named = [name for name in ("ppm", "ppt", "mag") if name in heading.lower()]
        around_zero = low <= 0 or level < high - low
        if named and (around_zero or named[0] == "mag"):
            unit = named[0]
        elif around_zero and heading and high - low < 0.2 and abs(level) < 0.05:
            unit = "relative"
            notes.append(f"The flux in {source} lies around 0, and was read as a fraction.")
        elif around_zero or (not heading and 3 < level < 25):
            raise InputError(
                f"The values in {source}, around {level:.3g}, could be magnitudes or flux in "
                "several units; set the flux_unit option to flux, relative, ppt, ppm or mag."
            )
    if unit in _PER_UNIT:
        return 1 + flux * _PER_UNIT[unit], error * _PER_UNIT[unit]
    if unit == "mag":
        linear = 10 ** (-0.4 * (flux - level))
        return linear, linear * error * 0.4 * np.log(10)
    if level <= 0:
        raise InputError(f"The flux in {source} is not positive; check the flux_unit option.")
    return flux, error

"""The masses that a user gives. One without a unit must be possible for its body."""

import math
from typing import Any

import numpy as np

from sipva.arguments.estimates import EARTHS, SUNS, measured, states_unit
from sipva.arrays import Floats
from sipva.dynamics.constants import EARTH_MASS, JUPITER_MASS
from sipva.errors import InputError
from sipva.records.planet import Measured

_STAR_MASSES = (0.01, 100.0)
_SUN_DENSITY, _EARTH_DENSITY = 1.41, 5.51  # g/cm³
# In solar masses, every planet and brown dwarf is below this.
_HYDROGEN_BURNING = 0.08
# In g/cm³: a third of the puffiest planets', and half of ice's for a body too light to keep gas.
_LEAST_DENSITY, _LEAST_SOLID_DENSITY = 0.01, 0.5
_HEAVIEST_WHITE_DWARF = 1.4


def mass_of_star(given: Any, densities: Floats) -> Measured | None:
    """In solar masses. `densities` are the samples of a fit."""
    mass = measured("star's mass", given, SUNS, *_STAR_MASSES)
    if mass and mass.value > _HEAVIEST_WHITE_DWARF and not states_unit(given):
        radius = (mass.value * _SUN_DENSITY / np.percentile(densities, 2.5)) ** (1 / 3)
        # The main sequence has M^0.6, and an eccentric orbit can mimic a star a third that size.
        if radius < mass.value**0.6 / 3:
            raise InputError(
                f"A star of {mass.value:g} solar masses cannot be as dense as the transits show, "
                f"{np.median(densities):.2g} g/cm³. Is the mass in another unit? State it, as in "
                f"{mass.value:g}Mjup, or {mass.value:g}Msun if it is right."
            )
    return mass


def mass_of_planet(
    name: str, given: Any, star_mass: float, p: Floats | float | None, densities: Floats
) -> Measured | None:
    """In Earth masses. `p` is the radius ratio, if known, and `densities` are the star's."""
    mass = measured(f"mass of {name}", given, EARTHS, 0, star_mass / EARTH_MASS)
    if mass is None or states_unit(given):
        return mass
    if p is None:
        why = "less than Mars has" if mass.value < _HYDROGEN_BURNING else ""
    else:
        volume = star_mass / EARTH_MASS * _EARTH_DENSITY * p**3 / densities  # in Earths
        most = mass.value + 2 * (mass.error or 0)
        density = _EARTH_DENSITY * most / np.percentile(volume, 2.5)
        too_light = density < (_LEAST_DENSITY if most > 1 else _LEAST_SOLID_DENSITY)
        radius = math.cbrt(np.median(volume))
        why = f"too little for a planet of {radius:.3g} Earth radii" if too_light else ""
    if why:
        value = f"{mass.value:g}"
        raise InputError(
            f"The mass of {name} was read as {value} Earth masses, which is {why}. Is it in "
            f"another unit? In solar masses it would be {mass.value / EARTH_MASS:.3g} Earths, and "
            f"in Jupiter masses {mass.value * JUPITER_MASS:.3g}. State the unit, as in "
            f"{value}Msun or {value}Mjup, or {value}Mearth if it is right."
        )
    return mass

"""Closed forms that link the fitted parameters. All accept scalars or arrays."""

from typing import Any

import numpy as np

from sipva.units import KEPLER_THIRD

Value = Any  # a float or an array of floats


def scaled_axis(period: Value, density: Value) -> Value:
    """a/R from the period in days and the star's density in g/cm³ (equation 3 of Liu & Pu)."""
    return np.cbrt(KEPLER_THIRD * density * period**2)


def density_from_axis(period: Value, a_over_r: Value) -> Value:
    return a_over_r**3 / (KEPLER_THIRD * period**2)


def total_duration(
    period: Value, a_over_r: Value, p: Value, b: Value, e_cos: Value = 0.0, e_sin: Value = 0.0
) -> Value:
    """T14 in days; NaN where there is no transit.

    Exact for a circle (equation 7 of Liu & Pu). Otherwise the distance is held at its value at
    conjunction, which is good to 0.1 % for a/R above 10 and e below 0.3.
    """
    squeeze = 1 - e_cos**2 - e_sin**2
    distance = a_over_r * squeeze / (1 + e_sin)
    with np.errstate(invalid="ignore"):
        angle = np.arcsin(np.sqrt(((1 + p) ** 2 - b**2) / (distance**2 - b**2)))
    return period / np.pi * angle * (distance / a_over_r) ** 2 / np.sqrt(squeeze)


def axis_from_duration(period: Value, duration: Value, p: Value, b: Value) -> Value:
    """a/R of the circular orbit whose T14 is `duration` days."""
    return np.sqrt(b**2 + ((1 + p) ** 2 - b**2) / np.sin(np.pi * duration / period) ** 2)


def q_from_u(u1: Value, u2: Value) -> tuple[Value, Value]:
    """The limb-darkening coefficients of Kipping (2013); the inverse of Liu & Pu's equation 2."""
    return (u1 + u2) ** 2, u1 / (2 * (u1 + u2))

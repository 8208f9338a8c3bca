"""The light that a dark disc of radius p hides at separation z from a unit star.

Quadratic limb darkening is a polynomial in mu, so the dip is a weighted sum of three
integrals over the hidden area: of 1, mu and mu². This is the model of Mandel & Agol
(2002), equation 5 of Liu & Pu. The integrals are computed exactly here, and tabulated as
polynomials for the fast path.
"""

import math
from functools import cache

import numpy as np
from numba.np.unsafe.ndarray import to_fixed_tuple

from sipva.arrays import Floats
from sipva.model.compiled import inner, kernel

Polynomial = tuple[float, ...]
Weights = tuple[float, float, float]

TERMS = 14  # twelve leave 0.12 ppm on the limb at p = 0.15
TABLE_P_MIN, TABLE_P_MAX = 1e-3, 0.25
_TABLE_ROWS = 1536
_LOG_P_MIN = math.log(TABLE_P_MIN)
_LOG_P_STEP = math.log(TABLE_P_MAX / TABLE_P_MIN) / (_TABLE_ROWS - 1)

# Gauss-Legendre nodes bent by a sine, which removes the square root at the stellar limb.
_nodes, _weights = np.polynomial.legendre.leggauss(24)
_ARC_NODES = np.sin(np.pi / 4 * (_nodes + 1))
_ARC_WEIGHTS = np.pi / 4 * _weights * np.cos(np.pi / 4 * (_nodes + 1))


@inner
def intensity_weights(u1: float, u2: float, flux: float) -> Weights:
    """Coefficients of 1, mu and mu² in the intensity of a star of the given flux."""
    total = math.pi * (1 - u1 / 3 - u2 / 6) / flux
    return (1 - u1 - u2) / total, (u1 + 2 * u2) / total, -u2 / total


@inner
def hidden_integrals(p: float, z: float) -> Weights:
    """Integrals of 1, mu and mu² over the hidden part of the star."""
    if z >= 1 + p:
        return 0.0, 0.0, 0.0
    if z <= p - 1:
        return math.pi, 2 * math.pi / 3, math.pi / 2
    if z <= 1 - p:
        kite, planet_arc, star_arc = 0.0, math.pi, 0.0
    else:
        # Heron's formula for the triangle of sides 1, p and z; atan2 stays exact at contact.
        kite = 0.5 * math.sqrt(max(0.0, (1 + p + z) * (p + z - 1) * (1 - p + z) * (1 + p - z)))
        planet_arc = math.atan2(2 * kite, p * p + z * z - 1)
        star_arc = math.atan2(2 * kite, 1 - p * p + z * z)
    area = star_arc + p * p * planet_arc - kite
    second_moment = 0.5 * (
        star_arc + p * p * (p * p + 2 * z * z) * planet_arc - 0.5 * (1 + 5 * p * p + z * z) * kite
    )
    # Green's theorem turns the mu integral into one of (1 - mu³) / 3r² round the boundary.
    along_planet = 0.0
    for i in range(len(_ARC_NODES)):
        cross = z * p * math.cos(planet_arc * _ARC_NODES[i])
        mu = math.sqrt(max(0.0, 1 - z * z - p * p + 2 * cross))
        along_planet += _ARC_WEIGHTS[i] * (1 + mu * mu / (1 + mu)) * (p * p - cross)
    return area, 2 / 3 * (star_arc + planet_arc * along_planet), area - second_moment


@inner
def exact_dip(p: float, z: float, weights: Weights) -> float:
    """The fraction of the star's light that is hidden."""
    flat, linear, quadratic = hidden_integrals(p, z)
    return weights[0] * flat + weights[1] * linear + weights[2] * quadratic


@kernel
def _hidden_integrals_grid(p: Floats, z: Floats) -> Floats:
    result = np.empty((z.shape[0], 3, z.shape[1]))
    for i in range(z.shape[0]):
        for j in range(z.shape[1]):
            result[i, 0, j], result[i, 1, j], result[i, 2, j] = hidden_integrals(p[i], z[i, j])
    return result


@cache
def dip_table() -> Floats:
    """Polynomial coefficients of the three integrals over p², shape (log p, 3, 2 × TERMS).

    The first TERMS are in s = sqrt(1 - z²/(1-p)²), inside the disc. The rest are in
    w = sqrt(1+x) - sqrt(1-x), with x = (z² - 1 - p²)/2p, on the limb. Both variables absorb
    the half-integer powers at the contacts.
    """
    p = np.exp(_LOG_P_MIN + _LOG_P_STEP * np.arange(_TABLE_ROWS))
    nodes = np.polynomial.chebyshev.chebpts1(2 * TERMS)
    s, w = (nodes + 1) / 2, nodes * math.sqrt(2)
    x = w * np.sqrt(1 - w**2 / 4)
    inside = np.outer(1 - p, np.sqrt(1 - s**2))
    limb = np.sqrt((1 + p**2)[:, None] + 2 * np.outer(p, x))
    zones = [
        _hidden_integrals_grid(p, z) @ np.linalg.pinv(np.vander(v, TERMS, increasing=True)).T
        for z, v in ((inside, s), (limb, w))
    ]
    return np.ascontiguousarray(np.concatenate(zones, axis=2) / p[:, None, None] ** 2)


@inner
def is_tabulated(p: float) -> bool:
    return TABLE_P_MIN <= p < TABLE_P_MAX


@inner
def blend(table: Floats, p: float, weights: Weights, work: Floats) -> tuple[Polynomial, Polynomial]:
    """The inside and limb polynomials of one planet and star; meaningful if p is tabulated."""
    position = min(max((math.log(p) - _LOG_P_MIN) / _LOG_P_STEP, 0.0), _TABLE_ROWS - 1.000001)
    row = int(position)
    upper = (position - row) * p * p
    lower = p * p - upper
    below, above = table[row], table[row + 1]
    for k in range(2 * TERMS):
        work[k] = (
            weights[0] * (lower * below[0, k] + upper * above[0, k])
            + weights[1] * (lower * below[1, k] + upper * above[1, k])
            + weights[2] * (lower * below[2, k] + upper * above[2, k])
        )
    return to_fixed_tuple(work, TERMS), to_fixed_tuple(work[TERMS:], TERMS)


@inner
def _polynomial(c: Polynomial, x: float) -> float:
    # Odd and even terms in separate Horner chains, which the processor runs side by side.
    y = x * x
    even = c[0] + y * (c[2] + y * (c[4] + y * (c[6] + y * (c[8] + y * (c[10] + y * c[12])))))
    odd = c[1] + y * (c[3] + y * (c[5] + y * (c[7] + y * (c[9] + y * (c[11] + y * c[13])))))
    return even + x * odd


@inner
def inside_dip(p: float, z2: float, inside: Polynomial) -> float:
    """The tabulated dip where the planet is known to lie wholly on the disc."""
    return _polynomial(inside, math.sqrt(abs(1 - z2 * (1 / (1 - p) ** 2))))


@inner
def tabulated_dip(p: float, z2: float, inside: Polynomial, limb: Polynomial) -> float:
    """The tabulated dip at any separation. It selects rather than branches, so it vectorises."""
    x = (z2 - (1 + p * p)) * (0.5 / p)
    on_disc = x < -1
    root = math.sqrt(abs(1 - z2 * (1 / (1 - p) ** 2) if on_disc else 1 + x))
    disc_value = _polynomial(inside, root)
    limb_value = _polynomial(limb, root - math.sqrt(abs(1 - x)))
    value = disc_value if on_disc else limb_value
    return value if x < 1 else 0.0

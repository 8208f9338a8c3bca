"""Independent references that the tests compare with."""

import batman
import numpy as np
from scipy.integrate import quad
from scipy.optimize import minimize_scalar


def u_from_q(q1, q2):
    """Quadratic limb-darkening coefficients from those of Kipping (2013)."""
    return 2 * np.sqrt(q1) * q2, np.sqrt(q1) * (1 - 2 * q2)


def batman_params(period, a_over_r, p, b, u1, u2, e_cos=0.0, e_sin=0.0):
    e = np.hypot(e_cos, e_sin)
    params = batman.TransitParams()
    params.t0, params.per, params.rp, params.a = 0.0, period, p, a_over_r
    params.inc = np.degrees(np.arccos(b / a_over_r * (1 + e_sin) / (1 - e * e)))
    params.ecc, params.w = e, np.degrees(np.arctan2(e_sin, e_cos)) if e else 90.0
    params.u, params.limb_dark = [u1, u2], "quadratic"
    return params


def separation(time, period, a_over_r, b, e_cos=0.0, e_sin=0.0, **_):
    """z at `time` from conjunction, through the true anomaly, with Kepler's equation bisected.

    batman stops its own solution at 1e-7 rad, which is several ppm of flux on a wide orbit.
    """
    e, w = np.hypot(e_cos, e_sin), np.arctan2(e_sin, e_cos)
    start = 2 * np.arctan(np.sqrt((1 - e) / (1 + e)) * np.tan((np.pi / 2 - w) / 2))
    mean = start - e * np.sin(start) + 2 * np.pi * np.asarray(time) / period
    low, high = mean - 1, mean + 1
    for _ in range(55):
        middle = (low + high) / 2
        under = middle - e * np.sin(middle) < mean
        low, high = np.where(under, middle, low), np.where(under, high, middle)
    true = 2 * np.arctan2(np.sqrt(1 + e) * np.sin(low / 2), np.sqrt(1 - e) * np.cos(low / 2))
    cos_i = b / a_over_r * (1 + e_sin) / (1 - e * e)
    z = a_over_r * (1 - e * np.cos(low)) * np.hypot(np.cos(w + true), np.sin(w + true) * cos_i)
    return np.where(np.sin(w + true) > 0, z, 1e3)


def least_separation(**planet):
    """Days from conjunction to the least separation, by a direct search."""
    if not planet.get("e_cos"):
        return 0.0
    scale = planet["period"] / (2 * np.pi * planet["a_over_r"])

    def slope(x):
        before, after = separation(np.array([x - 1e-4, x + 1e-4]) * scale, **planet) ** 2
        return abs(after - before)

    found = minimize_scalar(slope, bounds=(-0.5, 0.5), options={"xatol": 1e-9})
    return found.x * scale


def integrated_dip(p, z, u1, u2):
    """The hidden light, summed over rings about the star's centre."""

    def ring(r):
        limb = 1 - np.sqrt(1 - r * r)
        hidden = 2 * np.arccos(np.clip((r * r + z * z - p * p) / (2 * r * z), -1, 1))
        return (1 - u1 * limb - u2 * limb**2) * hidden * r

    light, _ = quad(
        ring, max(z - p, 0), min(z + p, 1), points=[abs(z - p)], epsabs=1e-12, limit=200
    )
    return light / (np.pi * (1 - u1 / 3 - u2 / 6))


def batman_flux(time, **planet):
    """batman's occultation on the reference orbit; `time` is from least separation."""
    z = separation(np.asarray(time, float) + least_separation(**planet), **planet)
    return batman._quadratic_ld._quadratic_ld(z, planet["p"], planet["u1"], planet["u2"], 1)

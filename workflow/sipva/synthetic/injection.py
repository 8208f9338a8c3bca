"""Noiseless transits from batman, so that fits are tested against a model they do not share."""

import batman
import numpy as np

from sipva.arrays import Floats


def batman_transit(
    time: Floats,
    *,
    period: float,
    a_over_r: float,
    p: float,
    b: float,
    u1: float,
    u2: float,
    exposure: float = 0.0,
    samples: int = 1,
    e_cos: float = 0.0,
    e_sin: float = 0.0,
) -> Floats:
    """Relative flux `time` days from conjunction, on an orbit with e cos ω and e sin ω."""
    params = batman.TransitParams()
    params.t0, params.per, params.rp, params.a = 0.0, period, p, a_over_r
    params.ecc = np.hypot(e_cos, e_sin)
    params.w = np.degrees(np.arctan2(e_sin, e_cos)) if params.ecc else 90.0
    distance = a_over_r * (1 - params.ecc**2) / (1 + e_sin)
    params.inc = np.degrees(np.arccos(abs(b) / distance))
    params.u, params.limb_dark = [u1, u2], "quadratic"
    # batman's own supersampling takes in both ends of an exposure, which biases it.
    offsets = ((np.arange(samples) + 0.5) / samples - 0.5) * exposure
    fine = np.ascontiguousarray((time[:, None] + offsets).ravel(), dtype=np.float64)
    flux: Floats = batman.TransitModel(params, fine).light_curve(params)
    return flux.reshape(len(time), samples).mean(axis=1)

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
) -> Floats:
    """Relative flux on a circular orbit, `time` days from mid-transit."""
    params = batman.TransitParams()
    params.t0, params.per, params.rp, params.a = 0.0, period, p, a_over_r
    params.inc, params.ecc, params.w = np.degrees(np.arccos(abs(b) / a_over_r)), 0.0, 90.0
    params.u, params.limb_dark = [u1, u2], "quadratic"
    # batman's own supersampling takes in both ends of an exposure, which biases it.
    offsets = ((np.arange(samples) + 0.5) / samples - 0.5) * exposure
    fine = np.ascontiguousarray((time[:, None] + offsets).ravel(), dtype=np.float64)
    flux: Floats = batman.TransitModel(params, fine).light_curve(params)
    return flux.reshape(len(time), samples).mean(axis=1)

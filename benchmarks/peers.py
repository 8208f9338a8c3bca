"""Other transit codes behind one signature, each set up once and vectorised as its docs advise."""

from collections.abc import Callable
from typing import NamedTuple

import batman
import numpy as np
from exoplanet_core import kepler, quad_limbdark_light_curve
from pytransit import QuadraticModel, RoadRunnerModel

from sipva.arrays import Floats


class Transits(NamedTuple):
    """One entry for each transit to compute. Times count from conjunction."""

    t0: Floats
    period: Floats
    a_over_r: Floats
    p: Floats
    b: Floats
    u1: Floats
    u2: Floats
    e: float = 0.0
    omega: float = np.pi / 2

    @property
    def cos_i(self) -> Floats:
        return np.asarray(
            self.b / self.a_over_r * (1 + self.e * np.sin(self.omega)) / (1 - self.e**2)
        )


# From transits to flux of shape (transits, times).
Model = Callable[[Transits], Floats]


def _midpoints(time: Floats, exposure: float, samples: int) -> Floats:
    return (time[:, None] + ((np.arange(samples) + 0.5) / samples - 0.5) * exposure).ravel()


def _batman(time: Floats, exposure: float, samples: int) -> Model:
    params = batman.TransitParams()
    params.t0, params.per, params.rp, params.a, params.inc = 0.0, 10.0, 0.1, 20.0, 90.0
    params.ecc, params.w, params.u, params.limb_dark = 0.0, 90.0, [0.4, 0.2], "quadratic"
    model = batman.TransitModel(params, _midpoints(time, exposure, samples))

    def flux(transits: Transits) -> Floats:
        rows = []
        params.ecc, params.w = transits.e, np.degrees(transits.omega)
        columns = np.column_stack([*transits[:7], np.degrees(np.arccos(transits.cos_i))])
        for row in columns.tolist():
            params.t0, params.per, params.a, params.rp, _, *params.u, params.inc = row
            rows.append(model.light_curve(params))
        return np.array(rows).reshape(len(rows), -1, samples).mean(axis=2)

    return flux


def _pytransit(kind: Callable[[], QuadraticModel]) -> Callable[[Floats, float, int], Model]:
    def build(time: Floats, exposure: float, samples: int) -> Model:
        model = kind()
        model.set_data(time, nsamples=samples, exptimes=exposure)

        def flux(t: Transits) -> Floats:
            e, omega = np.full(len(t.p), t.e), np.full(len(t.p), t.omega)
            darkening, inclination = np.column_stack([t.u1, t.u2]), np.arccos(t.cos_i)
            values = model.evaluate(
                t.p[:, None], darkening, t.t0, t.period, t.a_over_r, inclination, e, omega
            )
            return np.reshape(values, (len(t.p), -1))

        return flux

    return build


def _exoplanet_core(time: Floats, exposure: float, samples: int) -> Model:
    fine = _midpoints(time, exposure, samples)

    def flux(t: Transits) -> Floats:
        """It takes one star and planet a call, so all transits must share them."""
        angle, distance = 2 * np.pi * (fine - t.t0[:, None]) / t.period[0], t.a_over_r[0]
        if t.e:
            half = np.arctan(np.sqrt((1 - t.e) / (1 + t.e)) * np.tan(np.pi / 4 - t.omega / 2))
            mean = angle + 2 * half - t.e * np.sin(2 * half)
            sin_f, cos_f = kepler(mean, np.full(mean.shape, t.e))
            distance = distance * (1 - t.e**2) / (1 + t.e * cos_f)
            along2 = (np.cos(t.omega) * cos_f - np.sin(t.omega) * sin_f) ** 2
        else:
            along2 = np.sin(angle) ** 2
        z = distance * np.sqrt(along2 + (1 - along2) * t.cos_i[:, None] ** 2)
        result, touching = np.ones(z.shape), z < 1 + t.p[0]
        radii = np.full(touching.sum(), t.p[0])
        result[touching] += quad_limbdark_light_curve(t.u1[0], t.u2[0], z[touching], radii)
        return result.reshape(len(z), -1, samples).mean(axis=2)

    return flux


PEERS: dict[str, Callable[[Floats, float, int], Model]] = {
    "batman": _batman,
    "PyTransit Quadratic": _pytransit(QuadraticModel),
    "PyTransit RoadRunner": _pytransit(lambda: RoadRunnerModel("quadratic")),
    "exoplanet-core": _exoplanet_core,
}

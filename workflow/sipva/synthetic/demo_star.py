"""The demo's simulated star: one planet that drifts, and one that does not."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from sipva.model.geometry import scaled_axis, total_duration
from sipva.seeds import stream
from sipva.store.formats import write_rows, write_text
from sipva.synthetic.kepler_files import write_kepler_files
from sipva.synthetic.star import SimulatedPlanet, SimulatedStar, observe
from sipva.units import MINUTES_PER_DAY

# Neither number belongs to a real object.
HOST, KIC = 9901, 99000001
_DENSITY, _U1, _U2 = 1.4, 0.42, 0.25
_TTV_PERIOD = 900.0
# Period, first transit, p, b at that transit, bdot, and amplitude of timing variations in days.
_PLANETS = {
    f"{HOST}.01": (23.417, 140.2, 0.07, 0.55, 0.02, 0.4),
    f"{HOST}.02": (48.312, 152.9, 0.08, 0.45, 0.0, -0.15),
}


def _planet(name: str, year: float) -> tuple[SimulatedPlanet, dict[str, object]]:
    period, t0, p, b0, bdot, swing = _PLANETS[name]
    linear = np.arange(t0, 1600, period)
    times = linear + swing * np.sin(2 * np.pi * (linear - t0) / _TTV_PERIOD)
    axis, b = float(scaled_axis(period, _DENSITY)), b0 + bdot * (times - t0) / year
    # Like a real catalog, this one is a little wrong, and knows of no drift or timing variation.
    catalog = {
        "kepid": KIC,
        "kepoi_name": f"K{name:0>8}",
        "koi_disposition": "SIMULATED",
        "koi_time0bk": t0,
        "koi_duration": 24 * total_duration(period, axis, p, b.mean()),
        "koi_depth": 1.1e6 * p**2,
        "koi_prad": round(109.1 * p, 2),
        "koi_ldm_coeff1": _U1 + 0.02,
        "koi_ldm_coeff2": _U2 - 0.03,
    }
    for column, value, error in (
        ("koi_period", period, 1e-4),
        ("koi_ror", 1.01 * p, 0.02 * p),
        ("koi_srho", 0.95 * _DENSITY, 0.1 * _DENSITY),
        ("koi_slogg", 4.45, 0.03),
        ("koi_srad", 1.02, 0.03),
        ("koi_impact", b.mean() + 0.03, 0.1),
    ):
        catalog |= {column: value, f"{column}_err1": error, f"{column}_err2": -error}
    return SimulatedPlanet(name=name, period=period, times=times, p=p, a_over_r=axis, b=b), catalog


def _injected(planet: SimulatedPlanet, year: float) -> dict[str, float]:
    minutes = MINUTES_PER_DAY * total_duration(planet.period, planet.a_over_r, planet.p, planet.b)
    b0, bdot = _PLANETS[planet.name][3:5]
    rate = (minutes[-1] - minutes[0]) * year / np.ptp(planet.times)
    return {"b0": b0, "bdot": bdot, "duration_rate": float(rate)}


def write_demo_mirror(
    mirror: Path, seed: int, year: float, quarters: Sequence[int] = range(1, 18)
) -> dict[str, dict[str, float]]:
    """Write the star as a mirror, and return what was injected into each planet."""
    planets, catalog = zip(*(_planet(name, year) for name in _PLANETS), strict=True)
    star = SimulatedStar(
        kic=KIC,
        planets=planets,
        u1=_U1,
        u2=_U2,
        noise=1.2e-4,
        spot_amplitude=3e-3,
        rotation_period=17.0,
        short_cadence_quarters=(3, 14),
    )
    rng = stream(seed, "demo star")
    write_kepler_files(mirror, KIC, observe(star, rng, quarters))
    write_rows(mirror / "catalogs/simulated_kois.csv", catalog)
    # Only the outer planet gets a times file, so the inner one has to be searched for.
    listed = planets[1].times + rng.normal(0, 0.002, len(planets[1].times))
    lines = ["# Simulated transit times, BKJD", "mid_time", *(f"{time:.5f}" for time in listed)]
    write_text(mirror / f"times/{planets[1].name}.txt", "\n".join(lines) + "\n")
    return {planet.name: _injected(planet, year) for planet in planets}

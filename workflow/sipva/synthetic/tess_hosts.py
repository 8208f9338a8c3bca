"""Real TESS light curves, arranged as the noise of a study."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sipva.arguments.own_planet import own_planet
from sipva.errors import InputError
from sipva.records.light_curve import Instrument, LightCurve
from sipva.records.mission import MISSIONS
from sipva.records.system import System
from sipva.synthetic.observation import Observed
from sipva.units import SECONDS_PER_DAY

TESS = MISSIONS["TESS"]
_EXPOSURE = 120  # seconds, of the sectors that are used


def host_system(folder: str, planets: Sequence[Sequence[float]]) -> System:
    """From each planet's period (days), t0 (BJD) and duration (hours)."""
    first, *others = (
        own_planet(f"{folder}.{n:02d}", {"period": period, "t0": t0, "duration": hours})
        for n, (period, t0, hours) in enumerate(planets, 1)
    )
    return System(first, others, {"TIC": int(folder.removeprefix("TIC"))})


def binned(part: LightCurve, count: int) -> LightCurve:
    """Means of `count` consecutive exposures. A bin that lacks any of them is left out."""
    cadence = np.cumsum(np.round(np.diff(part.time, prepend=part.time[0]) / part.exposure))
    _, first, sizes = np.unique(cadence // count, return_index=True, return_counts=True)
    members = first[sizes == count, None] + np.arange(count)
    return replace(
        part,
        time=part.time[members].mean(axis=1),
        flux=part.flux[members].mean(axis=1),
        error=np.linalg.norm(part.error[members], axis=1) / count,
        trend=part.trend[members[:, 0]],
        status=part.status[members[:, 0]],
        instrument=Instrument(TESS.name, count * part.exposure),
    )


def as_sectors(host: Observed, exposures: Sequence[int]) -> Observed:
    """A sector for each of `exposures` (seconds), spread from the host's first to its last.

    A host with fewer sectors has the exposures spread over them instead.
    """
    sectors = [p for p in host.parts if round(p.exposure * SECONDS_PER_DAY) == _EXPOSURE]
    if not sectors or max(np.ptp(part.time) for part in sectors) > TESS.longest_visit:
        raise InputError(
            f"{host.system.title} needs {_EXPOSURE} s data, in a file for each sector."
        )
    shares = np.linspace(0, 1, min(len(sectors), len(exposures)))
    chosen = ((sectors[round(x * (len(sectors) - 1))], x * (len(exposures) - 1)) for x in shares)
    return host._replace(parts=[binned(p, exposures[round(i)] // _EXPOSURE) for p, i in chosen])


def joined(kepler: Observed, tess: Observed) -> Observed:
    """As one star, on the clock of `kepler`. Each one's planets are masked in its own data only."""
    zero = kepler.parts[0].zero
    shift = tess.parts[0].zero - zero
    return Observed(
        [*kepler.parts, *(replace(part, time=part.time + shift, zero=zero) for part in tess.parts)],
        replace(kepler.system, siblings=[*kepler.system.siblings, *tess.system.planets]),
        [*kepler.transits, *(replace(each, time=each.time + shift) for each in tess.transits)],
    )

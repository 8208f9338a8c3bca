"""The paper's synthetic systems, each drawn to reach a chosen signal strength L (section 4.1)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
from scipy.optimize import brentq

from sipva.arrays import Floats
from sipva.errors import InputError
from sipva.model.geometry import total_duration
from sipva.records.study import Truth
from sipva.seeds import stream
from sipva.synthetic.batches import system_name
from sipva.synthetic.injection import batman_transit
from sipva.units import MINUTES_PER_DAY, is_long_cadence

_MOST_DRAWS = 5000


@dataclass(frozen=True, kw_only=True)
class PopulationSettings:
    null_level: float | None
    period_range: Sequence[float]
    b0_range: Sequence[float]
    p_range: Sequence[float]
    a_over_r_range: Sequence[float]
    bdot_range: Sequence[float]
    match_level: bool
    reaches_centre: bool
    max_eccentricity: float
    baseline_days: float
    duty_cycle: float
    cadence_minutes: float
    window_hours: float
    noise: float
    red_noise: float
    red_noise_hours: float
    seasonal_crowding: float
    depth_trend_range: Sequence[float] | None
    spot_crossings: float
    timing_variation_minutes: float
    max_dilution: float
    u1: float
    u2: float
    listed_duration_error: float | None
    tess_max_dilution: float
    tess_crowding: float
    tess_u1: float
    tess_u2: float
    year: float

    @property
    def exposure(self) -> float:
        return self.cadence_minutes / MINUTES_PER_DAY

    @property
    def samples(self) -> int:
        return 15 if is_long_cadence(self.exposure) else 1

    @property
    def window(self) -> Floats:
        """Exposure times in days from mid-transit."""
        count = round(60 * self.window_hours / self.cadence_minutes)
        return (np.arange(count) - (count - 1) / 2) * self.exposure


@dataclass(frozen=True, kw_only=True)
class SyntheticSystem:
    name: str
    level: float
    period: float
    p: float
    a_over_r: float
    n_transits: int
    b0: float
    bdot: float
    e_cos: float = 0.0
    e_sin: float = 0.0

    @property
    def orbit(self) -> dict[str, Any]:
        """All of the transit's geometry but b."""
        return {key: getattr(self, key) for key in ("period", "a_over_r", "p", "e_cos", "e_sin")}

    def impact_parameters(self, year: float) -> Floats:
        return self.b0 + self.bdot * self.period * np.arange(self.n_transits) / year


def window_shifts(system: SyntheticSystem, settings: PopulationSettings) -> Floats:
    """How far each window is off centre. Long exposures keep their own beat, as Kepler's did."""
    beats = system.period * np.arange(system.n_transits) / settings.exposure
    return (np.round(beats) - beats) * settings.exposure * is_long_cadence(settings.exposure)


def noiseless_flux(
    system: SyntheticSystem, settings: PopulationSettings, delays: Floats | float = 0.0
) -> Floats:
    """Shape (transits, exposures), with each transit `delays` days late."""
    window = settings.window

    @cache
    def transit(b: float, shift: float) -> Floats:
        return batman_transit(
            window + shift,
            b=b,
            u1=settings.u1,
            u2=settings.u2,
            exposure=settings.exposure,
            samples=settings.samples,
            **system.orbit,
        )

    b, shifts = system.impact_parameters(settings.year), window_shifts(system, settings) - delays
    return np.array(list(map(transit, b.tolist(), shifts.tolist())))


def signal_strength(system: SyntheticSystem, settings: PopulationSettings) -> float:
    """L, the root of the log-likelihood ratio against a constant b0 (equation 14)."""
    steady = noiseless_flux(replace(system, bdot=0.0), settings)
    return float(np.linalg.norm(noiseless_flux(system, settings) - steady) / settings.noise)


def _candidate(
    name: str, level: float, settings: PopulationSettings, rng: np.random.Generator
) -> SyntheticSystem:
    def log_uniform(limits: Sequence[float]) -> float:
        return math.exp(rng.uniform(math.log(limits[0]), math.log(limits[1])))

    period = log_uniform(settings.period_range)
    system = SyntheticSystem(
        name=name,
        level=level,
        period=period,
        b0=rng.uniform(settings.b0_range[0], settings.b0_range[1]),
        p=log_uniform(settings.p_range),
        a_over_r=log_uniform(settings.a_over_r_range),
        n_transits=math.floor(settings.baseline_days * settings.duty_cycle / period),
        bdot=0.0,
    )
    if level and not settings.match_level:
        size = log_uniform(sorted(map(abs, settings.bdot_range)))
        system = replace(system, bdot=math.copysign(size, settings.bdot_range[0]))
    if settings.max_eccentricity:
        e, omega = rng.uniform(0, [settings.max_eccentricity, math.tau]).tolist()
        system = replace(system, e_cos=e * math.cos(omega), e_sin=e * math.sin(omega))
    return system


def _matched(system: SyntheticSystem, settings: PopulationSettings) -> SyntheticSystem | None:
    """The system with the drift that gives it its level, if one in range does."""

    @cache
    def excess(bdot: float) -> float:
        return signal_strength(replace(system, bdot=bdot), settings) - system.level

    slow, fast = sorted(settings.bdot_range, key=abs)
    if system.n_transits < 2:
        return None
    if settings.match_level:
        if excess(fast) < 0 or excess(slow) > 0:
            return None
        system = replace(system, bdot=brentq(excess, slow, fast, xtol=1e-8))
    last = system.impact_parameters(settings.year)[-1]
    return system if abs(last) < 1 + system.p and (last <= 0) == settings.reaches_centre else None


def draw_system(
    level: float, index: int, settings: PopulationSettings, seed: int
) -> SyntheticSystem:
    """The system of that name. Level 0 is the twin, without drift, of one at the null level."""
    name = system_name(level, index)
    rng = stream(seed, name, "population")
    if level == 0:
        if settings.null_level is None:
            return _candidate(name, level, settings, rng)
        twin = draw_system(settings.null_level, index, settings, seed)
        return replace(twin, name=name, level=0.0, bdot=0.0)
    for _ in range(_MOST_DRAWS):
        if system := _matched(_candidate(name, level, settings, rng), settings):
            return system
    raise InputError(
        f"None of {_MOST_DRAWS} systems drawn reaches L = {level:g} with a drift in bdot_range; "
        "change the level, the ranges or the noise."
    )


def truth_of(system: SyntheticSystem, settings: PopulationSettings) -> Truth:
    """What was injected, with the box-shaped signal-to-noise ratio of equation 30."""
    b = system.impact_parameters(settings.year)
    central, first = total_duration(b=np.array([0, b[0]]), **system.orbit)
    exposures = central * MINUTES_PER_DAY / settings.cadence_minutes
    return Truth(
        system=system.name,
        L=system.level,
        period=system.period,
        p=system.p,
        a_over_r=system.a_over_r,
        n_transits=system.n_transits,
        snr=system.p**2 / settings.noise * math.sqrt(exposures),
        t14_hours=24 * first,
        b0_true=system.b0,
        bdot_true=system.bdot,
        b2dot_true=system.bdot * (b[0] + b[-1]),
    )


def truth_between(system: SyntheticSystem, epochs: Sequence[int], year: float) -> dict[str, Any]:
    """What the robust fit should find, which is from the first to the last of the used `epochs`."""
    if not epochs:
        return {}
    first, last = min(epochs), max(epochs)
    b, years = system.impact_parameters(year)[[first, last]], (last - first) * system.period / year
    minutes = MINUTES_PER_DAY * total_duration(b=b, **system.orbit)
    return {
        "duration_rate_true": (minutes[1] - minutes[0]) / years,
        "b2dot_robust_true": (b[1] ** 2 - b[0] ** 2) / years,
        "b0_robust_true": abs(b[0]),
        "bdot_robust_true": math.copysign(1, b[0]) * system.bdot,
    }

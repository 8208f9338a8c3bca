"""From robust fits, and what the user knows, to the planets and assumptions of an explanation."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sipva.dynamics.constants import DAYS_PER_YEAR, EARTH_MASS
from sipva.errors import InputError
from sipva.records.drift import Drift, KnownPlanet
from sipva.records.explanation import Assumptions
from sipva.records.planet import Measured
from sipva.records.robust import RobustFit
from sipva.records.system import System

_SAME_PERIOD = 0.02
_STAR_MASSES = (0.01, 100.0)


@dataclass(frozen=True)
class FittedPlanet:
    name: str
    system: System
    fit: RobustFit
    time_zero: float  # the BJD that its times count from; NaN if that is unknown


def measured(what: str, given: Any, low: float, high: float) -> Measured | None:
    """From a number, a (value, error) pair or the text "value,error", between `low` and `high`."""
    if given is None:
        return None
    try:
        parts = np.atleast_1d(
            np.array(given.split(",") if isinstance(given, str) else given, float)
        )
        if hasattr(given, "unit") or parts.shape not in ((1,), (2,)):
            raise ValueError
    except (TypeError, ValueError) as error:
        raise InputError(
            f"The {what} must be a plain number, or a number and its error, not {given!r}."
        ) from error
    value, spread = [*parts.tolist(), 0.0][:2]
    if not low < value < high:
        raise InputError(f"The {what} must be above {low:g} and below {high:g}, not {value:g}.")
    if not 0 <= spread < high - low:
        raise InputError(f"The {what} cannot have an error of {spread:g}.")
    return Measured(value, spread)


def assumptions(
    fitted: Sequence[FittedPlanet],
    *,
    star_mass: Any,
    star_inclination: Any,
    projected_obliquity: Any,
    obliquity: Any,
    eccentricity: float,
    next_year: float | None,
    next_duration_err: float | None,
    seed: int,
) -> Assumptions:
    """Checked. The star's mass is by default the one that its fits were given."""
    stars = [planet.system.star for planet in fitted]
    mass = measured("star's mass, in solar masses,", star_mass, *_STAR_MASSES) or next(
        (star.mass for star in stars if star and star.mass), None
    )
    if mass is None:
        raise InputError(
            f"The fit of {fitted[0].name} holds no mass for its star; give the star_mass option."
        )
    if (star_inclination is None) != (projected_obliquity is None) or (
        obliquity is not None and star_inclination is None
    ):
        raise InputError("J2 needs both the star's inclination and the projected obliquity.")
    measured("eccentricity", eccentricity, 0, 1)
    measured("error of the next duration, in minutes,", next_duration_err, 0, math.inf)
    measured("seed", seed, -1, math.inf)
    return Assumptions(
        star_mass=mass,
        star_inclination=measured("star's inclination, in degrees,", star_inclination, 0, 180),
        projected_obliquity=measured("projected obliquity", projected_obliquity, -360, 360),
        obliquity=measured("obliquity, in degrees,", obliquity, 0, 180),
        eccentricity=eccentricity,
        next_year=next_year,
        next_duration_err=next_duration_err,
        seed=seed,
    )


def _drift(planet: FittedPlanet, time_zero: float) -> Drift:
    """With times counted from `time_zero`, and b0 moved to the middle of the data."""
    fit, table, samples = planet.fit, planet.fit.transits, planet.fit.samples
    middle = float(np.average(table.time, weights=table.b2_err**-2))
    b = samples.b0 + samples.bdot * (middle - fit.t_ref) / fit.year
    shift = 0.0 if math.isnan(time_zero) else planet.time_zero - time_zero
    drift = Drift(
        name=planet.name,
        period=fit.period,
        verdict=fit.verdict,
        simulated=fit.simulated,
        time_zero=None if math.isnan(time_zero) else time_zero,
        reference_time=middle + shift,
        b0=np.abs(b),
        bdot=np.where(b < 0, -1, 1) * samples.bdot * DAYS_PER_YEAR / fit.year,
        b2dot=samples.b2dot * DAYS_PER_YEAR / fit.year,
        p=samples.p,
        a_over_r=samples.a_over_r,
        epoch=table.epoch,
        time=table.time + shift,
        time_err=table.time_err,
        b2=table.b2,
        b2_err=table.b2_err * max(fit.error_scale, 1.0),
        speed_term=table.speed_sensitivity,
    )
    return drift.with_transits(np.isfinite(table.time + table.time_err + table.b2 + table.b2_err))


def _same_period(a: float, b: float) -> bool:
    return abs(a / b - 1) < _SAME_PERIOD


def _require_one_star(fitted: Sequence[FittedPlanet]) -> None:
    for a, b in itertools.combinations(fitted, 2):
        if a.system.kic and b.system.kic and a.system.kic != b.system.kic:
            raise InputError(f"{a.name} and {b.name} orbit different stars; explain each apart.")
        if _same_period(a.fit.period, b.fit.period):
            raise InputError(f"{a.name} and {b.name} have the same period; give each planet once.")
        if math.isnan(a.time_zero) != math.isnan(b.time_zero):
            raise InputError(
                f"Only one of {a.name} and {b.name} has a known time system; refit the other "
                "with the time_system option."
            )


def known_planets(
    fitted: Sequence[FittedPlanet],
    star_mass: Measured,
    masses: Mapping[str, Any],
    siblings: Mapping[float, Any],
) -> list[KnownPlanet]:
    """The fitted planets, those that their fits masked, and the user's `siblings`.

    `masses` are by name and `siblings` by period, both in Earth masses.
    """
    _require_one_star(fitted)
    known: list[KnownPlanet] = [_drift(planet, fitted[0].time_zero) for planet in fitted]
    others = [(s.name, s.period.value) for planet in fitted for s in planet.system.siblings]
    for period in siblings:
        measured("period of a sibling, in days,", period, 0, math.inf)
    for name, period in others + [("", float(period)) for period in siblings]:
        if not any(_same_period(period, planet.period) for planet in known):
            if not name or any(name == planet.name for planet in known):
                name = f"the {period:.4g}-day planet"
            known.append(KnownPlanet(name=name, period=period))

    names = [planet.name for planet in known]
    for name in masses.keys() - set(names):
        raise InputError(f"A mass is given for {name}, but the planets are {', '.join(names)}.")
    weighed = []
    for planet in known:
        by_period = [
            m for period, m in siblings.items() if _same_period(float(period), planet.period)
        ]
        given = masses.get(planet.name, by_period[0] if by_period else None)
        what, heaviest = f"mass of {planet.name}, in Earth masses,", star_mass.value / EARTH_MASS
        weighed.append(replace(planet, mass=measured(what, given, 0, heaviest)))
    return weighed

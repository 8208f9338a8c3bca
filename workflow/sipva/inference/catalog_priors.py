"""Priors for a Kepler planet from its catalog row, as in section 5 of the paper."""

import math
from dataclasses import dataclass

from sipva.data.planet import Measured, Planet
from sipva.errors import InputError
from sipva.inference.priors import Prior, Priors
from sipva.model.geometry import axis_from_duration, density_from_axis, q_from_u

# Solar-type coefficients, used only to turn a depth into a radius ratio.
_TYPICAL_U1, _TYPICAL_U2 = 0.4, 0.26
_FALLBACK_PERIOD_WIDTH = 1e-4


@dataclass(frozen=True, kw_only=True)
class PriorSettings:
    density_width_cap: float
    eccentricity_width: float
    limb_darkening_width: float
    mid_time_width: float
    bdot_width: float
    wide_radius_width: float
    wide_density_width: float
    wide_b_width: float


def radius_ratio_from_depth(depth: float, b: float) -> float:
    """p of a small planet that hides `depth` of the light at impact parameter `b`."""
    limb = 1 - math.sqrt(1 - b * b)
    intensity = 1 - _TYPICAL_U1 * limb - _TYPICAL_U2 * limb**2
    return math.sqrt(depth * (1 - _TYPICAL_U1 / 3 - _TYPICAL_U2 / 6) / intensity)


def _shape(
    planet: Planet, settings: PriorSettings, warnings: list[str]
) -> tuple[Measured, Measured, Measured]:
    """Radius ratio, density and b, each with a width."""
    p, density, b = planet.radius_ratio, planet.density, planet.b
    if p and density and b and p.error and density.error and b.error and b.value < 1 + p.value:
        capped = min(density.error, settings.density_width_cap * density.value)
        return p, Measured(density.value, capped), b

    if not planet.depth:
        raise InputError(f"The catalog gives {planet.name} neither a radius ratio nor a depth.")
    # A grazing b says nothing about the radius, and the joint fit allows none above 1.
    chord = min(b.value, 0.9) if b else 0.5
    ratio = radius_ratio_from_depth(planet.depth, chord)
    axis = axis_from_duration(planet.period.value, planet.duration, ratio, chord)
    derived = float(density_from_axis(planet.period.value, axis))
    warnings.append(
        "The catalog row has no fitted radius ratio and density with errors, so they were "
        "derived from its depth, duration and b, and given wide priors."
    )
    return (
        Measured(ratio, settings.wide_radius_width * ratio),
        Measured(derived, settings.wide_density_width * derived),
        Measured(chord, max(settings.wide_b_width, (b.error or 0.0) if b else 0.5)),
    )


def _limb_darkening(planet: Planet, width: float, warnings: list[str]) -> tuple[Prior, Prior]:
    if planet.u1 is None or planet.u2 is None or planet.u1 + planet.u2 <= 0:
        warnings.append("The catalog row has no limb darkening, so q1 and q2 are uniform on 0..1.")
        return Prior.uniform(0, 1), Prior.uniform(0, 1)
    q1, q2 = q_from_u(planet.u1, planet.u2)
    return Prior(q1, width, 0, 1), Prior(q2, width, 0, 1)


def catalog_priors(planet: Planet, settings: PriorSettings) -> tuple[Priors, list[str]]:
    """The priors, and a warning for each one that the row could not supply."""
    warnings: list[str] = []
    p, density, b = _shape(planet, settings, warnings)
    q1, q2 = _limb_darkening(planet, settings.limb_darkening_width, warnings)
    period, period_width = planet.period.value, planet.period.error
    if not period_width:
        period_width = _FALLBACK_PERIOD_WIDTH * period
        warnings.append(f"The period has no error, so its prior is {period_width:.2g} d wide.")
    h = k = 0.0
    if planet.eccentricity is not None and planet.omega is not None:
        root, omega = math.sqrt(planet.eccentricity), math.radians(planet.omega)
        h, k = root * math.cos(omega), root * math.sin(omega)
    priors = Priors(
        period=Prior(period, period_width, 0),
        size=Prior(p.value**2, 2 * p.value * (p.error or 0.0), 0, 1),
        size_power=2,
        density=Prior(density.value, density.error, 0),
        q1=q1,
        q2=q2,
        h=Prior(h, settings.eccentricity_width, -1, 1),
        k=Prior(k, settings.eccentricity_width, -1, 1),
        epoch_b=Prior(b.value, b.error, 0),
        epoch_offset=Prior(0, settings.mid_time_width),
        joint_b0=Prior.uniform(0, 1),
        joint_bdot=Prior(0, settings.bdot_width, -1, 1),
        known_noise=None,
    )
    return priors, warnings

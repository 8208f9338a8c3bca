"""Priors for a real planet from its catalog row, as in section 5 of the paper."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from sipva.errors import InputError
from sipva.model.geometry import axis_from_duration, density_from_axis, q_from_u, scaled_axis
from sipva.prepare.requirements import measured_depth
from sipva.records.planet import Measured, Planet
from sipva.records.priors import LimbDarkening, Prior, Priors
from sipva.records.system import System
from sipva.records.transit import Segment

# Solar-type coefficients, used only to turn a depth into a radius ratio.
TYPICAL_U1, TYPICAL_U2 = 0.4, 0.26
_FALLBACK_PERIOD_WIDTH = 1e-4
# With b unknown, the same depth may be a much larger planet that only grazes the star.
_GRAZING_ROOM = 4


@dataclass(frozen=True, kw_only=True)
class PriorSettings:
    density_width_cap: float
    eccentricity_width: float
    limb_darkening: str  # "catalog" or "ldtk"
    limb_darkening_width: float
    mid_time_width: float
    bdot_width: float
    wide_radius_width: float
    wide_density_width: float
    wide_b_width: float


def radius_ratio_from_depth(depth: float, b: float) -> float:
    """p of a small planet that hides `depth` of the light at impact parameter `b`."""
    limb = 1 - math.sqrt(1 - b * b)
    intensity = 1 - TYPICAL_U1 * limb - TYPICAL_U2 * limb**2
    return math.sqrt(depth * (1 - TYPICAL_U1 / 3 - TYPICAL_U2 / 6) / intensity)


def _b_from_duration(planet: Planet) -> float:
    """The b that the star's density implies, or the middle of its range without one."""
    if not planet.density:
        return 0.5
    period = planet.period.value
    half_chord = scaled_axis(period, planet.density.value) * math.sin(
        math.pi * planet.duration / period
    )
    return math.sqrt(max(0.0, 1 - half_chord**2))


def _shape(
    planet: Planet, settings: PriorSettings, wide: list[str]
) -> tuple[Measured, Measured, Measured]:
    """Radius ratio, density and b, each with a width. Those that had none are named in `wide`."""
    p, density, b = planet.radius_ratio, planet.density, planet.b
    # A grazing b says nothing about the radius, and the joint fit allows none above 1.
    chord = min(b.value if b else _b_from_duration(planet), 0.9)
    if not (p and p.error):
        if not (p or planet.depth):
            raise InputError(f"The catalog gives {planet.name} neither a radius ratio nor a depth.")
        ratio = p.value if p else radius_ratio_from_depth(planet.depth or 0, chord)
        p = Measured(ratio, settings.wide_radius_width * ratio * (1 if b else _GRAZING_ROOM))
        wide.append("radius ratio")
    if density and density.error:
        if "density" not in planet.given:
            cap = settings.density_width_cap * density.value
            density = Measured(density.value, min(density.error, cap))
    else:
        axis = axis_from_duration(planet.period.value, planet.duration, p.value, chord)
        derived = density.value if density else float(density_from_axis(planet.period.value, axis))
        # With b unknown too, the duration allows densities a factor of several apart.
        density = Measured(derived, derived * max(settings.wide_density_width, 0 if b else 1))
        wide.append("density")
    if wide or not (b and b.error and b.value < 1 + p.value):
        b = Measured(chord, max(settings.wide_b_width, (b.error or 0.0) if b else 0.5))
        wide.append("b")
    return p, density, b


def _limb_darkening(planet: Planet, width: float, wide: list[str]) -> tuple[Prior, Prior]:
    if planet.u1 is None or planet.u2 is None or planet.u1 + planet.u2 <= 0:
        wide.append("limb darkening")
        return Prior.uniform(0, 1), Prior.uniform(0, 1)
    q1, q2 = q_from_u(planet.u1, planet.u2)
    return Prior(q1, width, 0, 1), Prior(q2, width, 0, 1)


def catalog_priors(
    planet: Planet, settings: PriorSettings, modelled: LimbDarkening | None = None
) -> tuple[Priors, list[str]]:
    """The priors, and one warning for all that the row could not supply.

    `modelled` holds q1 and q2 from a model atmosphere, to use instead of the row's.
    """
    wide: list[str] = []
    p, density, b = _shape(planet, settings, wide)
    if modelled:
        q1, q2 = (Prior(q.value, q.error, 0, 1) for q in (modelled.q1, modelled.q2))
    else:
        q1, q2 = _limb_darkening(planet, settings.limb_darkening_width, wide)
    h = k = 0.0
    if planet.eccentricity is not None and planet.omega is not None:
        root, omega = math.sqrt(planet.eccentricity), math.radians(planet.omega)
        h, k = root * math.cos(omega), root * math.sin(omega)
    # The period only scales the density, so a missing error needs no warning.
    period = planet.period.value
    priors = Priors(
        period=Prior(period, planet.period.error or _FALLBACK_PERIOD_WIDTH * period, 0),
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
        limb_darkening_source="ldtk" if modelled else "catalog" if q1.sigma else "uniform",
    )
    if not (planet.b or planet.radius_ratio):
        # All the transits together can tell a grazing planet from a small one, if allowed to.
        roomy = replace(priors.size, sigma=_GRAZING_ROOM * (priors.size.sigma or 0))
        priors = replace(priors, joint_size=roomy)
    derived = " The shape's are derived from the depth and duration." if "b" in wide else ""
    note = f"For want of values with errors, these priors are wide: {', '.join(wide)}.{derived}"
    notes = [note] if wide else []
    if planet.b and planet.b.value > 1 and "b" in planet.given:
        notes.append(
            f"b was given as {planet.b.value:g}, but the paper's joint fit allows none above 1, "
            "so its b0 and bdot do not describe this planet. The robust fit has no such limit."
        )
    return priors, notes


def planet_priors(
    system: System,
    segments: Sequence[Segment],
    modelled: LimbDarkening | None,
    settings: PriorSettings,
) -> tuple[Priors, list[str]]:
    """`catalog_priors` of the target. A user's planet of unknown size gets that of `segments`."""
    planet = system.target
    if not system.identifiers and not (planet.depth or planet.radius_ratio):
        first_band = [segment for segment in segments if segment.band == 0]
        planet = replace(planet, depth=measured_depth(planet, first_band))
    if settings.limb_darkening == "ldtk" and modelled is None:
        raise InputError(
            f"priors.limb_darkening is ldtk, but {system.title} has no LDTk priors: they need "
            "a KOI, and a run that is not offline."
        )
    return catalog_priors(planet, settings, modelled)

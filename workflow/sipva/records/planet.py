"""What a catalog says about one planet."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Measured:
    value: float
    error: float | None = None  # the mean of the upper and lower errors


@dataclass(frozen=True, kw_only=True)
class Planet:
    name: str
    aliases: tuple[str, ...] = ()  # its other names, such as "KOI-2.01"
    period: Measured  # days
    t0: float
    t0_zero: float | None = None  # BJD that t0 counts from; None for the light curve's own zero
    duration: float  # T14, days
    depth: float | None = None  # fraction of the star's light
    b: Measured | None = None
    radius_ratio: Measured | None = None
    density: Measured | None = None  # of the star, g/cm³
    eccentricity: float | None = None
    omega: float | None = None  # degrees
    u1: float | None = None
    u2: float | None = None
    radius_earth: float | None = None
    # Effective temperature, log g and [Fe/H], if the catalog has all three.
    teff: Measured | None = None
    logg: Measured | None = None
    metallicity: Measured | None = None
    source: str = ""  # the file that the row came from
    given: tuple[str, ...] = ()  # the fields above that came from the user, not a catalog

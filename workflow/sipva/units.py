"""Constants. Times are in days, lengths in stellar radii and densities in g/cm³."""

import math

BKJD_ZERO = 2454833.0
MINUTES_PER_DAY = 1440.0
SECONDS_PER_DAY = 86400.0
LONG_CADENCE = 1765.4629 / SECONDS_PER_DAY
SHORT_CADENCE = LONG_CADENCE / 30

# Kepler's third law as (a/R)³ = KEPLER_THIRD × density × period², with CODATA 2018's G.
KEPLER_THIRD = 6.6743e-8 * SECONDS_PER_DAY**2 / (3 * math.pi)


def is_long_cadence(exposure: float) -> bool:
    """Whether an exposure (days) smears ingress enough to need integrating over."""
    return exposure > 5 / MINUTES_PER_DAY

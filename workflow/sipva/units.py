"""Constants. Times are in days, lengths in stellar radii and densities in g/cm³."""

import math

BKJD_ZERO = 2454833.0
# BJD of each time system's zero.
TIME_ZEROS = {"bjd": 0.0, "bkjd": BKJD_ZERO, "btjd": 2457000.0, "rjd": 2400000.0, "mjd": 2400000.5}
MINUTES_PER_DAY = 1440.0
SECONDS_PER_DAY = 86400.0
LONG_CADENCE = 1765.4629 / SECONDS_PER_DAY
SHORT_CADENCE = LONG_CADENCE / 30

# Kepler's third law (equation 3 of Liu & Pu) as (a/R)³ = KEPLER_THIRD × density × period²,
# with CODATA 2018's G.
KEPLER_THIRD = 6.6743e-8 * SECONDS_PER_DAY**2 / (3 * math.pi)


def is_long_cadence(exposure: float) -> bool:
    """Whether an exposure (days) smears ingress enough to need integrating over."""
    return exposure > 5 / MINUTES_PER_DAY


def time_label(zero: float) -> str:
    """How an axis names times that count from BJD `zero`."""
    named = {value: name.upper() for name, value in TIME_ZEROS.items()}
    return "d" if math.isnan(zero) else named.get(zero, f"BJD − {zero:.10g}")

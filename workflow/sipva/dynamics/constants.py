"""Constants, from the IAU's nominal values of 2015."""

DAYS_PER_YEAR = 365.25
EARTH_MASS = 3.0034893e-6  # in solar masses
JUPITER_MASS = 317.828  # in Earth masses
SOLAR_GM = 1.3271244e20  # m³/s²
LIGHT_SPEED = 299792458.0  # m/s
J2000 = 2451545.0  # the Julian date of the year 2000.0

"""Which zero point a column of times has, as far as it shows that itself."""

import re

from sipva.units import TIME_ZEROS

LEAST_JD, LEAST_MJD = 2.4e6, 40000.0
_HALF_A_DAY_APART = {"mjd", "rjd"}


def time_zero(heading: str, typical: float, system: str = "auto") -> float | None:
    """BJD of the column's zero, if its values, its heading or else the user's `system` give it."""
    if typical > LEAST_JD:
        return 0.0
    if offset := re.search(r"[-_]\s*(24\d{5}(?:\.\d+)?)", heading.replace(",", "")):
        return float(offset[1])
    named = re.findall(r"bkjd|btjd|rjd|mjd", heading.lower())
    # Headings often say MJD for BJD - 2400000, so there the user is believed.
    if named and {named[0], system} != _HALF_A_DAY_APART:
        return TIME_ZEROS[named[0]]
    if system == "auto" or (typical > LEAST_MJD) != (system in _HALF_A_DAY_APART):
        return None
    return TIME_ZEROS[system]

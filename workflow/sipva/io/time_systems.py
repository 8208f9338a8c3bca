"""Which zero point a column of times has."""

import re
from pathlib import Path

from sipva.errors import InputError
from sipva.units import TIME_ZEROS


def time_zero(path: Path, heading: str, typical: float, system: str = "auto") -> float | None:
    """BJD of the column's zero; None for small numbers that the heading does not explain."""
    if system != "auto":
        return TIME_ZEROS[system]
    if typical > 2.4e6:
        return 0.0
    if offset := re.search(r"[-_]\s*(24\d{5}(?:\.\d+)?)", heading.replace(",", "")):
        return float(offset[1])
    if named := re.search(r"bkjd|btjd|rjd|mjd", heading.lower()):
        return TIME_ZEROS[named[0]]
    if typical > 40000:
        raise InputError(
            f"The times in {path} could be MJD or BJD - 2400000, half a day apart; "
            "set the time_system option to mjd or rjd."
        )
    return None

"""Which zero point a column of times has."""

import math
import re
from pathlib import Path

from sipva.errors import InputError
from sipva.units import BKJD_ZERO

# BJD of each system's zero.
TIME_ZEROS = {"bjd": 0.0, "bkjd": BKJD_ZERO, "btjd": 2457000.0, "rjd": 2400000.0, "mjd": 2400000.5}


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


def time_label(zero: float) -> str:
    """How an axis names times that count from BJD `zero`."""
    named = {value: name.upper() for name, value in TIME_ZEROS.items()}
    return "d" if math.isnan(zero) else named.get(zero, f"BJD − {zero:.10g}")

"""KOI and TOI numbers, and Kepler names."""

import re
import unicodedata
from contextlib import suppress

from sipva.errors import InputError


def _plain(value: object) -> str:
    """With full-width digits and letters as ASCII, and a word processor's dashes as hyphens."""
    return re.sub("[‐-―−]", "-", unicodedata.normalize("NFKC", str(value))).strip()


def koi_name(value: object) -> str:
    """``377.02`` from that, ``K00377.02``, ``KOI-377.02`` or the number.

    A number gets two decimals, because YAML and Snakemake read 841.10 as 841.1.
    """
    text = _plain(value)
    if isinstance(value, float) and round(value, 2) == value:
        text = f"{value:.2f}"
    match = re.fullmatch(r"(?:K(?:OI)?[-_ ]?)?0*([1-9]\d{0,4})[.,](\d\d)", text, re.IGNORECASE)
    if not match:
        raise InputError(f"{text!r} is not a KOI name such as 377.02, K00377.02 or KOI-377.02.")
    return f"{match[1]}.{match[2]}"


def toi_name(value: object) -> str:
    """``216.02`` from that, ``TOI-216.02`` or the number."""
    bare = re.sub(r"(?i)^TOI[-_ ]?", "", _plain(value)) if isinstance(value, str) else value
    with suppress(InputError):
        if not str(bare).strip().upper().startswith("K"):
            return koi_name(bare)
    raise InputError(f"{value!r} is not a TOI name such as 216.02 or TOI-216.02.")


def kepler_name(value: object) -> str | None:
    """``Kepler-9 c`` from that or ``kepler9c``; None for any other name.

    The letter of a binary's component, as in ``Kepler-410 A b``, is left out.
    """
    pattern = r"kepler[-_\s]*0*(\d+)[-_\s]*(?:\(?a?b?\)?[-_\s]*)?([b-i])"
    match = re.fullmatch(pattern, _plain(value), re.IGNORECASE)
    return f"Kepler-{match[1]} {match[2].lower()}" if match else None


def host_number(koi: str) -> int:
    return int(koi.partition(".")[0])


def host_name(value: object) -> str:
    """``377`` from that, or from the name of any of the star's KOIs."""
    return str(host_number(koi_name(value if "." in _plain(value) else f"{value}.01")))

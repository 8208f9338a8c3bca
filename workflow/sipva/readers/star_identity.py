"""Are these light curves all of one star? It has a different number in each catalog."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations
from typing import Any, NamedTuple

from sipva.errors import InputError
from sipva.records.mission import (
    MISSIONS,
    Mission,
    passbands,
)

_CATALOGS = (
    "TIC|KIC|EPIC|Gaia E?DR[123]|TOI|KOI|Kepler|K2|WASP|HAT-P|HATS|KELT|TrES|XO|NGTS|Qatar|CoRoT|"
    "GJ|HD|HIP"
)
_DESIGNATION = re.compile(rf"({_CATALOGS})[ _-]*0*(\d+)(?![\d+-])", re.IGNORECASE)
_PIXEL = 21.0  # TESS's, in arcseconds
# Headers give positions at the epochs of their catalogs, and often no proper motion.
_YEARS_BETWEEN_CATALOGS, _UNKNOWN_MOTION = 30.0, 1.0

# A star's number in each catalog, or all of them where tables disagree.
Identifiers = Mapping[str, int | Sequence[int]]


def numbered(identifiers: Identifiers) -> list[tuple[str, int]]:
    lists = {c: own if isinstance(own, Sequence) else [own] for c, own in identifiers.items()}
    return [(catalog, number) for catalog, own in lists.items() for number in own]


class _Identity(NamedTuple):
    numbers: frozenset[tuple[str, int]]  # each with its catalog
    position: tuple[float, float] | None  # right ascension and declination, radians
    motion: float  # arcseconds a year; zero if it is not known


def _number(value: Any) -> float:
    """NaN for a blank card."""
    try:
        return float(value)
    except (TypeError, ValueError):
        return math.nan


def _identity(header: Mapping[str, Any]) -> _Identity:
    names = (_DESIGNATION.match(str(header.get(key)).strip()) for key in ("LABEL", "OBJECT"))
    numbers = {name[1].upper(): int(name[2]) for name in names if name}
    for mission in MISSIONS.values():
        for number in (_number(header.get(key)) for key in reversed(mission.id_keywords)):
            if mission.id_range[0] < number <= mission.id_range[1]:
                numbers[mission.catalog] = int(number)
    ra, dec = (math.radians(_number(header.get(key))) for key in ("RA_OBJ", "DEC_OBJ"))
    motion = math.hypot(_number(header.get("PMRA")), _number(header.get("PMDEC")))
    motion *= passbands().get(str(header.get("TELESCOP")), Mission).motion_unit
    return _Identity(
        frozenset((catalog, number) for catalog, number in numbers.items() if number),
        (ra, dec) if math.isfinite(ra + dec) and (ra or dec) else None,
        motion if motion > 0 else 0.0,
    )


def _difference(one: _Identity, other: _Identity) -> str:
    """What shows them to be two stars; empty if nothing does."""
    if one.numbers & other.numbers:
        return ""
    theirs = dict(other.numbers)
    for catalog, number in sorted(one.numbers):
        if catalog in theirs:
            return f"{catalog} {number} and {catalog} {theirs[catalog]}"
    if not (one.position and other.position):
        return ""
    (ra1, dec1), (ra2, dec2) = one.position, other.position
    across = math.cos(dec1) * math.cos(dec2) * math.sin((ra1 - ra2) / 2) ** 2
    haversine = min(math.sin((dec1 - dec2) / 2) ** 2 + across, 1.0)
    arcseconds = 3600 * math.degrees(2 * math.asin(math.sqrt(abs(haversine))))
    motion = max(one.motion, other.motion) or _UNKNOWN_MOTION
    too_far = arcseconds > _PIXEL + _YEARS_BETWEEN_CATALOGS * motion
    return f"{arcseconds:,.0f} arcseconds apart" if too_far else ""


def check_one_star(
    headers: Iterable[tuple[str, Mapping[str, Any]]], identifiers: Identifiers | None = None
) -> None:
    """Raise InputError if two headers, each given with its source, are of different stars.

    All of `identifiers` are known to be one star's.
    """
    sources: dict[_Identity, str] = {}
    known = set(numbered(identifiers or {}))
    for source, header in headers:
        sources.setdefault(_identity(header), source)
    for one, other in combinations(sources, 2):
        are_known = one.numbers & known and other.numbers & known
        if not are_known and (difference := _difference(one, other)):
            raise InputError(
                f"{sources[one]} and {sources[other]} are of different stars ({difference}); "
                "give the light curves of one star only."
            )

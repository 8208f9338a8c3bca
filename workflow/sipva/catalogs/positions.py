"""Is this the same star? By position, for tables and files that share no number for it."""

import math
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from sipva.records.mission import Mission
from sipva.tables.folders import light_curve_files
from sipva.tables.planet_tables import Row

# A neighbour that catches a planet's light shows its period too, so two positions must be closer
# than one of Kepler's pixels.
SAME_STAR = 3.0  # arcseconds
_YEARS_BETWEEN_CATALOGS = 20.0
_HEADER_BYTES = 4 * 2880


class Position(NamedTuple):
    ra: float  # degrees
    dec: float
    motion: complex = 0j  # arcseconds a year, east and north

    def distance(self, other: "Position") -> float:
        """Arcseconds, at the closest that the proper motion brings them."""
        east = math.remainder(other.ra - self.ra, 360) * math.cos(math.radians(self.dec))
        offset = 3600 * complex(east, other.dec - self.dec)
        motion = max(self.motion, other.motion, key=abs)
        years = (offset / motion).real if motion else 0.0
        years = math.copysign(min(abs(years), _YEARS_BETWEEN_CATALOGS), years)
        return abs(offset - years * motion)


def position_of(row: Row) -> Position | None:
    ra, dec = row.degrees("ra"), row.degrees("dec")
    motion = complex(row.number("pm_ra") or 0, row.number("pm_dec") or 0) / 1000
    return None if ra is None or dec is None else Position(ra, dec, motion)


def _header_positions(folder: Path) -> Iterator[Position]:
    """Without astropy, since a mirror may hold thousands of stars."""
    for path in filter(lambda path: path.suffix.lower() == ".fits", light_curve_files(folder)):
        with open(path, "rb") as file:
            header = file.read(_HEADER_BYTES)
        cards = [re.search(key + rb" *= *(-?\d+\.\d+)", header) for key in (b"RA_OBJ", b"DEC_OBJ")]
        if cards[0] and cards[1]:
            yield Position(float(cards[0][1]), float(cards[1][1]))


def number_in_mirror(mirror: Path, mission: Mission, rows: Sequence[Row]) -> int | None:
    """That of the mission's folder whose files are nearest to the star, if they are of it."""
    own, distances = set(filter(None, map(position_of, rows))), {}
    for folder in (mirror / "lightcurves").glob("*") if own else ():
        number = int(re.sub(r"\D", "", folder.name) or 0)
        if folder.name == mission.folder.format(number) and (
            theirs := next(_header_positions(folder), None)
        ):
            distances[number] = min(position.distance(theirs) for position in own)
    near = [number for number, distance in distances.items() if distance < SAME_STAR]
    return min(near, key=distances.__getitem__, default=None)

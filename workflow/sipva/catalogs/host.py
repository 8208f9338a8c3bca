"""All the rows of one star, across tables that may share no name or number for it."""

from collections.abc import Iterator, Sequence

import numpy as np

from sipva.catalogs.listings import CATALOGS, Listings, keys, star_names, star_numbers
from sipva.catalogs.positions import SAME_STAR, position_of
from sipva.tables.planet_tables import Row

_SAME_PERIOD = 2e-3


def _same_place_and_period(rows: Sequence[Row], listings: Listings) -> Iterator[Row]:
    orbits = {(position_of(row), row.number("period")) for row in rows}
    for table in (table for table in listings.tables if "ra" in table.places):
        for position, period in ((at, period) for at, period in orbits if at and period):
            for index in np.flatnonzero(abs(table.numbers("period") / period - 1) < _SAME_PERIOD):
                theirs = position_of(row := table.rows[index])
                if theirs and position.distance(theirs) < SAME_STAR:
                    yield row


def host_rows(first: Sequence[Row], listings: Listings) -> list[Row]:
    """Every row that shares a star's name or number, or a position and a period, with these.

    They are the same rows, in the same order, whichever of them come `first`.
    """
    found, asked, fresh = set(first), set[str](), list(first)
    while fresh:
        names = {key for row in fresh for key in keys(star_names(row))} - asked
        asked |= names
        linked = {row for key in names for row in listings.of_star(key)}
        fresh = list(linked.union(_same_place_and_period(fresh, listings)) - found)
        found.update(fresh)
    return sorted(found, key=lambda row: (listings.tables.index(row.table), row.line))


def identifiers(rows: Sequence[Row]) -> dict[str, list[int]]:
    """The star's numbers by catalog. A TOI's come first, since TESS's files are under them."""
    numbers = [star_numbers(row) for row in sorted(rows, key=lambda row: not row.text("toi"))]
    listed = {c: list(dict.fromkeys(own[c] for own in numbers if c in own)) for c in CATALOGS}
    return {catalog: own for catalog, own in listed.items() if own}

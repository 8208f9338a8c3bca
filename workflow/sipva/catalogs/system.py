"""A named planet's system: its own numbers, its siblings and its star."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from sipva.archives.planet_files import alias_file, star_tables
from sipva.archives.planning import Planner
from sipva.arguments.own_planet import own_star, with_given
from sipva.catalogs.aliases import read_aliases
from sipva.catalogs.host import host_rows, identifiers
from sipva.catalogs.planets import ListedPlanet, planets_of
from sipva.catalogs.positions import number_in_mirror
from sipva.catalogs.search import find_planet
from sipva.catalogs.star import choose_star, limb_darkening
from sipva.errors import InputError
from sipva.records.mission import MISSIONS
from sipva.records.planet import Measured, Planet
from sipva.records.system import System
from sipva.tables.planet_tables import Row, Table, read_tables, star_number


def _tic_rows(tables: Sequence[Table], numbers: Sequence[int]) -> list[Row]:
    return [
        row
        for table in tables
        if table.layout.kind == "tic"
        for row, cell in zip(table.rows, table.column("TIC"), strict=True)
        if star_number(cell) in numbers
    ]


def _all_numbers(
    planet: ListedPlanet, rows: Sequence[Row], planner: Planner, notes: list[str]
) -> dict[str, list[int]]:
    """From the tables; for a catalog that they lack, from the aliases or the mirror's files."""
    numbers = identifiers(rows)
    if any(row.kind == "confirmed" for row in planet.rows):
        for catalog, number in read_aliases(alias_file(planner, planet.names[0], notes)).numbers:
            numbers.setdefault(catalog, [number])
    for mission in (each for each in MISSIONS.values() if each.catalog not in numbers):
        for folder in filter(None, [planner.mirror.folder, planner.downloads]):
            if own := number_in_mirror(folder, mission, rows):
                numbers.setdefault(mission.catalog, [own])
    return numbers


def _siblings(
    planets: Sequence[ListedPlanet], density: Measured | None, notes: list[str]
) -> list[Planet]:
    siblings = []
    for listed in (p for p in planets if p.transits and not p.is_false_positive):
        try:
            siblings.append(listed.planet(density, {}, notes))
        except InputError:
            notes.append(f"{listed.names[0]} is not masked, for want of a full ephemeris.")
    return siblings


def find_system(
    name: str, planner: Planner, given: Mapping[str, float], notes: list[str]
) -> tuple[System, list[Path]]:
    """The system, with the user's numbers in place of the tables', and the tables that list it."""
    listed, rows, listings = find_planet(name, planner, notes)
    paths = star_tables(planner, identifiers(rows), notes)
    tables = read_tables(paths, notes)
    tic = _tic_rows(tables, identifiers(rows).get("TIC", []))
    numbers = _all_numbers(listed, rows + tic, planner, notes)
    # Under a number that only the TIC or the aliases give, another mission may have found planets.
    more = {row for c, own in numbers.items() for row in listings.of_star(f"{c.lower()}{own[0]}")}
    rows = rows if more <= set(rows) else host_rows([*rows, *more], listings)
    planets = planets_of(rows)
    listed = next(planet for planet in planets if listed.rows[0] in planet.rows)
    if listed.is_doubted:
        notes.append(f"A catalog lists {listed.names[0]} as a false positive.")

    others = set(paths) - {table.text.path for table in tables}
    star = choose_star(rows + tic, [path for path in paths if path in others], numbers, notes)
    density = star.density if star else None
    target = with_given(listed.planet(density, dict(given), notes), given)
    passbands = [m.passband for m in MISSIONS.values() if m.catalog in numbers]
    modelled = {band: limb_darkening(band, rows + tic, tables) for band in passbands}
    system = System(
        target,
        _siblings([planet for planet in planets if planet is not listed], density, notes),
        {catalog: own[0] for catalog, own in numbers.items()},
        own_star(target, star),
        other_identifiers={catalog: own[1:] for catalog, own in numbers.items() if own[1:]},
        limb_darkening={band: own for band, own in modelled.items() if own and "u1" not in given},
    )
    notes[:] = dict.fromkeys(notes)
    return system, list(dict.fromkeys(row.table.text.path for row in rows + tic))

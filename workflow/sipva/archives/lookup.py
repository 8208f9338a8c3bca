"""From catalog files to one KOI's system."""

from collections.abc import Sequence
from pathlib import Path

from sipva.archives.mirror import Catalogs
from sipva.errors import InputError
from sipva.records.koi import host_number
from sipva.records.star import Star
from sipva.records.system import System
from sipva.tables.koi_catalog import choose_row, choose_siblings
from sipva.tables.stars import choose_star, read_star_tables


def look_up(koi: str, catalog_files: Sequence[Path]) -> tuple[System, list[str]]:
    """A KOI's system from catalog files, and any warnings."""
    catalogs = Catalogs.read(list(catalog_files))
    rows = catalogs.rows.get(host_number(koi), [])
    row = choose_row(koi, rows)
    if row is None:
        for reason in catalogs.unreadable.values():
            raise InputError(f"KOI {koi} is in no readable catalog, and {reason}")
        known = ", ".join(sorted({row.koi for row in rows}))
        hint = (
            f"that star has only {known}" if known else "check the number, and the mirror setting"
        )
        raise InputError(f"KOI {koi} is in no catalog at hand; {hint}.")
    siblings, warnings = choose_siblings(koi, rows)
    warnings += [f"A catalog was not used: {reason}" for reason in catalogs.unreadable.values()]
    return System(row.planet(), siblings, {"KIC": row.kic}), warnings


def look_up_star(
    koi: str, catalog_files: Sequence[Path], star_files: Sequence[Path]
) -> tuple[Star | None, list[str]]:
    """A KOI's host from the first of `star_files` to list it, else from its catalog row."""
    notes: list[str] = []
    row = choose_row(koi, Catalogs.read(list(catalog_files)).rows.get(host_number(koi), []))
    return choose_star(row, read_star_tables(star_files, notes), notes) if row else None, notes

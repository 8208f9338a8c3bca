"""A read-only folder of inputs: lightcurves/<star>/, catalogs/ and times/<KOI>.*."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from pathlib import Path

from sipva.errors import InputError
from sipva.records.koi import host_number, koi_name
from sipva.records.mission import MISSIONS
from sipva.tables.folders import data_files, light_curve_files
from sipva.tables.koi_catalog import CatalogRow, choose_row, read_koi_rows
from sipva.tables.measured_times import MeasuredTimes, read_holczer, read_times_file
from sipva.tables.stars import StarTable, read_star_tables


def times_file_planet(path: Path) -> str | None:
    """The KOI that a file such as ``K00377.02.txt`` is named for."""
    named = re.match(r"(.*?\d\.\d\d)(\.|$)", path.name)
    try:
        return koi_name(named[1]) if named else None
    except InputError:
        return None


@lru_cache(maxsize=4)
def _read_holczer_once(path: Path, modified: int) -> dict[str, MeasuredTimes]:
    """A survey would otherwise read the whole table again for each star."""
    return read_holczer(path) or {}


def read_time_tables(
    planets: list[str],
    times_files: list[Path],
    holczer_files: list[Path],
    named: Mapping[str, str],
) -> dict[str, MeasuredTimes]:
    """Each planet's own times file if it has one, else its rows of Holczer's table.

    A times file belongs to the planet that `named` gives it to, or else to the KOI in its name.
    """
    tables: dict[str, MeasuredTimes] = {}
    for path in holczer_files:
        tables |= _read_holczer_once(path, path.stat().st_mtime_ns)
    for planet in planets:
        own = [path for path in times_files if times_file_planet(path) == planet]
        own = [Path(named[planet])] if planet in named else own
        if len(own) > 1:
            raise InputError(f"{own[0]} and {own[1]} both give the times of {planet}; keep one.")
        if own:
            tables[planet] = read_times_file(own[0], planet)
    return tables


@dataclass
class Catalogs:
    """Catalog files, recognised by content and indexed by host number."""

    rows: dict[int, list[CatalogRow]] = field(default_factory=dict)
    holczer: dict[int, list[Path]] = field(default_factory=dict)
    timed: set[str] = field(default_factory=set)  # the KOIs in those Holczer tables
    unreadable: dict[Path, str] = field(default_factory=dict)

    @classmethod
    def read(cls, paths: list[Path]) -> "Catalogs":
        catalogs = cls()
        for path in paths:
            try:
                if (hosts := read_koi_rows(path)) is not None:
                    for host, rows in hosts.items():
                        catalogs.rows.setdefault(host, []).extend(rows)
                elif planets := read_holczer(path):
                    catalogs.timed.update(planets)
                    for host in set(map(host_number, planets)):
                        catalogs.holczer.setdefault(host, []).append(path)
            except InputError as error:
                catalogs.unreadable[path] = str(error)
        return catalogs


class Mirror:
    """Finds the files that bear on one KOI. With no folder it is empty."""

    def __init__(self, folder: str | Path | None) -> None:
        self.folder = Path(folder) if folder else None

    def files(self, name: str) -> list[Path]:
        return data_files(self.folder / name) if self.folder else []

    @cached_property
    def catalogs(self) -> Catalogs:
        return Catalogs.read(self.files("catalogs"))

    @cached_property
    def _times(self) -> dict[int, list[Path]]:
        hosts: dict[int, list[Path]] = {}
        for path in self.files("times"):
            if planet := times_file_planet(path):
                hosts.setdefault(host_number(planet), []).append(path)
        return hosts

    @cached_property
    def _star_tables(self) -> list[StarTable]:
        return read_star_tables(self.star_files, [])

    @cached_property
    def star_files(self) -> list[Path]:
        return self.files("stars")

    def has_star(self, kic: int | None) -> bool:
        return any(kic in table.rows for table in self._star_tables)

    def lists(self, koi: str) -> bool:
        return any(row.koi == koi for row in self.catalogs.rows.get(host_number(koi), []))

    def kic(self, koi: str) -> int | None:
        """None if no row gives it; the catalog rule then says why."""
        try:
            row = choose_row(koi, self.catalogs.rows.get(host_number(koi), []))
            return row.kic if row else None
        except InputError:
            return None

    def catalog_files(self, koi: str) -> list[Path]:
        """Those that list the host, and unreadable ones, which might have."""
        rows = self.catalogs.rows.get(host_number(koi), [])
        return sorted({row.table.path for row in rows} | set(self.catalogs.unreadable))

    def light_curve_files(self, number: int | None, mission: str = "Kepler") -> list[Path]:
        if self.folder is None or number is None:
            return []
        name = MISSIONS[mission].folder.format(number)
        return light_curve_files(self.folder / "lightcurves" / name)

    def times_files(self, koi: str) -> list[Path]:
        return self._times.get(host_number(koi), [])

    def has_times(self, koi: str) -> bool:
        return koi in self.catalogs.timed or koi in map(times_file_planet, self.times_files(koi))

    def limb_darkening_files(self, koi: str) -> list[Path]:
        return [
            p for p in self.files("limb_darkening") if p.name == f"K{host_number(koi):05d}.json"
        ]

    def holczer_files(self, koi: str) -> list[Path]:
        return self.catalogs.holczer.get(host_number(koi), [])

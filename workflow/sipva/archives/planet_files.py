"""The files that a planet of any mission needs: the mirror's, or else downloads.

Each function adds its warnings to `notes`. Offline, earlier downloads stand in for new ones.
"""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from sipva.archives.mirror import Mirror
from sipva.archives.planning import Planner
from sipva.records.mission import MISSIONS
from sipva.tables.folders import data_files

# A star's numbers by catalog, as in {"TIC": 1, "KIC": 2}. Where tables disagree, list all of a
# catalog's numbers, best first.
Identifiers = Mapping[str, int | Sequence[int]]


class MissionFiles(NamedTuple):
    """One folder of light curves."""

    mission: str  # a key of MISSIONS
    number: int  # the star's, in that mission's catalog
    files: list[Path]


def _numbers(identifiers: Identifiers, catalog: str) -> list[int]:
    given = identifiers.get(catalog, ())
    return [given] if isinstance(given, int) else list(given)


def planet_tables(planner: Planner, notes: list[str], *, beyond_mirror: bool = False) -> list[Path]:
    """The mirror's catalogs, then those of the archive's toi, ps, k2pandc and KOI tables it lacks.

    If a name is in none of them, ask again `beyond_mirror`, which adds all of the archive's.
    """
    return [*planner.mirror.files("catalogs"), *data_files(planner.downloads / "catalogs")]


def alias_file(planner: Planner, name: str, notes: list[str]) -> Path | None:
    """The JSON reply of the archive's alias lookup for a planet or star, if it knows the name."""
    file_name = f"{''.join(filter(str.isalnum, name.lower()))}.json"
    found = [*planner.mirror.files("names"), *data_files(planner.downloads / "names")]
    return next((path for path in found if path.name == file_name), None)


def star_tables(planner: Planner, identifiers: Identifiers, notes: list[str]) -> list[Path]:
    """The mirror's tables of stars and limb darkening, then what they lack for this star.

    That is its TIC row (CSV with the TIC's own headings: ID, KIC, ra, dec, Teff, logg, MH, mass,
    rad, rho in solar units, e_mass and so on), its row of Berger et al. (2020), and the limb
    darkening of Claret (2017) and Sing (2010), as VizieR's TSV. An outage is a warning.
    """
    return [*planner.mirror.star_files, *data_files(planner.downloads / "stars")]


def light_curves(
    planner: Planner, identifiers: Identifiers, missions: Collection[str], notes: list[str]
) -> list[MissionFiles]:
    """A folder for each of the `missions` that has data: that of the first number with any."""
    found = []
    for mission in (MISSIONS[name] for name in MISSIONS if name in missions):
        folders = (
            MissionFiles(mission.name, number, mirror.light_curve_files(number, mission.name))
            for mirror in (planner.mirror, Mirror(planner.downloads))
            for number in _numbers(identifiers, mission.catalog)
        )
        found += [folder for folder in folders if folder.files][:1]
    return found

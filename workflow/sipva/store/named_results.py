"""Find the stored fit of a named planet."""

from pathlib import Path

from sipva.records.names import name_key, planet_folder
from sipva.records.system import System
from sipva.store.formats import read_record


def fitted_folder(name: str) -> Path | None:
    """Where `sipva fit NAME` or the workflow put it, under any name that the fit recorded."""
    for summary in sorted(Path(planet_folder("")).glob("*/summary.json")):
        if (stored := summary.with_name("system.json")).is_file():
            planet = read_record(stored, System).target
            if name_key(name) in map(name_key, (planet.name, *planet.aliases)):
                return summary.parent
    return None

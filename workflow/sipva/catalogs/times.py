"""Published transit times, which go by a planet's KOI whatever it is called."""

from collections.abc import Mapping
from pathlib import Path

from sipva.archives.mirror import read_time_tables
from sipva.records.names import koi_among
from sipva.records.system import System
from sipva.tables.measured_times import MeasuredTimes


def measured_times(
    system: System, times_files: list[Path], holczer_files: list[Path], named: Mapping[str, str]
) -> dict[str, MeasuredTimes]:
    """By planet. `named` holds the files that the user gave, by planet too."""
    labels = {p.name: koi_among((p.name, *p.aliases)) or p.name for p in system.planets}
    own = {labels[name]: path for name, path in named.items()}
    tables = read_time_tables(list(labels.values()), times_files, holczer_files, own)
    names = {label: name for name, label in labels.items()}
    return {names.get(label, label): table for label, table in tables.items()}

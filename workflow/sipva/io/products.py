"""Each stored JSON and CSV product, as records."""

from collections.abc import Sequence
from pathlib import Path

from sipva.io.store import from_plain, read_json, read_rows, write_rows
from sipva.records.system import System
from sipva.records.transit import Transit


def read_system(path: str | Path) -> System:
    return from_plain(System, read_json(path))


def write_times(path: str | Path, transits: Sequence[Transit]) -> None:
    write_rows(path, [vars(transit) for transit in transits])


def read_times(path: str | Path) -> list[Transit]:
    return [from_plain(Transit, row) for row in read_rows(path)]

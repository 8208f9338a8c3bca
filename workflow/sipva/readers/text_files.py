"""Light curves from text tables, which say less about themselves than mission files do."""

import math
import re
from collections.abc import Iterator, Mapping
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from sipva.arrays import Bools
from sipva.errors import InputError
from sipva.photometry.cadences import FEWEST_POINTS
from sipva.readers.column_names import LABELS, choose_columns, named_columns, unknown_columns
from sipva.readers.columns import Columns
from sipva.readers.exposure_times import looks_like_exposure
from sipva.readers.points import check_point_count
from sipva.readers.read_settings import ReadSettings, given_columns
from sipva.readers.table_keywords import (
    Keywords,
    is_known_key,
    known_keywords,
    parts_under_keywords,
)
from sipva.records.light_curve import LightCurve
from sipva.tables.text_table import TextTable, is_text, read_table

_SAMPLE_ROWS = 500


def _bare_columns(table: TextTable, given: Mapping[str, str], notes: list[str]) -> dict[str, str]:
    """Time, flux and error, after any column that counts the rows; then a label or an exposure."""
    rows = [cells for _, cells in islice(table.rows(), _SAMPLE_ROWS)]
    sample = dict(zip(table.names, zip(*rows, strict=False), strict=False))
    names = [name for name in sample if name not in given.values()]
    labels = [name for name in names if is_text(sample[name][0])]
    numbers = {n: np.array(table.parse_or(math.nan, sample[n])) for n in sample if n not in labels}
    names = [name for name in names if name in numbers]
    if len(names) > 2 and names[0] == "1" and not np.any(numbers["1"] % 1):
        names = names[1:]
    # Once the user has named the flux, the next column need not be its error.
    wanted = [role for role in ("time", "flux", "error") if role not in given]
    guessed = dict(zip(wanted, names, strict=False))
    if "flux" in given:
        guessed.pop("error", None)
    roles = guessed | dict(given)
    if not roles.keys() >= {"time", "flux"}:
        raise InputError(f"{table.path} has no header; name its time and flux columns.")
    if labels and len(set(sample[labels[0]])) <= 1 + len(rows) / FEWEST_POINTS:
        roles.setdefault("telescope", labels[0])
    if not given and names[3:] and looks_like_exposure(numbers[names[3]], numbers[names[0]]):
        roles["exposure"] = names[3]
    if roles != given:
        taken = "its columns"
        if len(roles) < len(table.names) or given:
            taken = f"of its {len(table.names)} columns, numbers {', '.join(roles.values())}"
        notes.append(f"{table.path.name} has no header; {taken} were read as {', '.join(roles)}.")
    return roles


def _table_and_roles(
    path: Path, settings: ReadSettings, notes: list[str]
) -> tuple[TextTable, dict[str, str]]:
    wanted = given_columns(settings.columns)

    def is_header(names: set[str]) -> bool:
        named = {r: n for r, choices in wanted.items() for n in choices if n in names}
        by_heading = {role: name for role, name in named.items() if not name.isdigit()}
        return bool(choose_columns(names, given=by_heading))

    if (table := read_table(path, is_header, any_header=True)) is None:
        raise InputError(f"{path} has no columns named time and flux, and no rows of numbers.")
    check_point_count(table.row_count, path.name)
    given = named_columns(wanted, table.names, table.headings or table.names, str(path))
    if not table.headings:
        return table, _bare_columns(table, given, notes)
    if not (roles := choose_columns(table.names, settings.flux_column, given)):
        raise unknown_columns(str(path), table.headings)
    channels = [name for name in table.names if re.match("whitelight_flux(?!_err)", name)]
    if len(channels) > 1 and "flux" not in given:
        notes.append(
            f"Of the {len(channels)} light curves in {path.name}, {roles['flux']} was read."
        )
    return table, roles


def _headings(table: TextTable, roles: Mapping[str, str]) -> dict[str, str]:
    """As written, with the units that an ECSV header gives."""
    written = dict(zip(table.names, map(str.strip, table.headings), strict=False))
    units = dict(re.findall(r"\{name: ([^,]+), unit: '?([^,'}]+)", table.preamble))
    headings = {role: written.get(name, "") for role, name in roles.items()}
    return {role: f"{text} {units.get(text, '')}".strip() for role, text in headings.items()}


def _sections(table: TextTable, lines: list[int]) -> Iterator[tuple[Keywords, Bools]]:
    """The rows under each set of keywords, since reports may have been joined into one file."""
    pairs = [each for each in table.keywords() if is_known_key(each[1])]
    above = np.searchsorted([line for line, _, _ in pairs], lines)
    sections: list[Keywords] = []
    number = np.zeros(len(pairs) + 1, dtype=int)
    for count in np.unique(above):
        if (keywords := known_keywords(pair[1:] for pair in pairs[:count])) not in sections:
            sections.append(keywords)
        number[count] = sections.index(keywords)
    return ((keywords, number[above] == index) for index, keywords in enumerate(sections))


def read_table_parts(path: Path, settings: ReadSettings, notes: list[str]) -> list[LightCurve]:
    """A table's parts. Warnings are added to `notes`."""
    table, roles = _table_and_roles(path, settings, notes)
    lines, cells = table.columns(list(roles.values()))
    values: dict[str, Any] = {}
    for (role, name), column in zip(roles.items(), cells, strict=True):
        if role in LABELS:
            values[role] = np.array(table.names_in(column, notes), dtype=object)
        elif role == "quality":
            values[role] = np.array(table.parse_or(-1.0, column))
        else:
            values[role] = np.array(table.parse(name, column, lines))
    parts = []
    for keywords, rows in _sections(table, lines):
        columns = Columns(
            values={role: column[rows] for role, column in values.items()},
            headings=_headings(table, roles),
            source=path.name,
            telescope=settings.instruments.get(str(path), ""),
            simulated="simulated" in table.preamble.lower(),
        )
        parts += parts_under_keywords(columns, keywords, settings, notes)
    return parts

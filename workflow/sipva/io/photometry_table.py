"""Light curves from text tables, which say less about themselves than mission files do."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from sipva.errors import InputError
from sipva.io.photometry_columns import LABELS, Columns, choose_columns, parts_from_columns
from sipva.io.read_settings import ReadSettings
from sipva.io.text_table import TextTable, read_table
from sipva.io.time_systems import time_zero
from sipva.records.light_curve import LightCurve


def _bare_columns(table: TextTable, notes: list[str]) -> dict[str, str]:
    """The first three, after any column that only counts the rows."""
    names = table.names
    if len(names) > 2 and all(value.is_integer() for value in table.numbers(["1"])[0]):
        names = names[1:]
    if len(names) < 2:
        raise InputError(f"{table.path} has no header; name its time and flux columns.")
    roles = dict(zip(("time", "flux", "error"), names, strict=False))
    taken = "its columns"
    if len(roles) < len(table.names):
        taken = f"of its {len(table.names)} columns, numbers {', '.join(roles.values())}"
    notes.append(f"{table.path.name} has no header; {taken} were read as {', '.join(roles)}.")
    return roles


def read_table_parts(path: Path, settings: ReadSettings, notes: list[str]) -> list[LightCurve]:
    """A table's parts. Warnings are added to `notes`."""
    table = read_table(path, lambda names: bool(choose_columns(names)))
    if table is None:
        raise InputError(f"{path} has no columns named time and flux.")
    names = choose_columns(table.names, settings.flux_column) or _bare_columns(table, notes)
    lines, cells = table.columns(list(names.values()))
    values: dict[str, Any] = {}
    for (role, name), column in zip(names.items(), cells, strict=True):
        if role in LABELS:
            values[role] = table.names_in(column, notes)
        elif role == "quality":
            values[role] = np.array(table.parse_or(-1.0, column))
        else:
            values[role] = np.array(table.parse(name, column, lines))
    good = np.isfinite(values["time"]) & np.isfinite(values["flux"])
    if not good.any():
        return []
    written = dict(zip(table.names, table.headings, strict=False))
    headings = {role: written.get(name, "").strip() for role, name in names.items()}
    typical = float(np.median(values["time"][good]))
    zero = time_zero(path, headings["time"], typical, settings.time_system)
    columns = Columns(
        values=values,
        headings=headings,
        source=path.name,
        zero=math.nan if zero is None else zero,
        telescope=settings.instruments.get(str(path), ""),
        simulated="simulated" in table.preamble.lower(),
    )
    return parts_from_columns(columns, settings, notes)

"""The workflow's table of a user's own targets."""

import difflib
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from sipva.arguments.own_planet import own_dilution, own_planet, own_star
from sipva.errors import InputError
from sipva.readers.read_settings import (
    given_columns,
    given_exposures,
    given_time_systems,
    labelled_files,
    with_labelled,
)
from sipva.records.planet import Measured, Planet
from sipva.records.system import System
from sipva.store.formats import user_path
from sipva.tables.folders import existing_spelling, matching_files
from sipva.tables.text_table import read_table

FLUX_UNITS = ("flux", "relative", "ppt", "ppm", "mag")
NUMBER_COLUMNS = (
    *("period", "period_err", "t0", "duration", "depth", "radius_ratio", "radius_ratio_err"),
    *("density", "density_err", "b", "b_err", "u1", "u2", "dilution", "dilution_err"),
)
_TEXT_COLUMNS = (
    "name",
    "files",
    "times",
    "fit",
    "time_system",
    "flux_unit",
    "columns",
    "instrument",
    "exposure",
)
_REQUIRED = ("name", "files", "period", "t0", "duration")
_YES_NO = {"": True, "yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}


@dataclass(frozen=True)
class OwnTarget:
    """One row of a target table. `fault` is why it cannot be run, if it cannot."""

    name: str
    system: System | None
    files: list[Path]
    times_files: dict[str, str]  # by planet
    read_options: dict[str, Any]  # fields of ReadSettings
    fault: str = ""
    warnings: Sequence[str] = ()


def folder_name(name: str) -> str:
    return re.sub(r"[^\w.+-]+", "_", name).strip("_.-")[:80]


def _entries(row: Mapping[str, str], column: str) -> list[str]:
    return [entry.strip() for entry in row.get(column, "").split("|") if entry.strip()]


def _data_of(row: Mapping[str, str]) -> list[str]:
    return _entries(row, "files") or _entries(row, "instrument")


def _target(
    row: Mapping[str, str],
    star: list[dict[str, str]],
    path: Path,
    planets: Mapping[str, Planet | str],
    dilution: dict[str, Measured],
) -> OwnTarget:
    """`star` holds the rows that share this one's files."""
    patterns = [path.parent / user_path(p) for p in _entries(row, "files")]
    files = [file for pattern in patterns for file in matching_files(pattern)]
    times = {
        r["name"]: str(existing_spelling(path.parent / user_path(r["times"])))
        for r in star
        if r.get("times")
    }
    options: dict[str, Any] = {}
    faults = [fault for r in star if isinstance(fault := planets[r["name"]], str)]
    try:
        labelled, instruments = labelled_files(_entries(row, "instrument"), path.parent)
        stated: dict[str, Any] = {
            "instruments": instruments,
            "exposures": given_exposures(_entries(row, "exposure")),
            "flux_unit": row.get("flux_unit", "").lower(),
            "columns": ",".join(_entries(row, "columns")),
            **given_time_systems(_entries(row, "time_system")),
        }
        given_columns(stated["columns"])
        files = with_labelled(files, labelled)
        options |= {key: value for key, value in stated.items() if value}
    except InputError as error:
        faults.append(str(error))
    if not (patterns or files):
        faults.append(f"{row['name']} has no files.")
    faults += [f"No light curve matches {p}." for p in patterns if not matching_files(p)]
    faults += [
        f"The times file {p} does not exist." for p in times.values() if not Path(p).is_file()
    ]
    if options.get("flux_unit", "auto") not in ("auto", *FLUX_UNITS):
        faults.append(f"The flux_unit of {row['name']} must be one of {', '.join(FLUX_UNITS)}.")
    if faults:
        return OwnTarget(row["name"], None, [], {}, {}, faults[0])
    bodies = {r["name"]: body for r in star if isinstance(body := planets[r["name"]], Planet)}
    planet = bodies.pop(row["name"])
    system = System(planet, list(bodies.values()), {}, own_star(planet), dilution)
    return OwnTarget(row["name"], system, files, times, options)


def read_target_table(path: Path) -> dict[str, OwnTarget]:
    """The targets to fit, by folder name. Rows with the same files are each other's siblings."""
    table = read_table(path, lambda names: {"name", "period"} <= names)
    if table is None or not table.headings:
        raise InputError(f"{path} needs a header with the columns {', '.join(_REQUIRED)}.")
    for name in _REQUIRED:
        if name not in table.names and not (name == "files" and "instrument" in table.names):
            raise InputError(f"{path} has no column {name}.")
    known = (*_TEXT_COLUMNS, *NUMBER_COLUMNS)
    unused = [name for name in table.names if name and name not in known]
    for name in unused:
        for meant in difflib.get_close_matches(name, set(known) - set(table.names), 1, 0.75):
            raise InputError(f"{path} has a column {name}; did you mean {meant}?")
    notes = [f"These columns of {path.name} were not used: {', '.join(unused)}."] if unused else []
    names = [name for name in known if name in table.names]
    lines, columns = table.columns(names)
    columns[0] = table.names_in(columns[0], notes)
    rows = [
        dict(zip(names, map(str.strip, cells), strict=True)) for cells in zip(*columns, strict=True)
    ]

    planets: dict[str, Planet | str] = {}
    dilutions: dict[str, dict[str, Measured]] = {}
    for line, row in zip(lines, rows, strict=True):
        taken = {folder_name(name).lower() for name in planets}
        if not folder_name(row["name"]) or folder_name(row["name"]).lower() in taken:
            raise InputError(f"{path} line {line} needs a name of its own, with a letter or digit.")
        if row.get("fit", "").lower() not in _YES_NO:
            raise InputError(f"{path} line {line} has {row['fit']!r} for fit; use yes or no.")
        try:
            values = {k: table.parse(k, [row[k]], [line])[0] for k in NUMBER_COLUMNS if k in row}
            values = {key: value for key, value in values.items() if not math.isnan(value)}
            if "dilution" in values:
                share = [values.pop(key) for key in ("dilution", "dilution_err") if key in values]
                dilutions[row["name"]] = {"": own_dilution(share)}
            planets[row["name"]] = own_planet(row["name"], values)
        except InputError as error:
            planets[row["name"]] = str(error)
    targets = {}
    for row in rows:
        if _YES_NO[row.get("fit", "").lower()]:
            star = [other for other in rows if _data_of(other) == _data_of(row)]
            target = _target(row, star, path, planets, dilutions.get(row["name"], {}))
            targets[folder_name(row["name"])] = replace(target, warnings=notes)
    return targets

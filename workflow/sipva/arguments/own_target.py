"""A user's own planet, as given on the command line, in Python or in a target table."""

import difflib
import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from sipva.errors import InputError
from sipva.readers.read_settings import (
    given_columns,
    given_exposures,
    given_time_systems,
    labelled_files,
    with_labelled,
)
from sipva.records.planet import Measured, Planet
from sipva.records.star import Star
from sipva.records.system import System
from sipva.store.formats import user_path
from sipva.tables.folders import existing_spelling, matching_files
from sipva.tables.text_table import read_table
from sipva.units import KEPLER_THIRD

USER_SOURCE = "given by the user"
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


def _check_shape(name: str, given: Mapping[str, float]) -> None:
    if given.get("radius_ratio", 0) >= 1:
        raise InputError(f"The radius ratio of {name} must be under 1.")
    # A planet transits as long as its edge crosses the star's.
    reach = 1 + given.get("radius_ratio", 1) + 3 * given.get("radius_ratio_err", 0)
    if given.get("b", 0) >= min(reach + 3 * given.get("b_err", 0), 2):
        raise InputError(
            f"With b = {given['b']:g}, {name} would not transit; b must be under 1 + radius ratio."
        )
    if KEPLER_THIRD * given.get("density", math.inf) * given["period"] ** 2 <= 1:
        raise InputError(
            f"With a density of {given['density']:g}, {name} would orbit inside its star; "
            "give the star's density in g/cm³."
        )
    u1, u2 = given.get("u1", 0), given.get("u2", 0)
    if ("u1" in given) != ("u2" in given) or min(u1, u1 + 2 * u2) < 0 or u1 + u2 > 1:
        raise InputError(
            f"{name} needs both u1 and u2, of a star that darkens towards its limb: "
            "u1 ≥ 0, u1 + 2 u2 ≥ 0 and u1 + u2 ≤ 1."
        )


def own_planet(name: str, numbers: Mapping[str, float | None]) -> Planet:
    """A planet from NUMBER_COLUMNS, with duration in hours and depth in ppm."""
    if not name.strip():
        raise InputError("The planet's name is empty.")
    given = {key: float(value) for key, value in numbers.items() if value is not None}
    for key in ("period", "t0", "duration"):
        if key not in given:
            raise InputError(f"{name} has no {key}.")
    for key, value in given.items():
        signed = key in ("t0", "u1", "u2") or (key == "b" and value == 0)
        if not math.isfinite(value) or (value <= 0 and not signed):
            kind = "finite" if signed else "positive"
            raise InputError(f"The {key} of {name} is {value:g}, and must be a {kind} number.")
        if key.endswith("_err") and key.removesuffix("_err") not in given:
            raise InputError(f"{name} has {key} but no {key.removesuffix('_err')}.")
    period, hours = given["period"], given["duration"]
    if not 1 / 6 <= hours < 24 * period / 3:
        raise InputError(
            f"A transit of {hours:g} hours does not suit {name}'s period of {period:g} days; "
            "give the duration in hours and the period in days."
        )
    if not 1 <= given.get("depth", 1) < 1e6:
        raise InputError(f"The depth of {name} is {given['depth']:g}; give it in ppm.")
    _check_shape(name, given)

    def measured(key: str) -> Measured | None:
        return Measured(given[key], given.get(f"{key}_err")) if key in given else None

    return Planet(
        name=unicodedata.normalize("NFC", name),
        period=Measured(period, given.get("period_err")),
        t0=given["t0"],
        t0_zero=0.0 if given["t0"] > 2.4e6 else None,
        duration=hours / 24,
        depth=given["depth"] * 1e-6 if "depth" in given else None,
        b=measured("b"),
        radius_ratio=measured("radius_ratio"),
        density=measured("density"),
        u1=given.get("u1"),
        u2=given.get("u2"),
        source=USER_SOURCE,
        given=tuple(key for key in given if not key.endswith("_err")),
    )


def own_star(planet: Planet, known: Star | None = None) -> Star | None:
    """The star, with the density that the user gave for `planet` in place of any other."""
    if "density" not in planet.given:
        return known
    return replace(known or Star(), density=planet.density, source=USER_SOURCE)


def own_dilution(values: Sequence[float]) -> Measured:
    """From a value, or a value and its error."""
    value, *errors = values
    if not (0 <= value < 1 and len(errors) <= 1 and all(0 < error < 1 for error in errors)):
        raise InputError(
            "A dilution is the share of the light that is not the star's, from 0 to under 1, and "
            f"may have a positive error; {', '.join(f'{v:g}' for v in values)} is not one."
        )
    return Measured(value, *errors)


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
    system = System(planet, list(bodies.values()), None, own_star(planet), dilution)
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

"""How to read a star's light curves, and what the user has said about them."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from sipva.errors import InputError
from sipva.photometry.instruments import instrument_name
from sipva.tables.folders import matching_files
from sipva.tables.text_table import column_key
from sipva.units import TIME_ZEROS

EVERY = ""  # as a key of `instruments` or `exposures`: whatever no other key covers
COLUMN_ROLES = ("time", "flux", "error", "exposure", "telescope", "filter", "quality", "quarter")
_ROLE_SPELLINGS = {"instrument": "telescope", "sector": "quarter", "flux_err": "error"}


@dataclass(frozen=True, kw_only=True)
class ReadSettings:
    """config/config.yaml explains the first five."""

    flux_column: str
    quality_bitmask: str | int
    time_system: str
    flux_unit: str
    columns: str | None = None
    instruments: Mapping[str, str] = field(default_factory=dict)  # names, by path
    exposures: Mapping[str, float] = field(default_factory=dict)  # seconds, by instrument
    clocks: Mapping[str, str] = field(default_factory=dict)  # time systems, by instrument
    missions: Mapping[str, str] = field(default_factory=dict)  # of a mirror's files, by path

    def recorded(self) -> dict[str, Any]:
        """For a step's record, without the optional fields that were not given."""
        return {key: value for key, value in asdict(self).items() if value not in ({}, None)}

    def exposure_key(self, instrument: str) -> str | None:
        return covering_key(self.exposures, instrument)


def covering_key(given: Mapping[str, Any], instrument: str) -> str | None:
    """The key that covers an instrument: "LCO g" falls under "LCO" or "g"."""
    covering = [key for key in given if key and f" {key} " in f" {instrument} "]
    return max(covering, key=len, default=EVERY if EVERY in given else None)


def labelled_files(entries: Iterable[str], folder: Path) -> tuple[list[Path], dict[str, str]]:
    """The files of entries such as ``CHEOPS=cheops/*.dat``, and `ReadSettings.instruments`.

    Patterns count from `folder`, and may be joined by commas. A bare name is for every file that
    does not name its own instrument.
    """
    names: dict[str, str] = {}
    for entry in entries:
        label, equals, patterns = (text.strip() for text in entry.partition("="))
        if not label or (equals and not patterns) or (not equals and _finds_files(folder / label)):
            raise InputError(f"The instrument {entry!r} needs the form NAME=FILES.")
        keys = [] if equals else [EVERY]
        whole = matching_files(folder / Path(patterns).expanduser()) if equals else []
        for pattern in [patterns] if whole else filter(None, patterns.split(",")):
            if not (found := matching_files(folder / Path(pattern.strip()).expanduser())):
                raise InputError(f"No light curve of {label} matches {pattern.strip()}.")
            keys += map(str, found)
        name = instrument_name(label)
        for key in keys:
            if names.setdefault(key, name) != name:
                raise InputError(
                    f"{key or 'Every file'} is given to both {names[key]} and {name}; "
                    "write each as NAME=FILES, with each file once."
                )
    return [Path(key) for key in names if key != EVERY], names


def _finds_files(pattern: Path) -> bool:
    return not pattern.is_dir() and bool(matching_files(pattern))


def with_labelled(files: Iterable[Path], labelled: list[Path]) -> list[Path]:
    """Each file once, in the spelling that its label uses."""
    spelt = {path.resolve(): path for path in labelled}
    return list(dict.fromkeys([*(spelt.get(path.resolve(), path) for path in files), *labelled]))


def given_exposures(entries: Iterable[str]) -> dict[str, float]:
    """`ReadSettings.exposures` from entries such as ``120`` and ``CHEOPS=60``."""
    exposures: dict[str, float] = {}
    for entry in entries:
        label, _, text = entry.rpartition("=")
        try:
            seconds = float(text.strip().removesuffix("s").replace(",", "."))
        except ValueError:
            seconds = 0.0
        if not 0 < seconds < float("inf") or (seconds < 10 and "," in text[-4:-3]):
            raise InputError(f"The exposure {entry!r} must be SECONDS or NAME=SECONDS, above zero.")
        if exposures.setdefault(instrument_name(label), seconds) != seconds:
            raise InputError(
                f"Two exposures are given for {label or 'every file'}; write each as NAME=SECONDS."
            )
    return exposures


def given_time_systems(entries: Iterable[str]) -> dict[str, Any]:
    """The fields of ReadSettings that entries such as ``btjd`` and ``Kepler=bkjd`` set."""
    systems: dict[str, str] = {}
    for entry in entries:
        label, _, text = entry.rpartition("=")
        system = text.strip().lower()
        if system not in TIME_ZEROS and (label or system != "auto"):
            raise InputError(
                f"The time system {entry!r} must be SYSTEM or NAME=SYSTEM, where SYSTEM is one of "
                f"{', '.join(TIME_ZEROS)}."
            )
        if systems.setdefault(instrument_name(label), system) != system:
            raise InputError(
                f"Two time systems are given for {label or 'every file'}; write NAME=SYSTEM."
            )
    fields = {"time_system": systems.pop(EVERY, None), "clocks": systems}
    return {key: value for key, value in fields.items() if value}


def given_columns(text: str | None) -> dict[str, list[str]]:
    """Each role's columns, best first, from text such as ``time=BJD,flux=4``."""
    columns: dict[str, list[str]] = {}
    for entry in text.split(",") if text else ():
        role, _, name = map(column_key, entry.partition("="))
        role = _ROLE_SPELLINGS.get(role, role)
        if role not in COLUMN_ROLES or not name:
            raise InputError(
                f"The column {entry!r} must be ROLE=HEADING or ROLE=NUMBER, where ROLE is one of "
                f"{', '.join(COLUMN_ROLES)}."
            )
        columns.setdefault(role, []).append(name)
    return columns

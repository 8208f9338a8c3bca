"""How to read a star's light curves, and what the user has said about them."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from sipva.errors import InputError
from sipva.io.folders import matching_files
from sipva.io.instruments import instrument_name

EVERY = ""  # as a key of `instruments` or `exposures`: whatever no other key covers


@dataclass(frozen=True, kw_only=True)
class ReadSettings:
    """config/config.yaml explains the first four."""

    flux_column: str
    quality_bitmask: str | int
    time_system: str
    flux_unit: str
    instruments: Mapping[str, str] = field(default_factory=dict)  # names, by path
    exposures: Mapping[str, float] = field(default_factory=dict)  # seconds, by instrument

    def recorded(self) -> dict[str, Any]:
        """For a step's record, without the labels and exposures if none were given."""
        return {key: value for key, value in asdict(self).items() if value != {}}

    def exposure_key(self, instrument: str) -> str | None:
        """The key of `exposures` that covers an instrument: "LCO g" falls under "LCO" or "g"."""
        covering = [key for key in self.exposures if key and f" {key} " in f" {instrument} "]
        return max(covering, key=len, default=EVERY if EVERY in self.exposures else None)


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

"""Find the data files in a folder."""

import glob
import re
from pathlib import Path

_LIGHT_CURVE_SUFFIXES = {".fits", ".fit", ".csv", ".tsv", ".txt", ".dat", ".tbl", ".ecsv"}


def data_files(folder: Path) -> list[Path]:
    """The files in a folder, without hidden ones, editors' leftovers and READMEs."""
    return sorted(
        path
        for path in (folder.iterdir() if folder.is_dir() else ())
        if path.is_file() and not re.match(r"[.~]|readme|.*~$", path.name, re.IGNORECASE)
    )


def light_curve_files(folder: Path) -> list[Path]:
    return [
        path
        for path in data_files(folder)
        if Path(path.name.lower().removesuffix(".gz")).suffix in _LIGHT_CURVE_SUFFIXES
    ]


def files_at(path: Path) -> list[Path]:
    """A light-curve file itself, or those in a folder."""
    return light_curve_files(path) if path.is_dir() else [path]


def matching_files(pattern: str | Path) -> list[Path]:
    """A file, the light curves in a folder, or whatever a wildcard matches."""
    path = Path(pattern).expanduser()
    matches = [path] if path.exists() else sorted(map(Path, glob.glob(str(path))))
    return [file for match in matches for file in files_at(match)]

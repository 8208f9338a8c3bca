"""Find the data files in a folder."""

import glob
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from sipva.errors import InputError
from sipva.store.formats import user_path

# AstroImageJ's .xls is tab-separated text.
_LIGHT_CURVE_SUFFIXES = {".fits", ".fit", ".csv", ".tsv", ".txt", ".dat", ".tbl", ".ecsv", ".xls"}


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


def _spellings(path: Path) -> list[str]:
    """An accent is one character or two, depending on the system that named the file."""
    forms = [unicodedata.normalize(form, str(path)) for form in ("NFC", "NFD")]
    own_names = [str(path.parent / Path(form).name) for form in forms]
    return list(dict.fromkeys([str(path), *forms, *own_names]))


def existing_spelling(path: Path) -> Path:
    return next((Path(spelling) for spelling in _spellings(path) if Path(spelling).exists()), path)


def matching_files(pattern: str | Path) -> list[Path]:
    """A file, the light curves in a folder, or whatever a wildcard matches."""
    path = existing_spelling(user_path(pattern))
    found = {match for spelling in _spellings(path) for match in glob.glob(spelling)}
    matches = [path] if path.exists() else sorted(map(Path, found))
    return [file for match in matches for file in files_at(match)]


def given_files(patterns: Iterable[str | Path]) -> list[Path]:
    """`matching_files` of each, which must match some."""
    paths = []
    for pattern in patterns:
        if not (found := matching_files(pattern)):
            lack = "holds no light curves" if Path(pattern).is_dir() else "does not exist"
            raise InputError(f"{pattern} {lack}.")
        paths += found
    return paths

"""Fingerprints of code and inputs."""

import hashlib
import re
from functools import cache
from pathlib import Path

_LIBRARY = Path(__file__).parent
_IMPORT = re.compile(r"^\s*from sipva((?:\.\w+)*) import (\([^)]*\)|.*)", re.MULTILINE)


def file_checksum(path: str | Path) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@cache
def _imported_by(source: Path) -> frozenset[Path]:
    modules = set()
    for dotted, names in _IMPORT.findall(source.read_text(encoding="utf-8")):
        base = _LIBRARY.joinpath(*dotted.split("."))
        modules |= {base.with_suffix(".py"), *(base / f"{n}.py" for n in re.findall(r"\w+", names))}
    return frozenset(module for module in modules if module.is_file())


def library_modules(script: Path) -> set[Path]:
    """The library modules that a script imports, directly or not."""
    found: set[Path] = set()
    waiting = set(_imported_by(script))
    while waiting:
        found |= waiting
        waiting = {module for source in waiting for module in _imported_by(source)} - found
    return found


def code_fingerprint(script: Path) -> str:
    """A hash of those modules' content. Snakemake's own triggers do not follow imports."""
    checksums = "".join(file_checksum(module) for module in sorted(library_modules(script)))
    return hashlib.sha256(checksums.encode()).hexdigest()[:16]

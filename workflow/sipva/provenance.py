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


def library_files(stage: str) -> set[Path]:
    """A stage's module, those it imports directly or not, and their page templates."""
    found: set[Path] = set()
    waiting = {_LIBRARY / "stages" / f"{stage}.py"}
    while waiting:
        found |= waiting
        waiting = {module for source in waiting for module in _imported_by(source)} - found
    return found | {page for path in found if (page := path.with_suffix(".html")).is_file()}


@cache
def code_fingerprint(stage: str) -> str:
    """A hash of those files' content. Snakemake's own triggers do not follow imports."""
    checksums = "".join(file_checksum(path) for path in sorted(library_files(stage)))
    return hashlib.sha256(checksums.encode()).hexdigest()[:16]

"""One run of one stage, and the record that it leaves."""

import importlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from sipva import __version__
from sipva.errors import InputError
from sipva.io.store import read_json, write_json
from sipva.provenance import code_fingerprint, file_checksum, library_versions


@dataclass(kw_only=True)
class Job:
    stage: str
    folder: Path  # holds the stage's products, and those of the stages before it
    settings: dict[str, Any]
    files: dict[str, list[Path]] = field(default_factory=dict)  # inputs from elsewhere, by role
    threads: int = 1
    # The user's configuration, for the download stages: how to fetch is no reason to fetch again.
    overrides: dict[str, Any] = field(default_factory=dict)
    warnings: dict[str, list[str]] = field(default_factory=dict)
    products_read: set[Path] = field(default_factory=set)
    _sources_read: list[Path] = field(default_factory=list)

    @property
    def in_study(self) -> bool:
        """Whether the folder holds a batch of synthetic systems rather than one target."""
        return self.folder.parent.parts[-2:] == ("synthetic", "batches")

    def input(self, name: str) -> Path:
        self.products_read.add(self.folder / name)
        return self.folder / name

    def output(self, name: str) -> Path:
        return self.folder / name

    def figure(self, name: str) -> list[Path]:
        return [self.folder / "figures" / f"{name}.{kind}" for kind in ("png", "pdf")]

    def sources(self, role: str, target: str = "") -> list[Path]:
        """The files of one role: those given, and those that a download's receipt lists."""
        paths = list(self.files.get(role, []))
        for receipt in self.files.get(f"{role}_receipt", []):
            stored = read_json(receipt)
            self.warn(target, stored["warnings"])
            for path in (receipt.parents[2] / name for name in stored["files"]):
                if not path.exists():
                    raise InputError(f"{path} has gone; delete {receipt} to fetch it again.")
                paths.append(path)
        return self.note_read(paths)

    def note_read(self, paths: list[Path]) -> list[Path]:
        self._sources_read += paths
        return paths

    def warn(self, target: str, notes: list[str]) -> None:
        for note in notes:
            print(f"Warning for {target}: {note}")
            self.warnings.setdefault(target, []).append(note)

    def run(self) -> None:
        importlib.import_module(f"sipva.stages.{self.stage}").run(self)
        inputs = {
            str(path.relative_to(self.folder) if path.is_relative_to(self.folder) else path): path
            for path in [*sorted(self.products_read), *self._sources_read]
            if path.is_file()
        }
        record = {
            "stage": self.stage,
            "sipva_version": __version__,
            "code": code_fingerprint(Path(__file__).with_stem(self.stage)),
            "libraries": library_versions(),
            "settings": self.settings,
            "inputs": {name: file_checksum(path) for name, path in inputs.items()},
            "warnings": self.warnings,
        }
        write_json(self.folder / "records" / f"{self.stage}.json", record)

"""The record of a finished download: each file's checksum, origin and date."""

from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from sipva.provenance import file_checksum
from sipva.store.formats import read_json, write_json

ALL_STARS = "all"


class Ledger:
    """One kind of download for one star, by its KOI host number or a name, or for ALL_STARS."""

    def __init__(self, folder: Path, kind: str, host: int | str) -> None:
        whose = f"K{host:05d}" if isinstance(host, int) else host
        self.folder, self.path = folder, folder / "provenance" / f"{whose}_{kind}.json"

    def entries(self) -> dict[Path, dict[str, Any]]:
        stored = read_json(self.path)["files"] if self.path.exists() else {}
        return {self.folder / name: entry for name, entry in stored.items()}

    def files(self, notes: list[str] | None = None) -> list[Path] | None:
        """The files, if the download finished and all are intact. Its warnings join `notes`."""
        if not self.path.exists() or self.altered():
            return None
        if notes is not None:
            notes += read_json(self.path)["warnings"]
        return self.listed()

    def altered(self) -> list[Path]:
        """The files that have been damaged or removed since."""
        entries = self.entries().items()
        return [p for p, e in entries if not (p.is_file() and file_checksum(p) == e["sha256"])]

    @property
    def is_provisional(self) -> bool:
        """Whether the archive gave less than it may have, so that it should be asked again."""
        return self.path.exists() and read_json(self.path).get("provisional", False)

    def listed(self) -> list[Path]:
        """The files that were downloaded, whatever has become of them."""
        return list(self.entries())

    def origins(self) -> list[str]:
        return [entry["origin"] for entry in self.entries().values()]

    def discard(self) -> None:
        """Mark the download unfinished, and remove the files that have been damaged since."""
        for path in self.altered():
            path.unlink(missing_ok=True)
        self.path.unlink(missing_ok=True)

    def record(
        self,
        origins: Mapping[Path, str | None],
        notes: Sequence[str] = (),
        details: Mapping[Path, Mapping[str, Any]] | None = None,
        **about: Any,
    ) -> list[Path]:
        """Mark the download finished. An origin of None keeps the one recorded before.

        `details` are stored with each file, and `about` with the whole.
        """
        earlier, now = self.entries(), datetime.now(UTC).isoformat(timespec="seconds")
        files = {}
        for path, origin in origins.items():
            entry = {"origin": origin or "an earlier, interrupted download", "retrieved": now}
            entry |= earlier.get(path, {}) if origin is None else {}
            entry |= (details or {}).get(path, {})
            files[path.relative_to(self.folder).as_posix()] = entry | {
                "sha256": file_checksum(path)
            }
        write_json(self.path, {"files": files, "warnings": notes, **about})
        return list(origins)

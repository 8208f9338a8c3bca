"""The record of a finished download: each file's checksum, origin and date."""

from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from pathlib import Path

from sipva.provenance import file_checksum
from sipva.store.formats import read_json, write_json

ALL_STARS = "all"


class Ledger:
    """One kind of download for one host star, or for ALL_STARS."""

    def __init__(self, folder: Path, kind: str, host: int | str) -> None:
        whose = f"K{host:05d}" if isinstance(host, int) else host
        self.folder, self.path = folder, folder / "provenance" / f"{whose}_{kind}.json"

    def _entries(self) -> dict[Path, dict[str, str]]:
        stored = read_json(self.path)["files"] if self.path.exists() else {}
        return {self.folder / name: entry for name, entry in stored.items()}

    def files(self, notes: list[str] | None = None) -> list[Path] | None:
        """The files, if the download finished and all are intact. Its warnings join `notes`."""
        entries = self._entries()
        intact = all(p.is_file() and file_checksum(p) == e["sha256"] for p, e in entries.items())
        if not (self.path.exists() and intact):
            return None
        if notes is not None:
            notes += read_json(self.path)["warnings"]
        return list(entries)

    def listed(self) -> list[Path]:
        """The files that were downloaded, whatever has become of them."""
        return list(self._entries())

    def origins(self) -> list[str]:
        return [entry["origin"] for entry in self._entries().values()]

    def discard(self) -> None:
        """Mark the download unfinished, and remove the files that have been damaged since."""
        for path, entry in self._entries().items():
            if path.is_file() and file_checksum(path) != entry["sha256"]:
                path.unlink()
        self.path.unlink(missing_ok=True)

    def record(self, origins: Mapping[Path, str | None], notes: Sequence[str] = ()) -> list[Path]:
        """Mark the download finished. An origin of None keeps the one recorded before."""
        earlier, now = self._entries(), datetime.now(UTC).isoformat(timespec="seconds")
        files = {}
        for path, origin in origins.items():
            entry = {"origin": origin or "an earlier, interrupted download", "retrieved": now}
            entry |= earlier.get(path, {}) if origin is None else {}
            files[path.relative_to(self.folder).as_posix()] = entry | {
                "sha256": file_checksum(path)
            }
        write_json(self.path, {"files": files, "warnings": notes})
        return list(origins)

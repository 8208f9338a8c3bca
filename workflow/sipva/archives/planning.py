"""Where each of a KOI's inputs comes from: the mirror, an earlier download, or the network."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from sipva.archives.ledger import Ledger
from sipva.archives.mirror import Mirror
from sipva.records.koi import host_number
from sipva.records.published import TABLE_1

KINDS = ("catalogs", "light_curves", "holczer", "star", "limb_darkening")
# A run goes on without these if their archive is down.
OPTIONAL_KINDS = ("holczer", "star")


class Source(NamedTuple):
    files: list[Path]  # in the mirror
    receipts: list[Path]  # of a download, made or still to be made


class Planner:
    """Decides from what is on disk, and the same before a download as after it."""

    def __init__(self, config: Mapping[str, Any], mirror: Path | None) -> None:
        self.config, self.mirror = config, Mirror(mirror)
        self.downloads = Path(config["downloads"]["folder"]).expanduser()

    @cached_property
    def _downloaded(self) -> Mirror:
        return Mirror(self.downloads)

    def _receipt(self, kind: str, host: int) -> list[Path]:
        possible = not self.config["offline"] or Ledger(self.downloads, kind, host).path.exists()
        return [self.downloads / "receipts" / str(host) / f"{kind}.json"] if possible else []

    def forget_outages(self) -> None:
        """A new run tries every archive afresh, though not before a wait that it asked for."""
        for note in self.downloads.glob("receipts/.unreachable-*"):
            note.unlink(missing_ok=True)

    def is_settled(self, kind: str, host: int) -> bool:
        """Whether the archive has given its answer on one of OPTIONAL_KINDS."""
        from sipva.archives.vizier import holczer_is_settled

        if kind == "holczer":
            return holczer_is_settled(self.downloads, host)
        return Ledger(self.downloads, kind, host).path.exists()

    def host_catalogs(self, host: int) -> Source:
        """What a download needs to know the star by."""
        if host in self.mirror.catalogs.rows:
            return Source(self.mirror.catalog_files(f"{host}.01"), [])
        return Source([], self._receipt("catalogs", host))

    def source(self, kind: str, koi: str) -> Source:
        mirror, host = self.mirror, host_number(koi)
        if kind == "catalogs":
            files, enough = mirror.catalog_files(koi), mirror.lists(koi)
        elif kind == "light_curves":
            files = mirror.light_curve_files(mirror.kic(koi))
            if not files and self.config["offline"] and not self._receipt(kind, host):
                files = mirror.light_curve_files(self._downloaded.kic(koi))
            enough = bool(files)
        elif kind == "holczer":
            wanted = self.config["times"]["use_tables"]
            files = mirror.holczer_files(koi) if wanted else []
            enough = not wanted or mirror.has_times(koi)
        elif kind == "star":
            # Offline there is nothing to decide, and the tables are slow to read.
            files = mirror.star_files
            enough = not self._receipt(kind, host) or mirror.has_star(mirror.kic(koi))
        else:
            wanted = self.config["priors"]["limb_darkening"] == "ldtk"
            files = mirror.limb_darkening_files(koi) if wanted else []
            enough = not wanted or bool(files)
        return Source(files, [] if enough else self._receipt(kind, host))

    def times_files(self, koi: str) -> list[Path]:
        return self.mirror.times_files(koi) if self.config["times"]["use_tables"] else []

    def why_absent(self, koi: str) -> str:
        """Offline, a real KOI without data is left out. An unknown one is an error instead."""
        if not self.config["offline"] or any(self.source("light_curves", koi)):
            return ""
        if self.mirror.lists(koi):
            is_real = self.mirror.kic(koi) is not None
        else:
            is_real = self._downloaded.lists(koi) or (
                koi in TABLE_1 and not self.mirror.catalogs.unreadable
            )
        lack = "The mirror lacks its data" if self.mirror.folder else "No mirror is set"
        return f"{lack}, and offline is true." if is_real else ""

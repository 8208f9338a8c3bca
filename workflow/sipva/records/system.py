"""A target with its star and its siblings, and the stored form of that."""

import re
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from sipva.io.store import read_json
from sipva.records.planet import Planet


def title_of(name: str) -> str:
    return f"KOI {name}" if re.fullmatch(r"\d+\.\d\d", name) else name


@dataclass(frozen=True)
class System:
    target: Planet
    siblings: list[Planet]
    kic: int | None

    @property
    def planets(self) -> list[Planet]:
        return [self.target, *self.siblings]

    @property
    def title(self) -> str:
        return title_of(self.target.name)

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def read(cls, path: str | Path) -> "System":
        return cls.from_json(read_json(path))

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "System":
        siblings = [Planet.from_json(sibling) for sibling in stored["siblings"]]
        return cls(Planet.from_json(stored["target"]), siblings, stored["kic"])

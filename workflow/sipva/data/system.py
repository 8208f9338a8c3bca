"""A target with its star and its siblings, and the stored form of that."""

from dataclasses import dataclass
from pathlib import Path

from sipva.data.planet import Planet
from sipva.data.store import read_json, write_json


@dataclass(frozen=True)
class System:
    target: Planet
    siblings: list[Planet]
    kic: int | None

    @property
    def planets(self) -> list[Planet]:
        return [self.target, *self.siblings]

    def write(self, path: str | Path) -> None:
        siblings = [sibling.to_json() for sibling in self.siblings]
        write_json(path, {"kic": self.kic, "target": self.target.to_json(), "siblings": siblings})

    @classmethod
    def read(cls, path: str | Path) -> "System":
        stored = read_json(path)
        siblings = [Planet.from_json(sibling) for sibling in stored["siblings"]]
        return cls(Planet.from_json(stored["target"]), siblings, stored["kic"])

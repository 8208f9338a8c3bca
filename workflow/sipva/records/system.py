"""A target with its star and its siblings."""

import re
from dataclasses import dataclass

from sipva.records.planet import Planet
from sipva.records.star import Star


def title_of(name: str) -> str:
    return f"KOI {name}" if re.fullmatch(r"\d+\.\d\d", name) else name


@dataclass(frozen=True)
class System:
    target: Planet
    siblings: list[Planet]
    kic: int | None
    star: Star | None = None

    @property
    def planets(self) -> list[Planet]:
        return [self.target, *self.siblings]

    @property
    def title(self) -> str:
        return title_of(self.target.name)

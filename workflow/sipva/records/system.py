"""A target with its star and its siblings."""

import re
from dataclasses import dataclass, field

from sipva.records.planet import Measured, Planet
from sipva.records.star import Star


def title_of(name: str) -> str:
    return f"KOI {name}" if re.fullmatch(r"\d+\.\d\d", name) else name


@dataclass(frozen=True)
class System:
    target: Planet
    siblings: list[Planet]
    kic: int | None
    star: Star | None = None
    # The known share of the light that is not the star's, by instrument; "" for the only one.
    dilution: dict[str, Measured] = field(default_factory=dict)

    @property
    def planets(self) -> list[Planet]:
        return [self.target, *self.siblings]

    @property
    def title(self) -> str:
        return title_of(self.target.name)

"""What a catalog says about one planet."""

from dataclasses import asdict, dataclass
from typing import Any


@dataclass(frozen=True)
class Measured:
    value: float
    error: float | None = None  # the mean of the upper and lower errors


@dataclass(frozen=True, kw_only=True)
class Planet:
    name: str
    period: Measured  # days
    t0: float  # BKJD
    duration: float  # T14, days
    depth: float | None = None  # fraction of the star's light
    b: Measured | None = None
    radius_ratio: Measured | None = None
    density: Measured | None = None  # of the star, g/cm³
    eccentricity: float | None = None
    omega: float | None = None  # degrees
    u1: float | None = None
    u2: float | None = None
    radius_earth: float | None = None
    source: str = ""  # the file that the row came from

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Planet":
        fields: dict[str, Any] = {
            name: Measured(**value) if isinstance(value, dict) else value
            for name, value in stored.items()
        }
        return cls(**fields)

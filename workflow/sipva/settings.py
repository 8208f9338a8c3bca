"""The choices behind the robust fit. config/config.yaml explains each."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, kw_only=True)
class RobustSettings:
    year: float = 365.0
    min_transits: int = 3
    sigma: float = 3.0
    survival_sigma: float = 2.5
    permutations: int = 9999
    cadence: str = "prefer_short"  # or "long" or "short"
    window_days: float = 0.9
    clip_sigma: float = 5.0
    limb_darkening_width: float = 0.1
    bdot_width: float = 0.2
    eccentricity_width: float = 0.05
    eccentric_share: float = 0.2
    eccentric_width: float = 0.25
    draws: int = 2000

    @classmethod
    def from_config(cls, config: Mapping[str, Any]) -> "RobustSettings":
        """From a whole configuration, since the paper's method shares some of these."""
        return cls(
            **config["robust"],
            **config["vet"],
            year=config["year"],
            min_transits=config["min_transits"],
            cadence=config["segments"]["cadence"],
            limb_darkening_width=config["priors"]["limb_darkening_width"],
            bdot_width=config["priors"]["bdot_width"],
        )

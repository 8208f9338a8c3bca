"""The robust drift, and the verdict on it."""

from dataclasses import dataclass, field
from typing import Any

from sipva.arrays import Floats, Ints


@dataclass(frozen=True)
class Check:
    passed: bool | None  # None where the question does not arise, or the data cannot answer it
    finding: str
    numbers: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class TransitMeasures:
    """One entry for each transit that measures b²."""

    epoch: Ints
    time: Floats
    years: Floats
    b2: Floats
    b2_err: Floats  # for white noise
    depth: Floats  # over the joint model's depth for that b²
    depth_err: Floats
    cadence: Ints  # exposure, in seconds
    band: Ints
    quarter: Ints  # as in the files, or else 93-day blocks from the first transit


@dataclass(frozen=True, kw_only=True)
class Vetting:
    b2dot_robust: float | None = None
    b2dot_err_robust: float | None = None
    z_robust: float | None = None
    fap: float | None = None
    verdict: str = ""
    verdict_reasons: list[str] = field(default_factory=list)
    checks: dict[str, Check] = field(default_factory=dict)

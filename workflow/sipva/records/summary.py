"""One target's numbers, and the record of how they were made. docs/outputs.md has the keys."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from sipva.records.vetting import Check


@dataclass(kw_only=True)
class Step:
    """What one step of the method was given, and what it warned of."""

    stage: str = ""
    sipva_version: str
    code: str
    libraries: dict[str, str] = field(default_factory=dict)
    settings: dict[str, Any]
    inputs: dict[str, str]  # SHA-256 by file name
    warnings: dict[str, list[str]] = field(default_factory=dict)  # by target

    def warn(self, target: str, notes: Iterable[str]) -> None:
        self.warnings.setdefault(target, []).extend(notes)


@dataclass(frozen=True, kw_only=True)
class Summary:
    """Rates are per year. What could not be measured is None."""

    target: str
    simulated: bool
    n_candidate: int | None = None
    n_used: int | None = None
    converged: bool
    b0: float | None = None
    b0_err: float | None = None
    b0_low: float | None = None
    b0_high: float | None = None
    bdot: float | None = None
    bdot_err: float | None = None
    bdot_low: float | None = None
    bdot_high: float | None = None
    z_sipva: float | None = None
    b2dot: float | None = None
    b2dot_err: float | None = None
    b2dot_low: float | None = None
    b2dot_high: float | None = None
    z_b2: float | None = None
    slope_if: float | None = None
    slope_if_err: float | None = None
    z_if: float | None = None
    slope_tdv: float | None = None
    slope_tdv_err: float | None = None
    z_tdv: float | None = None
    b2dot_robust: float | None = None
    b2dot_err_robust: float | None = None
    z_robust: float | None = None
    fap: float | None = None
    verdict: str = ""
    verdict_reasons: list[str] = field(default_factory=list)
    t_ref: float | None = None
    time_system: str = ""
    n_short_cadence: int | None = None
    n_epochs_unconverged: int | None = None
    joint_converged: bool | None = None
    ess_bdot: float | None = None
    rhat: float | None = None
    warnings: list[str] = field(default_factory=list)
    dropped: dict[str, int] = field(default_factory=dict)
    checks: dict[str, Check] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class PlanetSummary(Summary):
    """The content of summary.json, for a planet that is not one of a study's."""

    period: float
    radius_earth: float | None
    catalog: str
    limb_darkening: str
    seed: int
    curved: dict[str, Any] | None = None
    provenance: dict[str, Step]


FITTED, NOT_RUN, FAILED = "fitted", "not run", "failed"


@dataclass(frozen=True)
class Outcome:
    """What a run made of one planet: its summary, or why there is none."""

    target: str
    status: str
    reason: str = ""
    summary: PlanetSummary | None = None

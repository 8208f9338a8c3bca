"""A survey's stars, and its catalog. Rates are per year."""

from dataclasses import dataclass, field
from typing import Any

from sipva.records.robust import Check
from sipva.records.system import System

# Statuses, besides those of records.summary.
LEFT_OUT, NOT_CONVERGED = "left out", "not converged"


def _column(meaning: str, unit: str = "", default: Any = None) -> Any:
    return field(default=default, metadata={"meaning": meaning, "unit": unit})


@dataclass(frozen=True, kw_only=True)
class Entry:
    """One row of the catalog. The selection, the fit and the whole survey each fill in a part."""

    target: str = _column("KOI", default="")
    status: str = _column("fitted, not converged, failed, not run or left out", default="")
    reason: str = _column("Why the status is not fitted", default="")
    verdict: str = _column("drift, doubtful or no drift, for this planet alone", default="")
    q_value: float | None = _column("Benjamini-Hochberg q-value among the fitted planets")
    candidate: bool = _column("The verdict is drift, and q is within the survey's", default=False)
    z_robust: float | None = _column("Significance of the rate of b^2, in sigma")
    p_value: float | None = _column("Two-sided, from z_robust")
    fap: float | None = _column("False-alarm probability from shuffling the epochs")
    b2dot_robust: float | None = _column("Rate of b^2", "1/yr")
    b2dot_err_robust: float | None = _column("Its error", "1/yr")
    b2dot_limit: float | None = _column("95 % upper limit on the size of that rate", "1/yr")
    b2dot_detectable: float | None = _column("Rate that is a drift half of the time", "1/yr")
    b2dot_complete50: float | None = _column("Rate that is a candidate half of the time", "1/yr")
    b2dot_complete90: float | None = _column("Rate that is a candidate 9 times in 10", "1/yr")
    b0_robust: float | None = _column("Impact parameter at t_ref_robust")
    b0_err_robust: float | None = _column("Its error")
    bdot_robust: float | None = _column("Rate of b", "1/yr")
    bdot_err_robust: float | None = _column("Its error", "1/yr")
    t_ref_robust: float | None = _column("First transit that was used, as BJD - 2454833", "d")
    n_used_robust: int | None = _column("Transits that were used")
    n_observed: int | None = _column("Transits during which there are data")
    error_scale: float | None = _column("The rate's error over that of the noise model alone")
    checks_passed: str = _column("Names, separated by spaces", default="")
    checks_failed: str = _column("Those that forbid a drift", default="")
    cautions: str = _column("Failed checks that only qualify the answer", default="")
    kic: int | None = _column("Number of the star in the Kepler Input Catalog")
    kepler_name: str = _column("From the KOI table", default="")
    disposition: str = _column("From the KOI table", default="")
    period: float | None = _column("From the KOI table", "d")
    radius_earth: float | None = _column("From the KOI table", "earthRad")
    snr: float | None = _column("Signal-to-noise ratio of all transits, from the KOI table")
    simulated: bool = _column("The light curve is simulated", default=False)
    verdict_reasons: str = _column("Sentences", default="")
    warnings: str = _column("Sentences", default="")


@dataclass(frozen=True)
class Target:
    entry: Entry  # as the selection leaves it
    system: System


@dataclass(frozen=True, kw_only=True)
class SurveyStar:
    """A star, the planets of it that are to be fitted, and what the mirror has of it."""

    host: int
    kic: int
    targets: list[Target]
    light_curves: list[str]
    times_files: list[str]
    holczer_files: list[str]
    kois_to_time: list[str]  # whose published times are to be asked for
    stamp: str  # changes when any of these files does


@dataclass(frozen=True)
class Batch:
    stars: list[SurveyStar]


@dataclass(frozen=True)
class Plan:
    batches: list[str]
    n_planets: int
    n_stars: int
    n_others: int  # KOIs that are not to be fitted
    unmirrored: list[int]  # the hosts whose light curves the mirror lacks
    warnings: list[str]


@dataclass(frozen=True, kw_only=True)
class Limits:
    """Of reading one star, and of fitting one planet."""

    seconds: float
    memory_mb: float


@dataclass(frozen=True)
class Delivery:
    """What went wrong in a batch's downloads, by host."""

    problems: dict[str, str]  # why there are no light curves
    warnings: dict[str, list[str]]


@dataclass(frozen=True, kw_only=True)
class PlanetResult:
    entry: Entry
    key: str  # a hash of all but the light curves that it rests on; empty if it is provisional
    light_curves: dict[str, str] = field(default_factory=dict)  # checksums by file name
    checks: dict[str, Check] = field(default_factory=dict)

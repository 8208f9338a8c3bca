"""A survey's stars, and its catalog. Rates are per year."""

from dataclasses import dataclass, field

from sipva.records.answer import Answer, described
from sipva.records.robust import Check
from sipva.records.system import System

# Statuses, besides those of records.summary.
LEFT_OUT, NOT_CONVERGED = "left out", "not converged"


@dataclass(frozen=True, kw_only=True)
class Entry(Answer):
    """One row of the catalog. The selection, the fit and the whole survey each fill in a part."""

    status: str = described("fitted, not converged, failed, not run or left out", default="")
    reason: str = described("Why the status is not fitted", default="")
    q_value: float | None = described("Benjamini-Hochberg q-value among the fitted planets")
    candidate: bool = described("The verdict is drift, with q within the survey's", default=False)
    p_value: float | None = described("Two-sided, from z_robust")
    duration_rate_complete50: float | None = described(
        "Rate of the duration that is a candidate half of the time", "min/yr"
    )
    duration_rate_complete90: float | None = described("The same, 9 times in 10", "min/yr")
    b2dot_complete50: float | None = described("Rate that is a candidate half of the time", "1/yr")
    b2dot_complete90: float | None = described("Rate that is a candidate 9 times in 10", "1/yr")
    checks_passed: str = described("Names, separated by spaces", default="")
    checks_failed: str = described("Those that forbid a drift", default="")
    cautions: str = described("Failed checks that only qualify the answer", default="")
    kic: int | None = described("Number of the star in the Kepler Input Catalog")
    kepler_name: str = described("From the KOI table", default="")
    disposition: str = described("From the KOI table", default="")
    period: float | None = described("From the KOI table", "d")
    radius_earth: float | None = described("From the KOI table", "earthRad")
    snr: float | None = described("Signal-to-noise ratio of all transits, from the KOI table")
    verdict_reasons: str = described("Sentences", default="")
    warnings: str = described("Sentences", default="")


@dataclass(frozen=True)
class SurveyPlanet:
    entry: Entry  # as the selection leaves it
    system: System


@dataclass(frozen=True, kw_only=True)
class SurveyStar:
    """A star, the planets of it that are to be fitted, and what the mirror has of it."""

    host: int
    kic: int
    targets: list[SurveyPlanet]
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

"""The numbers of the robust fit that every product carries."""

from dataclasses import dataclass, field, fields
from statistics import NormalDist
from typing import Any

NINE_IN_TEN = NormalDist().inv_cdf(0.9)


def described(meaning: str, unit: str = "", default: Any = None) -> Any:
    """A field with its meaning and its unit, as astropy spells it, for a catalog's header."""
    return field(default=default, metadata={"meaning": meaning, "unit": unit})


@dataclass(frozen=True, kw_only=True)
class Answer:
    """A field here is a key of vetting.json and summary.json, and a column of systems.csv and of
    the survey's catalog. It is None without a fit, or if the release that stored it lacked it.
    """

    target: str = described("The planet", default="")
    simulated: bool = described("The light curve is simulated", default=False)
    verdict: str = described("drift, doubtful or no drift, for this planet alone", default="")
    duration_rate: float | None = described("Mean rate of the duration, T14", "min/yr")
    duration_rate_err: float | None = described("Its error", "min/yr")
    duration_rate_limit: float | None = described("95 % upper limit on its size", "min/yr")
    duration_rate_detectable: float | None = described(
        "Size of it that is a drift half of the time", "min/yr"
    )
    detectable_per_sigma: float | None = described("Factor on that size for one more sigma")
    duration_rate_nine_in_ten: float | None = described(
        "Size that is a drift nine times in ten", "min/yr"
    )
    b2dot_robust: float | None = described("Rate of b^2", "1/yr")
    b2dot_err_robust: float | None = described("Its error, with that of the shape", "1/yr")
    z_robust: float | None = described("Significance; positive if the duration shrinks")
    fap: float | None = described("Share of shuffles as significant; no false-alarm probability")
    b2dot_limit: float | None = described("95 % upper limit on the size of the rate of b^2", "1/yr")
    b2dot_detectable: float | None = described("Rate that is a drift half of the time", "1/yr")
    b0_robust: float | None = described("Impact parameter at t_ref_robust")
    b0_err_robust: float | None = described("Its error")
    bdot_robust: float | None = described("Rate of b", "1/yr")
    bdot_err_robust: float | None = described("Its error", "1/yr")
    period_robust: float | None = described("Fitted period", "d")
    period_err_robust: float | None = described("Its error", "d")
    duration_robust: float | None = described("Fitted T14, at the mean b^2", "h")
    duration_err_robust: float | None = described("Its error", "h")
    radius_ratio_robust: float | None = described("Fitted radius ratio")
    radius_ratio_err_robust: float | None = described("Its error")
    t_ref_robust: float | None = described("First transit used; for Kepler, BJD - 2454833", "d")
    n_observed: int | None = described("Transits during which there are data")
    n_used_robust: int | None = described("Transits that were used")
    error_scale: float | None = described("Scatter of a transit's b^2, over its error")

    @property
    def detection_width(self) -> float | None:
        """Of the curve of detection against rate (equation 12 of method.md)."""
        if self.duration_rate_nine_in_ten and self.duration_rate_detectable:
            return (self.duration_rate_nine_in_ten - self.duration_rate_detectable) / NINE_IN_TEN
        return self.duration_rate_err  # all that a result of version 0.3 has


def part_of(record: Answer, base: type[Answer]) -> dict[str, Any]:
    """The fields that `record` inherits from `base`, for another record that extends `base`."""
    return {each.name: getattr(record, each.name) for each in fields(base)}

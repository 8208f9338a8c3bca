"""The numbers that a fit quotes."""

import numpy as np

from sipva.robust.fit import DriftFit
from sipva.robust.layout import OFFSET_TREND
from sipva.sampling.intervals import Interval

_LIMIT = 0.95


def _period(fit: DriftFit) -> tuple[float, float]:
    """Of the line through the fitted centres. Any timing variations are in its error."""
    layout, epochs = fit.transits.trial.layout, fit.table.epoch
    line = np.polynomial.Polynomial.fit(epochs, fit.transits.centres, 1).convert()
    wander = np.std(fit.transits.centres - line(epochs)) / np.sqrt(len(epochs) * np.var(epochs))
    formal = fit.drift.solution.error(OFFSET_TREND) * layout.period / layout.half_span
    return float(line.coef[1]), float(np.hypot(formal, wander))


def estimates(fit: DriftFit) -> dict[str, float]:
    """Fields of `Answer`."""
    drift, samples, rate = fit.drift, fit.samples, fit.drift.rate
    limit = np.copysign(rate.size_limit(_LIMIT), rate.median)
    numbers = {
        "z_robust": rate.z,
        "duration_rate": float(drift.duration_rate(rate.median)),
        "duration_rate_err": drift.duration_rate_err,
        "duration_rate_limit": abs(float(drift.duration_rate(limit))),
        "b2dot_limit": float(np.quantile(abs(fit.b2dot), _LIMIT)),
        "error_scale": drift.error_scale,
    }
    numbers["period_robust"], numbers["period_err_robust"] = _period(fit)
    drawn = {"b2dot": fit.b2dot, "b0": samples.b0, "bdot": samples.bdot}
    for name, draws in (
        drawn | {"duration": 24 * samples.duration, "radius_ratio": samples.p}
    ).items():
        found = Interval.of(draws)
        numbers |= {f"{name}_robust": found.median, f"{name}_err_robust": found.half_width}
    return numbers

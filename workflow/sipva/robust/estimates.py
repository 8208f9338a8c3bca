"""The numbers that a fit quotes."""

from dataclasses import astuple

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


def estimates(fit: DriftFit, detectable: float) -> dict[str, float]:
    """Fields of `Answer`. `detectable` is a size of the layout's rate."""
    drift, samples, rate = fit.drift, fit.samples, fit.drift.rate
    longest, median, shortest = drift.duration_rate(np.array(astuple(rate.interval))).tolist()
    limit = max(np.copysign(rate.size_limit(_LIMIT), rate.median), fit.best_rate, key=abs)
    numbers = {
        "z_robust": rate.z,
        "duration_rate": median,
        "duration_rate_err": (longest - shortest) / 2,
        "duration_rate_limit": abs(float(drift.duration_rate(limit))),
        "duration_rate_detectable": abs(float(drift.duration_rate(detectable))),
        "b2dot_limit": max(
            float(np.quantile(abs(fit.b2dot), _LIMIT)), drift.b2dot(abs(fit.best_rate))
        ),
        "b2dot_detectable": drift.b2dot(detectable),
        "error_scale": drift.error_scale,
    }
    numbers["period_robust"], numbers["period_err_robust"] = _period(fit)
    drawn = {"b2dot": fit.b2dot, "b0": samples.b0, "bdot": samples.bdot}
    for name, draws in (
        drawn | {"duration": 24 * samples.duration, "radius_ratio": samples.p}
    ).items():
        found = Interval.of(draws)
        numbers |= {
            f"{name}_robust": found.median,
            f"{name}_err_robust": (found.high - found.low) / 2,
        }
    return numbers

"""Fold and bin the fitted transits, to show how well the model fits them."""

from typing import Any

import numpy as np

from sipva.arrays import Floats, Ints
from sipva.noise.kalman import whiten
from sipva.records.robust import FoldedHalf, FoldedTransits
from sipva.robust.fit import DriftFit
from sipva.robust.layout import CURVE, DEPTH_TREND, LN_DURATION, RATE
from sipva.transits.likelihood import CENTRE, LEVEL, transit_dips
from sipva.units import MINUTES_PER_DAY, is_long_cadence

_MOST_KINDS = 3
_FEWEST_BINS, _MOST_BINS = 15, 45
_REACH = 0.8  # from mid-transit, in durations


def _dips(fit: DriftFit, *, steady: bool) -> Floats:
    """At the fitted centres and depths. Any scatter of the duration is left for the residuals."""
    trial, trends = fit.transits.trial, [RATE, CURVE, DEPTH_TREND]
    # The trial may be the steady fit, about which the drift was measured.
    values = trial.values.copy()
    values[trends] = fit.drift.solution.values[trends]
    if steady:
        values[[RATE, CURVE]] = 0
    params = trial.layout.transit_params(values, trial.summed_effects * [0, 1])
    params[:, CENTRE] = trial.scores.centre
    return transit_dips(trial.data, trial.table, params, trial.layout.period)


def _kinds(fit: DriftFit) -> Ints:
    """Of each window, by passband and cadence. The least telling kinds are pooled as the last."""
    is_long = [is_long_cadence(exposure) for exposure in fit.transits.windows.exposure]
    kind = np.unique(2 * fit.table.band + is_long, return_inverse=True)[1]
    rank = np.argsort(np.argsort(-np.bincount(kind, fit.table.b2_err**-2.0)))
    return np.minimum(rank[kind], _MOST_KINDS - 1)


def fold_transits(fit: DriftFit) -> FoldedTransits:
    windows, trial, table = fit.transits.windows, fit.transits.trial, fit.table
    owner, dips = windows.owner, _dips(fit, steady=False)
    # What the noise model predicts of a point, from those before it, is the star's variability.
    # The drift's signal passes through the same filter as the data. Otherwise, whatever the noise
    # model absorbs would seem to follow the model that was subtracted.
    kalman, level = trial.data.kalman, trial.transit_params[owner, LEVEL]
    residual = whiten(kalman, windows.points.flux - level + dips) / kalman.weight
    signal = whiten(kalman, _dips(fit, steady=True) - dips) / kalman.weight
    weight = kalman.weight**2
    time = windows.points.time - trial.scores.centre[owner]
    columns = {"model": -1e6 * dips, "residual": 1e6 * residual, "signal": 1e6 * signal}
    columns["minutes"] = MINUTES_PER_DAY * time
    kinds, is_late, halves = _kinds(fit), trial.layout.x > 0, []
    for kind, late in sorted(set(zip(kinds.tolist(), is_late.tolist(), strict=True))):
        alike = kinds == kind
        own = alike & (is_late == late)
        reach = _REACH * np.exp(trial.values[LN_DURATION]) + windows.exposure[alike].max() / 2
        snr = np.sqrt(np.sum(weight * dips**2, where=alike[owner]))
        count = np.clip(snr // 3, _FEWEST_BINS, _MOST_BINS)
        near = own[owner] & (abs(time) < reach)
        bins = np.unique((time[near] / reach + 1) * count // 2, return_inverse=True)[1]
        total = np.bincount(bins, weight[near])
        means: dict[str, Any] = {
            name: np.round(np.bincount(bins, (weight * values)[near]) / total, 2)
            for name, values in columns.items()
        }
        halves.append(
            FoldedHalf(
                kind=kind,
                late=late,
                bands=np.unique(table.band[own]).tolist(),
                cadences=np.unique(table.cadence[own]).tolist(),
                n_transits=len(np.unique(table.epoch[own])),
                error=np.round(1e6 / np.sqrt(total), 2),
                **means,
            )
        )
    small = 1e-4
    return FoldedTransits(
        split=float(np.interp(0, trial.layout.x, windows.origin)),
        minutes_per_b2=float(fit.drift.duration_rate(small)) / fit.drift.b2dot(small),
        halves=halves,
    )

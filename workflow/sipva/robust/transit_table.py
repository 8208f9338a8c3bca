"""Each transit's own b², depth and centre, by a linear step from the shared fit."""

import numpy as np

from sipva.arrays import Floats
from sipva.records.robust import TransitTable
from sipva.robust.drift import Drift
from sipva.robust.transit_fit import TransitFit
from sipva.transits.likelihood import B2, CENTRE, DEPTH
from sipva.units import SECONDS_PER_DAY


def _own_centres(fit: TransitFit) -> tuple[Floats, Floats]:
    """The centres and their errors, with the prior divided out of their posteriors."""
    trial, scatter = fit.trial, fit.trial.priors.timing_scatter
    weight = trial.scores.information[:, CENTRE, CENTRE] + 1e-6
    step = trial.scores.gradient[:, CENTRE] / weight
    error = np.sqrt(np.maximum(1 / weight - scatter**2, trial.scores.centre_variance))
    return fit.windows.origin + trial.transit_params[:, CENTRE] + step, error


def tabulate_transits(fit: TransitFit, drift: Drift) -> TransitTable:
    linear, scales, values = drift.scales.linear, drift.scales.priors.scales, drift.solution.values
    layout, windows, effects = linear.layout, fit.windows, fit.trial.summed_effects
    jacobian, units = layout.jacobian(linear.values, effects)
    model = fit.trial.transit_params + jacobian @ (values - linear.values)
    chord2, depth_unit = units.T
    b2_miss, depth_miss = linear.residuals(values).T
    # b² is measured at the depth of its visit, and the depth with b² free.
    carried, variance = linear.given_depth(scales)
    b2_miss = b2_miss - carried * (depth_miss - linear.effects(values, scales)[1][linear.visit, 1])
    usual = values[layout.band_depth][layout.groups.band]

    time, time_err = _own_centres(fit)
    return TransitTable(
        epoch=windows.epoch,
        time=time,
        time_err=time_err,
        years=(fit.centres - fit.centres[0]) / drift.year,
        b2=model[:, B2] + chord2 * (b2_miss - effects[:, 0]),
        b2_err=abs(chord2) * np.sqrt(variance),
        speed_sensitivity=chord2 * (linear.by_speed[:, 0] - carried * linear.by_speed[:, 1]),
        depth=(model[:, DEPTH] + depth_unit * (depth_miss - effects[:, 1])) / usual,
        depth_err=np.sqrt(linear.covariance[:, 1, 1]) * abs(depth_unit / usual),
        cadence=np.round(windows.exposure * SECONDS_PER_DAY).astype(np.int64),
        band=layout.groups.band,
        quarter=layout.groups.quarter,
        season=layout.groups.season,
    )

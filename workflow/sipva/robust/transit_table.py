"""Each transit's own b², depth and centre, by a linear step from the shared fit."""

from dataclasses import replace

import numpy as np

from sipva.arrays import Floats
from sipva.records.robust import TransitTable
from sipva.robust.drift import Drift, DriftProblem
from sipva.robust.layout import CURVE, RATE
from sipva.robust.linear import Linear
from sipva.robust.nuisances import learn_nuisances
from sipva.robust.priors import RobustPriors
from sipva.robust.transit_fit import TransitFit
from sipva.transits.likelihood import B2, CENTRE, DEPTH, LN_AXIS
from sipva.units import SECONDS_PER_DAY

# Stands for no information at all, so that every error is finite.
_NOTHING = 1e-6


def _own_centres(fit: TransitFit) -> tuple[Floats, Floats]:
    """The centres and their errors, with the prior divided out of their posteriors."""
    trial, scatter = fit.trial, fit.trial.priors.timing_scatter
    weight = trial.scores.information[:, CENTRE, CENTRE] + _NOTHING
    step = trial.scores.gradient[:, CENTRE] / weight
    error = np.sqrt(np.maximum(1 / weight - scatter**2, trial.scores.centre_variance))
    return fit.windows.origin + trial.transit_params[:, CENTRE] + step, error


def _b2_taken_for_crowding(linear: Linear, priors: RobustPriors, values: Floats) -> Floats:
    """What each transit's b² has lost to its quarter's depth, beyond a straight line.

    The shared fit has no other place for a slow wave in b. So the quarters' depths are measured
    again, with every b² free.
    """
    quarters, x = linear.layout.quarter_depth, linear.layout.x
    if not priors.width[quarters[0]]:
        return np.zeros(len(x))
    with_b2 = linear.information[:, B2]
    share = with_b2 / (with_b2[:, B2, None] + _NOTHING)
    blind = replace(
        linear,
        gradient=linear.gradient - share * linear.gradient[:, B2, None],
        information=linear.information - share[:, :, None] * with_b2[:, None],
    )
    measured = blind.solve(learn_nuisances(blind, priors.with_width([RATE, CURVE], 0.0))).values
    excess = linear.jacobian[:, DEPTH, quarters] @ (values - measured)[quarters]
    information = linear.eliminated(priors.depth_scatter).information[:, B2]
    weight = information[:, B2] + _NOTHING
    lost = excess * information[:, DEPTH] / weight
    return np.asarray(lost - np.polyval(np.polyfit(x, lost, 1, w=weight**0.5), x))


def tabulate_transits(
    fit: TransitFit, problem: DriftProblem, weights: Floats, drift: Drift, year: float
) -> TransitTable:
    """`weights` are those of `problem`, which a transit's own error is without."""
    linear, scatter = problem.linear.weighted(1 / weights), problem.priors.depth_scatter
    layout, windows = linear.layout, fit.windows
    model = layout.transit_params(linear.values) + linear.jacobian @ (drift.values - linear.values)
    information = linear.eliminated(scatter).information
    b2_weight = information[:, B2, B2] + _NOTHING
    b2 = model[:, B2] + linear.unexplained(drift.values, scatter)[:, B2] / b2_weight
    b2 += _b2_taken_for_crowding(linear, problem.priors, drift.values)

    # The depth is measured with b² free, so that a drift does not reach it.
    raw, pull = linear.information, linear.unexplained(drift.values, 0.0)
    trade = raw[:, DEPTH, B2] / (raw[:, B2, B2] + _NOTHING)
    depth_weight = np.maximum(raw[:, DEPTH, DEPTH] - trade * raw[:, DEPTH, B2], _NOTHING)
    depth = model[:, DEPTH] + (pull[:, DEPTH] - trade * pull[:, B2]) / depth_weight
    usual = drift.values[layout.band_depth][layout.groups.band]

    time, time_err = _own_centres(fit)
    centres = windows.origin + fit.trial.scores.centre
    return TransitTable(
        epoch=windows.epoch,
        time=time,
        time_err=time_err,
        years=(centres - centres[0]) / year,
        b2=b2,
        b2_err=b2_weight**-0.5,
        speed_sensitivity=information[:, B2, LN_AXIS] / b2_weight,
        depth=depth / usual,
        depth_err=depth_weight**-0.5 / abs(usual),
        cadence=np.round(windows.exposure * SECONDS_PER_DAY).astype(np.int64),
        band=layout.groups.band,
        quarter=layout.groups.quarter,
        season=layout.groups.season,
    )

"""Every check of a fit, and the drift that it would take to pass them."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from sipva.records.robust import Check
from sipva.robust.fit import DriftFit
from sipva.robust.scales import TRANSIT_DEPTH
from sipva.sampling.intervals import Interval
from sipva.settings import RobustSettings
from sipva.vetting import cautions, residuals, vetoes
from sipva.vetting.odd_even import odd_matches_even


class Vetting(NamedTuple):
    checks: dict[str, Check]
    # The size of the layout's rate that would be a drift half of the time, at the threshold and at
    # one sigma more (equation 12 of method.md).
    detectable: list[float]


def run_checks(fit: DriftFit, settings: RobustSettings, rng: np.random.Generator) -> Vetting:
    drift, table, groups = fit.drift, fit.table, fit.transits.trial.layout.groups
    sigma, least_z, chance = settings.sigma, settings.survival_sigma, 2 * ndtr(-settings.sigma)
    scatter = float(drift.scales.priors.scales[TRANSIT_DEPTH])
    checks = {
        "scatter": residuals.scatter_is_steady(fit.transits, sigma, settings.clip_sigma),
        "shape": residuals.shape_is_steady(fit.transits, drift, sigma),
        "cadences": vetoes.cadences_agree(drift, sigma),
        "one_way": vetoes.moves_one_way(drift, fit.samples, sigma),
        "depth_trend": cautions.depth_is_steady(drift, sigma),
        "depth_season": cautions.depth_ignores_season(table, scatter, float(chance), rng),
        "odd_even": odd_matches_even(table, sigma),
        "duration_scatter": cautions.duration_follows_line(drift, sigma),
        "b0_prior": cautions.b0_follows_data(drift, Interval.of(fit.samples.b0)),
        "centre": cautions.chord_clears_centre(fit.samples, table.years[-1]),
        "curvature": cautions.b2_is_straight(drift, sigma),
    }
    names = [f"transit {epoch}" for epoch in table.epoch]
    transits = vetoes.without_one(drift, table.epoch, table.epoch, names)
    depth, passbands = vetoes.with_free_depth(drift), vetoes.with_own_passbands(drift)
    if abs(drift.rate.z) > sigma:
        visits = vetoes.without_one(drift, groups.block, table.quarter, groups.visit)
        checks |= vetoes.visits_agree(drift, visits, least_z, groups.noun)
        checks["any_transit"] = vetoes.survives(drift, transits, least_z, "There are only two.")
        checks["free_depth"] = vetoes.survives(drift, depth, least_z)
        labelled = "The data are labelled, or plainly of one instrument."
        checks["passbands"] = vetoes.survives(drift, passbands, least_z, labelled)
    rivals = transits + depth + passbands
    sizes = (vetoes.least_rates(drift, rivals, sigma + more, least_z) for more in (0, 1))
    return Vetting(checks, [float(size.mean()) for size in sizes])

"""The checks that qualify a result without overturning it."""

from dataclasses import replace

import numpy as np

from sipva.arrays import Floats
from sipva.records.robust import Check, ShapeSamples, TransitTable
from sipva.robust.drift import Drift
from sipva.robust.layout import DEPTH_TREND, MEAN_B2
from sipva.robust.priors import FLAT, UNKNOWN_LIMB_DARKENING
from sipva.robust.scales import TRANSIT_DURATION, VISIT_DURATION
from sipva.sampling.intervals import Interval
from sipva.vetting.shuffling import shuffled_share

_SEASON_TRIALS = 1500
_FEWEST_IN_SEASON = 3
_NEAR_CENTRE = 0.05


def depth_is_steady(drift: Drift, sigma: float) -> Check:
    trend = drift.scales.marginal(DEPTH_TREND, drift.scales.priors.with_width(DEPTH_TREND, FLAT))
    rate, error = trend.median / drift.half_span_years, trend.half_width / drift.half_span_years
    return Check(
        abs(trend.z) < sigma,
        f"Beyond what b explains, the depth changes by {100 * rate:+.2f} ± {100 * error:.2f} % "
        f"a year ({trend.z:+.1f} sigma).",
        {"rate": rate, "rate_err": error, "z": trend.z},
    )


def duration_follows_line(drift: Drift, sigma: float) -> Check:
    """Whether durations scatter about the fit, by transit or by visit, beyond their errors."""
    which = max(TRANSIT_DURATION, VISIT_DURATION, key=drift.scales.significance)
    z, size = drift.scales.significance(which), float(drift.scales.priors.scales[which])
    return Check(
        z < sigma,
        f"The duration scatters by about {100 * size:.2g} % between "
        f"{'visits' if which == VISIT_DURATION else 'transits'} ({z:.1f} sigma).",
        {"z": z, "scatter": size},
    )


def depth_ignores_season(
    table: TransitTable, scatter: float, least_probability: float, rng: np.random.Generator
) -> Check:
    """Each of Kepler's four seasons put a star on another detector, with other crowding."""
    if not (own := table.season >= 0).any():
        return Check(None, "It applies only to data from Kepler's original mission.")
    season, depth, years = (4 * table.band + table.season)[own], table.depth[own], table.years[own]
    members = np.array([season == value for value in np.unique(season)], dtype=np.float64)
    if len(members) < 2 or len(season) < _FEWEST_IN_SEASON * len(members):
        return Check(None, "There are too few transits to compare seasons.")
    root = 1 / np.hypot(table.depth_err[own], scatter)
    residual = depth - np.polyval(np.polyfit(years, depth, 1, w=root), years)
    weights = members @ root**2

    def contrasts(pulls: Floats) -> Floats:
        return np.asarray(((pulls * root) @ members.T) ** 2 @ (1 / weights))

    probability = shuffled_share(residual * root, contrasts, _SEASON_TRIALS, rng)
    spread = float(np.ptp(members @ (root**2 * residual) / weights))
    return Check(
        probability > least_probability,
        f"The depth differs between seasons by {100 * spread:.1f} %, which chance gives with "
        f"probability {probability:.2g}.",
        {"spread": spread, "probability": probability},
    )


def b0_follows_data(drift: Drift, b0: Interval) -> Check:
    """Whether b holds without the density, and with limb darkening that is all but unknown."""
    linear, layout = drift.scales.linear, drift.scales.linear.layout
    tight = drift.scales.priors.with_width(MEAN_B2, FLAT)
    loose = replace(tight, ln_axis=None).with_width(layout.u_sum, UNKNOWN_LIMB_DARKENING[0])
    loose = loose.with_width(layout.u_difference, UNKNOWN_LIMB_DARKENING[1])
    solution = linear.solve(loose)
    b2 = b0.median**2 + solution.values[MEAN_B2] - linear.values[MEAN_B2]
    # The part of that normal distribution which a transit allows, with a flat prior on b.
    b = np.linspace(0, max(1.0, b0.high + 3 * b0.error), 2000)
    misfit = ((b**2 - b2) / solution.error(MEAN_B2)) ** 2
    share = np.cumsum(np.exp((misfit.min() - misfit) / 2))
    free = Interval(*np.interp([0.16, 0.5, 0.84], share / share[-1], b).tolist())
    moved = abs(free.median - b0.median) > 2 * b0.error
    # Half of a uniform prior's own error: beyond it, the data have hardly spoken.
    vague = free.error > min(1.5 * b0.error + 0.002, 0.17)
    return Check(
        not (moved or vague),
        f"With loose priors b0 is about {free.median:.3f} ± {free.half_width:.3f}, against "
        f"{b0.median:.3f} ± {b0.half_width:.3f}.",
        {"b0": free.median, "b0_err": free.half_width},
    )


def chord_clears_centre(samples: ShapeSamples, years: float) -> Check:
    least = np.minimum(samples.b0, samples.b0 + samples.bdot * years)
    share = float(np.mean(least < _NEAR_CENTRE))
    return Check(
        share < 0.16,
        f"The chord comes within {_NEAR_CENTRE} of the star's centre with probability {share:.2f}.",
        {"probability": share},
    )


def b2_is_straight(drift: Drift, sigma: float) -> Check:
    """A chord that crosses the centre half way through has no mean rate of b², but curves it."""
    if len(np.unique(drift.scales.linear.layout.x)) < 4:
        return Check(None, "There are too few transits to see a curve.")
    z = drift.curve.z
    if abs(z) < sigma:
        return Check(True, f"The rate shows no significant change ({abs(z):.1f} sigma).", {"z": z})
    if abs(drift.rate.z) > sigma:
        way = f"The change {'quickens' if z * drift.rate.z > 0 else 'slows'} with time,"
    else:
        way = f"The duration curves {'downwards' if z > 0 else 'upwards'}"
    return Check(False, f"{way} at {abs(z):.1f} sigma.", {"z": z})

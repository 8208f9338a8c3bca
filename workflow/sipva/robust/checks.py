"""The questions put to every target. Each answer is a sentence and the numbers behind it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sipva.arrays import Floats, Ints
from sipva.paper.joint_fit import START_BDOT, joint_posterior
from sipva.paper.parameters import B
from sipva.records.priors import Prior, Priors
from sipva.records.transit import Segment
from sipva.records.vetting import Check, TransitMeasures
from sipva.robust.regression import RobustTerm, robust_slope, robust_term
from sipva.sampling.chains import SamplerSettings, sample_until_converged
from sipva.sampling.intervals import Interval
from sipva.units import SECONDS_PER_DAY, is_long_cadence

_FEWEST_IN_GROUP = 3
_SEASON_TRIALS = 3000
_LOOSENING = 5.0
_LOOSE_SAMPLER = SamplerSettings(
    sampler="compiled",
    walkers=24,
    min_effective_samples=200,
    max_rhat=1.1,
    max_steps=3000,
    fixed_schedule=None,
)


def survives_dropping(
    measures: TransitMeasures, drift: RobustTerm, groups: Ints, noun: str, least_z: float
) -> Check:
    """Whether the drift keeps its sign and `least_z` without each group in turn."""
    left = {}
    for group in np.unique(groups).tolist():
        keep = groups != group
        slope = robust_slope(measures.years[keep], measures.b2[keep], measures.b2_err[keep])
        left[group] = float(np.sign(drift.value)) * slope.z if slope else 0.0
    if len(left) < 2:
        return Check(None, f"The data span only one {noun}.")
    worst = min(left, key=lambda group: left[group])
    return Check(
        left[worst] >= least_z,
        f"The drift is weakest without {noun} {worst}, at {left[worst]:.2f} sigma.",
        {"least_z": left[worst], "without": worst},
    )


def cadences_agree(measures: TransitMeasures, sigma: float) -> Check:
    """Whether long and short cadence give the same b² at the same time, and the same drift."""
    short = np.array([not is_long_cadence(c / SECONDS_PER_DAY) for c in measures.cadence])
    if min(short.sum(), (~short).sum()) < _FEWEST_IN_GROUP:
        return Check(None, "There are too few transits of a second cadence to compare.")
    x = measures.years - measures.years.mean()
    design = np.column_stack([np.ones(len(x)), x, short, short * x])
    level = robust_term(design[:, :3], measures.b2, measures.b2_err, 2)
    slope = robust_term(design, measures.b2, measures.b2_err, 3)
    if level is None or slope is None:
        return Check(None, "The cadences do not overlap enough to compare.")
    return Check(
        max(abs(level.z), abs(slope.z)) < sigma,
        f"Short cadence differs from long by {level.z:+.1f} sigma in b² and {slope.z:+.1f} sigma "
        "in its drift.",
        {
            "level_z": level.z,
            "slope_z": slope.z,
            "b2dot_long": slope.coefficients[1],
            "b2dot_short": slope.coefficients[1] + slope.value,
        },
    )


def _depth_fit(measures: TransitMeasures) -> tuple[Floats, RobustTerm | None]:
    """Each passband has its own depth."""
    levels = [measures.band == band for band in np.unique(measures.band)]
    design = np.column_stack([measures.years, *levels])
    return design, robust_term(design, measures.depth, measures.depth_err, 0)


def depth_is_steady(measures: TransitMeasures, sigma: float) -> Check:
    _, trend = _depth_fit(measures)
    if trend is None:
        return Check(None, "There are too few transits to measure a trend in depth.")
    return Check(
        abs(trend.z) < sigma,
        f"Beyond what b explains, the depth changes by {100 * trend.value:+.2f} ± "
        f"{100 * trend.error:.2f} % a year ({trend.z:+.1f} sigma).",
        {"rate": trend.value, "rate_err": trend.error, "z": trend.z},
    )


def depth_ignores_season(
    measures: TransitMeasures, least_probability: float, rng: np.random.Generator
) -> Check:
    """Each of Kepler's four seasons put a star on another detector, with other crowding."""
    design, trend = _depth_fit(measures)
    season = 4 * measures.band + measures.quarter % 4
    members = np.array([season == value for value in np.unique(season)], dtype=np.float64)
    if trend is None or len(members) < 2 or len(season) < _FEWEST_IN_GROUP * len(members):
        return Check(None, "There are too few transits to compare seasons.")
    residual, root = measures.depth - design @ trend.coefficients, np.sqrt(trend.weights)
    pulls = np.tile(residual * root, (_SEASON_TRIALS + 1, 1))
    pulls[1:] = rng.permuted(pulls[1:], axis=1)
    contrast = ((pulls * root) @ members.T) ** 2 @ (1 / (members @ trend.weights))
    probability = float(np.mean(contrast >= contrast[0]))
    spread = float(np.ptp(members @ (trend.weights * residual) / (members @ trend.weights)))
    return Check(
        probability > least_probability,
        f"The depth differs between seasons by {100 * spread:.1f} %, which chance gives with "
        f"probability {probability:.2g}.",
        {"spread": spread, "probability": probability},
    )


def b0_follows_data(
    segments: Sequence[Segment],
    priors: Priors,
    noise: Floats,
    b0: Interval,
    year: float,
    rng: np.random.Generator,
) -> Check:
    """Refit with loose priors on density, size and limb darkening, which all trade against b."""

    def loosened(prior: Prior) -> Prior:
        return replace(prior, sigma=prior.sigma and _LOOSENING * prior.sigma)

    anything = Prior.uniform(0, 1)
    loose = replace(priors, density=loosened(priors.density), size=loosened(priors.size))
    loose = replace(loose, q1=anything, q2=anything, joint_b0=anything)
    posterior = joint_posterior(segments, loose, noise, year)
    # Starting from the tighter priors only shortens the climb.
    start = posterior.draw(_LOOSE_SAMPLER.walkers, rng, {**priors.shared(), "bdot": START_BDOT})
    chain = sample_until_converged(posterior, start, lambda x: x[..., [B]], _LOOSE_SAMPLER, rng)
    if not chain.converged:
        return Check(None, "A refit with loose priors did not converge, so b0 is unchecked.")
    free = Interval.of(chain.parameters[..., B])
    moved = abs(free.median - b0.median) > 2 * b0.error
    # Half of a uniform prior's own error: beyond it, the data have hardly spoken.
    vague = free.error > min(1.5 * b0.error, 0.17)
    return Check(
        not (moved or vague),
        f"With loose priors b0 is {free.median:.3f} ± {free.error:.3f}, against "
        f"{b0.median:.3f} ± {b0.error:.3f}.",
        {"b0": free.median, "b0_err": free.error},
    )


def chord_clears_centre(samples: dict[str, Floats]) -> Check:
    """The paper's model cannot follow a chord through b = 0, where bdot changes sign."""
    least = np.minimum(samples["b0"], 2 * samples["b_mid"] - samples["b0"])
    share = float(np.mean(least < 0.05))
    return Check(
        share < 0.05,
        f"The chord comes within 0.05 of the star's centre with probability {share:.2f}.",
        {"probability": share},
    )

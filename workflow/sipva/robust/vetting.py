"""The robust drift, and a verdict on it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtr

from sipva.arrays import Floats
from sipva.paper.joint_fit import joint_posterior
from sipva.paper.posterior import Posterior
from sipva.records.paper_fit import JointFit
from sipva.records.priors import Priors
from sipva.records.transit import Segment
from sipva.records.vetting import Check, TransitMeasures, Vetting
from sipva.robust import checks
from sipva.robust.regression import across_shapes, false_alarm_probability, robust_slope
from sipva.robust.transit_measures import measure_transits
from sipva.sampling.intervals import Interval

DRIFT, DOUBTFUL, NO_DRIFT = "drift", "doubtful", "no drift"
_SHAPE_DRAWS = 16

# What it means when a check fails. Only the first three can overturn a robust drift: the rest
# concern quantities that it does not use.
_VETOES = {
    "any_transit": "It rests on one transit.",
    "any_quarter": "It rests on one quarter.",
    "cadences": "Long and short cadence disagree.",
}
_CAUTIONS = {
    "depth_trend": "The depth has a trend, which biases bdot and b2dot but not the robust drift.",
    "depth_season": "The depth follows the season, as crowding would make it.",
    "b0_prior": "b depends on the assumed stellar density; the detection does not.",
    "centre": "Prefer the robust drift to bdot, whose model cannot pass b = 0.",
}


@dataclass(frozen=True, kw_only=True)
class VetSettings:
    sigma: float
    survival_sigma: float
    permutations: int


def _shapes(posterior: Posterior, samples: Mapping[str, Floats]) -> Floats:
    """Parameter vectors: the posterior's centre, then draws at even quantiles of b."""
    named = {**samples, "size": samples["p"] ** posterior.size_power, "b": samples["b0"]}
    draws = np.tile(posterior.prior_centre, (samples["b0"].size, 1))
    for i in posterior.free:
        draws[:, i] = named[posterior.names[i]].ravel()
    # In sampling coordinates the posterior is not curved, so its median fits the data.
    centre = posterior.parameters(np.median(posterior.points(draws), axis=0, keepdims=True))
    ranks = ((np.arange(_SHAPE_DRAWS) + 0.5) / _SHAPE_DRAWS * len(draws)).astype(int)
    return np.concatenate([centre, draws[np.argsort(samples["b_mid"].ravel())[ranks]]])


def _verdict(
    z_robust: float | None,
    z_white: float,
    found: Mapping[str, Check],
    converged: bool,
    sigma: float,
) -> tuple[str, list[str]]:
    def failed(meanings: Mapping[str, str]) -> list[str]:
        names = [name for name in meanings if name in found and found[name].passed is False]
        return [f"{meanings[name]} {found[name].finding}" for name in names]

    vetoes = failed(_VETOES) + ([] if converged else ["The joint fit did not converge."])
    if z_robust is None:
        verdict = DOUBTFUL if abs(z_white) > sigma else NO_DRIFT
        lead = "Too few transits measure b on their own for a robust error."
    elif abs(z_robust) > sigma:
        verdict = DOUBTFUL if vetoes else DRIFT
        way = "away from" if z_robust > 0 else "towards"
        lead = f"The chord moves {way} the star's centre, at {abs(z_robust):.1f} sigma."
    elif abs(z_white) > sigma:
        verdict = DOUBTFUL
        lead = (
            f"White-noise errors give {abs(z_white):.1f} sigma, but robust ones only "
            f"{abs(z_robust):.1f}."
        )
    else:
        verdict = NO_DRIFT if converged else DOUBTFUL
        lead = f"The robust drift is {abs(z_robust):.1f} sigma, short of {sigma:g}."
    return verdict, [lead, *vetoes, *failed(_CAUTIONS)]


def vet(
    segments: Sequence[Segment],
    priors: Priors,
    joint: JointFit,
    settings: VetSettings,
    *,
    nu0: float,
    year: float,
    refit: bool,
    rng: np.random.Generator,
) -> tuple[Vetting, TransitMeasures]:
    """Vet a stored joint fit. Without `refit`, the one check that samples again is left out."""
    noise, samples = joint.residual_scales, joint.samples
    posterior = joint_posterior(segments, priors, noise, year)
    measures, *others = measure_transits(posterior, segments, _shapes(posterior, samples), nu0)
    drift, *drifts = (robust_slope(m.years, m.b2, m.b2_err) for m in (measures, *others))

    chance = 2 * float(ndtr(-settings.sigma))
    found = {
        "cadences": checks.cadences_agree(measures, settings.sigma),
        "depth_trend": checks.depth_is_steady(measures, settings.sigma),
        "depth_season": checks.depth_ignores_season(measures, chance, rng),
        "centre": checks.chord_clears_centre(samples),
    }
    result: dict[str, Any] = dict.fromkeys(("b2dot_robust", "b2dot_err_robust", "z_robust", "fap"))
    if drift:
        trials = settings.permutations
        error, z = across_shapes(drift, [other or drift for other in drifts])
        result = {
            "b2dot_robust": drift.value,
            "b2dot_err_robust": error,
            "z_robust": z,
            "fap": false_alarm_probability(measures.years, measures.b2, drift.weights, trials, rng),
        }
    if drift and abs(result["z_robust"]) > settings.sigma:
        for noun, groups in (("transit", measures.epoch), ("quarter", measures.quarter)):
            found[f"any_{noun}"] = checks.survives_dropping(
                measures, drift, groups, noun, settings.survival_sigma
            )
    if refit:
        b0 = Interval.of(samples["b0"])
        found["b0_prior"] = checks.b0_follows_data(segments, priors, noise, b0, year, rng)

    white = Interval.of(samples["b2dot"])
    verdict, reasons = _verdict(
        result["z_robust"], white.median / white.error, found, joint.converged, settings.sigma
    )
    return Vetting(**result, verdict=verdict, verdict_reasons=reasons, checks=found), measures

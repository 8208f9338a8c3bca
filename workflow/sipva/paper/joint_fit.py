"""SIPVA itself: all transits in one MCMC, with b linear in time."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sipva.arrays import Floats
from sipva.io.posterior_file import StoredPosterior
from sipva.paper.noise import residual_scales
from sipva.paper.parameters import BDOT, NAMES, B
from sipva.paper.posterior import Posterior
from sipva.records.priors import Prior, Priors
from sipva.records.transit import Segment
from sipva.sampling.chains import (
    Chain,
    SamplerSettings,
    Schedule,
    evolve_on_schedule,
    sample_on_schedule,
    sample_until_converged,
)
from sipva.sampling.evolution import evolve
from sipva.sampling.intervals import Interval

START_BDOT = Prior(0, 0.01)
_PAPER_JITTER = 0.3


@dataclass(frozen=True)
class JointFit:
    samples: dict[str, Floats]  # each of shape (stored steps, walkers)
    chain: Chain
    noise: Floats  # the residual scale of each transit
    warnings: list[str]
    best_parameters: Floats
    model: list[Floats]  # per transit, at the best sample
    steady_model: list[Floats]  # the same with b held at its halfway value

    def stored(self) -> StoredPosterior:
        curves = np.concatenate(self.model), np.concatenate(self.steady_model)
        return StoredPosterior(self.samples, *curves, self.chain.converged)

    def to_json(self) -> dict[str, Any]:
        """Everything but the samples."""
        return {
            "converged": self.chain.converged,
            "ess_bdot": self.chain.effective_samples[0],
            "ess_b2dot": self.chain.effective_samples[1],
            "rhat": self.chain.rhat,
            "steps": self.chain.steps,
            "percentiles": {name: Interval.of(x)._asdict() for name, x in self.samples.items()},
            "best_parameters": dict(zip(NAMES, self.best_parameters, strict=True)),
            "residual_scales": self.noise,
        }


def years_since_first(segments: Sequence[Segment], year: float) -> Floats:
    centres = np.array([segment.centre for segment in segments])
    return (centres - centres[0]) / year


def joint_posterior(
    segments: Sequence[Segment],
    priors: Priors,
    noise: Floats,
    year: float,
    *,
    transformed: bool = True,
    profile: bool = False,
) -> Posterior:
    own = {
        "size": priors.joint_size or priors.size,
        "b": priors.joint_b0,
        "bdot": priors.joint_bdot,
    }
    return Posterior(
        segments,
        priors.shared() | own,
        size_power=priors.size_power,
        noise=noise,
        years=years_since_first(segments, year),
        transformed=transformed,
        profile=profile,
    )


def _profile_residuals(
    segments: Sequence[Segment], priors: Priors, year: float, rng: np.random.Generator
) -> list[Floats]:
    """Residuals of the paper's preliminary, prior-free, profile-likelihood fit."""
    # Without priors, period and eccentricity only trade against density, so they stay fixed.
    period, h, k = (Prior.fixed(prior.mean) for prior in (priors.period, priors.h, priors.k))
    held = replace(priors, period=period, h=h, k=k)
    posterior = joint_posterior(segments, held, np.ones(len(segments)), year, profile=True)
    population = posterior.draw(40, rng, {"bdot": START_BDOT, "b": Prior.uniform(0, 1)})
    scores = evolve(posterior.problem, population, 750, 0.2, 0.4, rng)
    model = posterior.model_flux(posterior.parameters(population[np.argmax(scores)]))
    return [segment.flux - flux for segment, flux in zip(segments, model, strict=True)]


def _jittered_optimum(
    posterior: Posterior, walkers: int, schedule: Schedule, rng: np.random.Generator
) -> Floats:
    """The paper's starting ensemble: the optimum plus a fraction of each prior's width."""
    population = posterior.draw(schedule.population, rng, {"bdot": START_BDOT})
    best = posterior.parameters(evolve_on_schedule(posterior, population, schedule, rng)[0])
    instead = {"bdot": replace(START_BDOT, mean=best[BDOT])}
    for name, prior, value in zip(NAMES, posterior.priors, best, strict=True):
        if prior.sigma and name != "bdot":
            instead[name] = Prior(value, _PAPER_JITTER * prior.sigma)
    if posterior.priors[B].sigma is None:
        # The paper does not say how a uniform b0 starts; spread over 0..1, walkers get stuck.
        instead["b"] = Prior(best[B], _PAPER_JITTER * 0.2)
    return posterior.draw(walkers, rng, instead)


def _named_samples(posterior: Posterior, parameters: Floats) -> dict[str, Floats]:
    samples = {NAMES[i]: parameters[..., i] for i in posterior.free}
    del samples["size"]
    samples["p"], samples["b0"] = posterior.radius_ratio(parameters), samples.pop("b")
    samples["b_mid"] = samples["b0"] + samples["bdot"] * posterior.problem.frame.middle
    samples["b2dot"] = 2 * samples["bdot"] * samples["b_mid"]
    return samples


def fit_joint(
    segments: Sequence[Segment],
    priors: Priors,
    settings: SamplerSettings,
    *,
    nu0: float,
    pool: str,
    year: float,
    rng: np.random.Generator,
) -> JointFit:
    """Fit folded `segments`, in time order, watching bdot and b2dot."""
    schedule = settings.fixed_schedule
    residuals = _profile_residuals(segments, priors, year, rng)
    noise, warnings = residual_scales(segments, residuals, nu0, pool)
    posterior = joint_posterior(segments, priors, noise, year, transformed=schedule is None)

    def watch(parameters: Floats) -> Floats:
        samples = _named_samples(posterior, parameters)
        return np.stack([samples["bdot"], samples["b2dot"]], axis=-1)

    if schedule is None:
        start = posterior.draw(settings.walkers, rng, {"bdot": START_BDOT, "size": priors.size})
        chain = sample_until_converged(posterior, start, watch, settings, rng)
    else:
        start = _jittered_optimum(posterior, settings.walkers, schedule, rng)
        chain = sample_on_schedule(posterior, start, watch, settings, schedule, rng)

    spaced = chain.parameters[:: math.ceil(len(chain.parameters) / 20)].reshape(-1, len(NAMES))
    best = spaced[np.argmax(posterior.log_probability(posterior.points(spaced)))]
    steady = np.full(len(segments), best[B] + best[BDOT] * posterior.problem.frame.middle)
    return JointFit(
        samples=_named_samples(posterior, chain.parameters),
        chain=chain,
        noise=noise,
        warnings=warnings,
        best_parameters=best,
        model=posterior.model_flux(best),
        steady_model=posterior.model_flux(best, steady),
    )

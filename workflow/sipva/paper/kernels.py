"""The general optimiser and sampler, compiled around the paper's log posterior."""

import numpy as np

from sipva.arrays import Floats
from sipva.model.compiled import kernel
from sipva.paper.likelihood import LikelihoodInputs, log_posterior, log_posteriors
from sipva.sampling.ensemble import advance
from sipva.sampling.evolution import evolve
from sipva.sampling.proposal import Proposal


@kernel
def evolve_posterior(
    problem: LikelihoodInputs,
    population: Floats,
    generations: int,
    tolerance: float,
    greed: float,
    rng: np.random.Generator,
) -> Floats:
    scores = log_posteriors(problem, population)
    evolve(log_posterior, problem, population, scores, generations, tolerance, greed, rng)
    return scores


@kernel
def advance_posterior(
    problem: LikelihoodInputs,
    start: Floats,
    stored: int,
    thin: int,
    proposal: Proposal,
    jump_share: float,
    rng: np.random.Generator,
) -> Floats:
    scores = log_posteriors(problem, start)
    return advance(log_posterior, problem, start, scores, stored, thin, proposal, jump_share, rng)

"""Run a sampler until the evidence says stop, or for the paper's fixed schedule."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from sipva.arrays import Floats, Ints
from sipva.sampling.convergence import effective_samples, split_rhat
from sipva.sampling.proposal import Proposal, fit_proposal

# From parameters, shape (..., parameters), to the quantities whose effective samples count.
Watch = Callable[[Floats], Floats]

_JUMP_SHARE = 0.6
_WARM_UP = ((30, 0.0), (50, _JUMP_SHARE))  # steps, and the share of jumps
_FIRST_RUN = 200
_MOST_STORED = 1000
# A walker this far below the median log posterior after warm-up is in a negligible mode.
_STRAGGLER = 25.0


class Target(Protocol):
    """A distribution of *points*, each of which stands for a full vector of *parameters*."""

    free: Ints  # the parameters that vary

    def log_probability(self, points: Floats) -> Floats: ...

    def parameters(self, points: Floats) -> Floats: ...

    def evolve(self, *arguments: Any) -> Floats:
        """`evolution.evolve` from `population` on, compiled for it. Returns the scores."""

    def advance(self, *arguments: Any) -> Floats:
        """`ensemble.advance` from `start` on, compiled for it."""


@dataclass(frozen=True, kw_only=True)
class Schedule:
    """A run of fixed length, with emcee's stretch move in the paper's own parameters."""

    population: int
    generations: int
    steps: int
    repeats: int
    thin: int
    burn_in: float


@dataclass(frozen=True, kw_only=True)
class SamplerSettings:
    sampler: str  # "compiled" or "emcee"
    walkers: int
    min_effective_samples: float
    max_rhat: float
    max_steps: int
    fixed_schedule: Schedule | None

    @classmethod
    def from_config(cls, config: Mapping[str, Any]) -> "SamplerSettings":
        schedule = config["fixed_schedule"]
        return cls(**{**config, "fixed_schedule": Schedule(**schedule) if schedule else None})


@dataclass(frozen=True)
class Chain:
    parameters: Floats  # shape (stored steps, walkers, parameters), after burn-in
    effective_samples: Floats  # per watched quantity
    rhat: float  # the worst of the free parameters and watched quantities
    steps: int  # all that were run, burn-in included
    converged: bool


def _run_emcee(
    posterior: Target,
    start: Floats,
    stored: int,
    thin: int,
    moves: Any,
    rng: np.random.Generator,
) -> Floats:
    import emcee

    sampler = emcee.EnsembleSampler(
        *start.shape, posterior.log_probability, vectorize=True, moves=moves
    )
    seeded = np.random.RandomState(rng.integers(2**32)).get_state()
    state = emcee.State(start, random_state=seeded)
    sampler.run_mcmc(state, stored, thin_by=thin, skip_initial_state_check=True)
    return sampler.get_chain()


def _emcee_moves(proposal: Proposal, jump_share: float) -> Any:
    import emcee

    def jump(points: Floats, random: np.random.RandomState) -> tuple[Floats, Floats]:
        trials = proposal.draw(len(points), random)
        return trials, proposal.log_density(points) - proposal.log_density(trials)

    return [(emcee.moves.MHMove(jump), jump_share), (emcee.moves.DEMove(sigma=0.3), 1 - jump_share)]


def _diagnose(
    posterior: Target, points: Floats, watch: Watch, steps: int, settings: SamplerSettings
) -> Chain:
    parameters = posterior.parameters(points)
    watched = watch(parameters)
    samples = effective_samples(watched)
    rhat = float(max(split_rhat(parameters[..., posterior.free]).max(), split_rhat(watched).max()))
    enough = samples.min() >= settings.min_effective_samples and rhat <= settings.max_rhat
    return Chain(parameters, samples, rhat, steps, bool(enough))


def sample_until_converged(
    posterior: Target,
    population: Floats,
    watch: Watch,
    settings: SamplerSettings,
    rng: np.random.Generator,
) -> Chain:
    """Optimise by differential evolution, warm up, then make longer runs until one converges.

    Each run's proposal is fitted to the run before and then frozen, and only the last run is
    kept, so the samples come from a plain Markov chain.
    """

    def run(start: Floats, steps: int, proposal: Proposal, jump_share: float) -> Floats:
        thin = math.ceil(steps / _MOST_STORED)
        if settings.sampler == "emcee":
            moves = _emcee_moves(proposal, jump_share)
            return _run_emcee(posterior, start, steps // thin, thin, moves, rng)
        return posterior.advance(start, steps // thin, thin, proposal, jump_share, rng)

    walkers = population.copy()
    posterior.evolve(walkers, 500, 2.0 * walkers.shape[1], 0.3, rng)
    proposal, total = fit_proposal(walkers), 0
    for steps, jump_share in _WARM_UP:
        points = run(walkers, steps, proposal, jump_share)
        walkers, total = points[-1].copy(), total + steps
        scores = posterior.log_probability(walkers)
        lost = scores < np.median(scores) - _STRAGGLER
        walkers[lost] = rng.choice(points[steps // 2, ~lost], lost.sum(), replace=False)
        proposal = fit_proposal(points[steps // 2 :, ~lost])

    steps = min(_FIRST_RUN, settings.max_steps - total)
    while True:
        points = run(walkers, steps, proposal, _JUMP_SHARE)
        total += steps
        chain = _diagnose(posterior, points, watch, total, settings)
        left = settings.max_steps - total
        if chain.converged or left < steps:
            return chain
        shortfall = max(
            settings.min_effective_samples / max(chain.effective_samples.min(), 1),
            (chain.rhat - 1) / (settings.max_rhat - 1),
        )
        steps = min(int(steps * np.clip(1.25 * shortfall, 1.3, 4)), left)
        walkers, proposal = points[-1].copy(), fit_proposal(points)


def evolve_on_schedule(
    posterior: Target, population: Floats, schedule: Schedule, rng: np.random.Generator
) -> Floats:
    """The population after the schedule's classic differential evolution, best first."""
    # The tolerance only keeps the members distinct, which the stretch move needs.
    scores = posterior.evolve(population, schedule.generations, 1e-6, 0.0, rng)
    return population[np.argsort(-scores)]


def sample_on_schedule(
    posterior: Target,
    start: Floats,
    watch: Watch,
    settings: SamplerSettings,
    schedule: Schedule,
    rng: np.random.Generator,
) -> Chain:
    """Run the repeats end to end, drop the start of each, and judge the rest like any chain."""
    stored = schedule.steps // schedule.thin
    points = _run_emcee(posterior, start, stored * schedule.repeats, schedule.thin, None, rng)
    kept = np.concatenate(
        [repeat[int(schedule.burn_in * stored) :] for repeat in np.split(points, schedule.repeats)]
    )
    return _diagnose(posterior, kept, watch, schedule.steps * schedule.repeats, settings)

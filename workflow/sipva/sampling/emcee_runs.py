"""Runs of emcee: with its own moves, or with those of the compiled sampler."""

from collections.abc import Callable
from typing import Any

import numpy as np

from sipva.arrays import Floats
from sipva.sampling.proposal import (
    Proposal,
    draw_latents,
    latent_log_density,
    latents_at,
    points_at,
)

# From points in rows to their log densities.
LogDensities = Callable[[Floats], Floats]


def run_emcee(
    log_densities: LogDensities,
    start: Floats,
    stored: int,
    thin: int,
    moves: Any,
    rng: np.random.Generator,
) -> Floats:
    """The chain, shape (stored, walkers, coordinates). No `moves` means the stretch move."""
    import emcee

    sampler = emcee.EnsembleSampler(*start.shape, log_densities, vectorize=True, moves=moves)
    seeded = np.random.RandomState(rng.integers(2**32)).get_state()
    state = emcee.State(start, random_state=seeded)
    sampler.run_mcmc(state, stored, thin_by=thin, skip_initial_state_check=True)
    return sampler.get_chain()


def _jump(latents: Floats, random: np.random.RandomState) -> tuple[Floats, Floats]:
    """Draws from the Student t, and their Metropolis-Hastings corrections."""
    trials = draw_latents(len(latents), latents.shape[1], random)
    return trials, latent_log_density(latents) - latent_log_density(trials)


def advance_with_emcee(
    log_densities: LogDensities,
    start: Floats,
    stored: int,
    thin: int,
    proposal: Proposal,
    jump_share: float,
    rng: np.random.Generator,
) -> Floats:
    """As `ensemble.advance`."""
    import emcee

    def latent_log_densities(latents: Floats) -> Floats:
        points, log_jacobians = points_at(proposal, latents)
        return log_jacobians + log_densities(points)

    first, _ = latents_at(proposal, start)
    moves = [
        (emcee.moves.MHMove(_jump), jump_share),
        (emcee.moves.DEMove(sigma=0.3), 1 - jump_share),
    ]
    latents = run_emcee(latent_log_densities, first, stored, thin, moves, rng)
    return points_at(proposal, latents.reshape(-1, start.shape[1]))[0].reshape(latents.shape)

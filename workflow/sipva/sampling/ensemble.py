"""A small compiled ensemble sampler. Around one transit, emcee's own overhead would dominate."""

import math
from typing import Any

import numpy as np

from sipva.arrays import Floats
from sipva.model.compiled import generic
from sipva.sampling.evolution import LogDensity, two_others
from sipva.sampling.proposal import DEGREES_OF_FREEDOM, Proposal, transport


@generic
def advance(
    log_density: LogDensity,
    data: Any,
    start: Floats,
    scores: Floats,
    stored: int,
    thin: int,
    proposal: Proposal,
    jump_share: float,
    rng: np.random.Generator,
) -> Floats:
    """Run `stored` × `thin` steps; the chain has shape (stored, walkers, parameters).

    Each walker in turn jumps to a draw from `proposal`, with probability `jump_share`, or else
    steps along the difference of two others (ter Braak 2006). Both moves are made in the
    proposal's latent coordinates. `scores` are the log densities of `start`, and are overwritten.
    """
    count, size = start.shape
    walkers, latents = start.copy(), np.empty((count, size))
    chain = np.empty((stored, count, size))
    trial, latent, work = np.empty(size), np.empty(size), np.empty(2 * size)
    for w in range(count):
        scores[w] += transport(proposal, latents[w], walkers[w], work, np.bool_(False))
    stride = 2.38 / math.sqrt(2 * size)
    for row in range(stored):
        for _ in range(thin):
            for w in range(count):
                correction = 0.0
                if rng.random() < jump_share:
                    spread = math.sqrt(DEGREES_OF_FREEDOM / rng.chisquare(DEGREES_OF_FREEDOM))
                    here = there = float(DEGREES_OF_FREEDOM)
                    for i in range(size):
                        latent[i] = spread * rng.standard_normal()
                        here += latents[w, i] ** 2
                        there += latent[i] ** 2
                    correction = (DEGREES_OF_FREEDOM + size) / 2 * math.log(there / here)
                else:
                    first, second = two_others(count, w, rng.random())
                    length = stride * (0.3 + rng.random())
                    for i in range(size):
                        step = latents[first, i] - latents[second, i]
                        latent[i] = latents[w, i] + length * step
                score = transport(proposal, latent, trial, work, np.bool_(True))
                score += log_density(data, trial)
                if score - scores[w] + correction > -rng.standard_exponential():
                    scores[w] = score
                    for i in range(size):
                        walkers[w, i], latents[w, i] = trial[i], latent[i]
                for i in range(size):
                    chain[row, w, i] = walkers[w, i]
    return chain

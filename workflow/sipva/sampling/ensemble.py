"""A small compiled ensemble sampler. Around one transit, emcee's own overhead would dominate."""

import math
from typing import Any

import numpy as np

from sipva.arrays import Floats
from sipva.model.compiled import generic, inner
from sipva.sampling.evolution import LogDensity, two_others
from sipva.sampling.proposal import DEGREES_OF_FREEDOM, Proposal


@inner
def _distance2(proposal: Proposal, point: Floats) -> float:
    total = 0.0
    for i in range(len(point)):
        whitened = 0.0
        for j in range(i + 1):
            whitened += proposal.whiten[i, j] * (point[j] - proposal.mean[j])
        total += whitened * whitened
    return total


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
    steps along the difference of two others (ter Braak 2006). `scores` are the log densities of
    `start`, and are overwritten.
    """
    walkers = start.copy()
    count, size = walkers.shape
    chain = np.empty((stored, count, size))
    trial, normal = np.empty(size), np.empty(size)
    stride = 2.38 / math.sqrt(2 * size)
    for step in range(stored * thin):
        for w in range(count):
            correction = 0.0
            if rng.random() < jump_share:
                spread = math.sqrt(DEGREES_OF_FREEDOM / rng.chisquare(DEGREES_OF_FREEDOM))
                there = 0.0
                for i in range(size):
                    normal[i] = spread * rng.standard_normal()
                    there += normal[i] ** 2
                    trial[i] = proposal.mean[i]
                    for j in range(i + 1):
                        trial[i] += proposal.root[i, j] * normal[j]
                here = _distance2(proposal, walkers[w])
                ratio = (DEGREES_OF_FREEDOM + there) / (DEGREES_OF_FREEDOM + here)
                correction = (DEGREES_OF_FREEDOM + size) / 2 * math.log(ratio)
            else:
                first, second = two_others(count, w, rng.random())
                length = stride * (0.3 + rng.random())
                for i in range(size):
                    trial[i] = walkers[w, i] + length * (walkers[first, i] - walkers[second, i])
            score = log_density(data, trial)
            if score - scores[w] + correction > -rng.standard_exponential():
                scores[w] = score
                for i in range(size):
                    walkers[w, i] = trial[i]
            for i in range(size):
                chain[step // thin, w, i] = walkers[w, i]
    return chain

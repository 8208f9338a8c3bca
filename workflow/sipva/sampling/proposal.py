"""A heavy-tailed fit to earlier samples, from which walkers jump with a Metropolis correction.

It is a triangular map (Parno & Marzouk 2018) from *latent* coordinates, in which the samples
look like a round Student t. Each coordinate's centre is linear in those before it. A curved map
also lets the first few bend that centre and stretch the width about it, which straightens a
curved ridge and opens a funnel.
"""

import math
from typing import NamedTuple

import numpy as np

from sipva.arrays import Floats, Ints
from sipva.model.compiled import helper, kernel

DEGREES_OF_FREEDOM = 10

# Beyond this many standard deviations there are no samples to fit, so the map goes on straight.
REACH = 3.0


class Proposal(NamedTuple):
    """Arrays run over the coordinates in `order`, standardised by `mean` and `spread`."""

    order: Ints
    mean: Floats
    spread: Floats
    intercept: Floats
    slope: Floats  # (coordinates, coordinates), below the diagonal
    bend: Floats  # (coordinates, pairs of leaders)
    width: Floats
    stretch: Floats  # (coordinates, leaders), of the log of the width


@helper
def transport(
    proposal: Proposal, latent: Floats, point: Floats, work: Floats, to_point: bool | np.bool_
) -> float:
    """Fill in `point` from `latent`, or the reverse. Returns log |d point / d latent| + constant.

    `work` is twice as long as a point.
    """
    size, leaders = proposal.stretch.shape
    log_jacobian = 0.0
    for j in range(size):
        centre, log_stretch, pair = proposal.intercept[j], 0.0, 0
        for i in range(j):
            centre += proposal.slope[j, i] * work[i]
        for i in range(min(j, leaders)):
            log_stretch += proposal.stretch[j, i] * work[size + i]
            for k in range(i + 1):
                centre += proposal.bend[j, pair + k] * work[size + i] * work[size + k]
            pair += i + 1
        width = proposal.width[j] * (math.exp(log_stretch) if leaders else 1.0)
        if to_point:
            work[j] = centre + width * latent[j]
            point[proposal.order[j]] = proposal.mean[j] + proposal.spread[j] * work[j]
        else:
            work[j] = (point[proposal.order[j]] - proposal.mean[j]) / proposal.spread[j]
            latent[j] = (work[j] - centre) / width
        work[size + j] = min(max(work[j], -REACH), REACH)
        log_jacobian += log_stretch
    return log_jacobian


@kernel
def _transport_rows(proposal: Proposal, latents: Floats, points: Floats, to_point: bool) -> Floats:
    """`transport` of each row."""
    log_jacobians, work = np.empty(len(points)), np.empty(2 * points.shape[1])
    for i in range(len(points)):
        log_jacobians[i] = transport(proposal, latents[i], points[i], work, to_point)
    return log_jacobians


def draw_latents(count: int, size: int, rng: np.random.Generator | np.random.RandomState) -> Floats:
    spread = np.sqrt(DEGREES_OF_FREEDOM / rng.chisquare(DEGREES_OF_FREEDOM, (count, 1)))
    return spread * rng.standard_normal((count, size))


def latent_log_density(latents: Floats) -> Floats:
    """Of each row, up to a constant."""
    power = (DEGREES_OF_FREEDOM + latents.shape[1]) / 2
    return -power * np.log(DEGREES_OF_FREEDOM + np.einsum("ij,ij->i", latents, latents))


def points_at(proposal: Proposal, latents: Floats) -> tuple[Floats, Floats]:
    """The point of each row, and its log Jacobian."""
    points = np.empty(latents.shape)
    return points, _transport_rows(proposal, np.ascontiguousarray(latents), points, True)


def latents_at(proposal: Proposal, points: Floats) -> tuple[Floats, Floats]:
    """The inverse of `points_at`, with the same Jacobian."""
    latents = np.empty(points.shape)
    return latents, _transport_rows(proposal, latents, np.ascontiguousarray(points), False)

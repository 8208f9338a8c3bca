"""Whiten data under a `Noise`, by a Kalman filter (Rasmussen & Williams 2006, appendix B).

The covariance is celerite's (Foreman-Mackey et al. 2017). It is factored here, and not by
celerite2, because the transit kernel whitens hundreds of short windows inside one compiled loop.
Each term is a block of two states, of which the first is observed: the baseline, the red noise,
and then the oscillations.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sipva.arrays import Bools, Floats, Ints
from sipva.model.compiled import inner, kernel
from sipva.records.noise import Noise

# Steps that differ by less than this share one transition matrix.
_SAME_STEP = 2e-3


class Filter(NamedTuple):
    """All that whitening needs. The transition before point i is `moves[move[i]]`."""

    moves: Floats  # shape (distinct steps, blocks, 4); the first is zero, and forgets the state
    move: Ints  # shape (points,)
    gain: Floats  # shape (points, 2 × blocks)
    weight: Floats  # one over each innovation's standard deviation


def _blocks(noises: Sequence[Noise]) -> Floats:
    """Three numbers for each term of each noise, shape (noises, blocks, 3)."""
    table = np.zeros((len(noises), 2 + max(len(noise.oscillations) for noise in noises), 3))
    table[:, 2:, 1:] = 1.0
    for rows, noise in zip(table, noises, strict=True):
        rows[:2, :2] = (noise.level, noise.slope), (noise.red, noise.red_days)
        for row, wave in zip(rows[2:], noise.oscillations, strict=False):
            row[:] = wave.sigma, wave.period, wave.quality
    return table


@inner
def _transition(out: Floats, terms: Floats, step: float) -> None:
    out[0, 0], out[0, 1], out[0, 2], out[0, 3] = 1.0, step, 0.0, 1.0
    out[1, 0], out[1, 1], out[1, 2], out[1, 3] = math.exp(-step / terms[1, 1]), 0.0, 0.0, 0.0
    for k in range(2, len(terms)):
        natural = 2 * math.pi / terms[k, 1]
        damping = natural / (2 * terms[k, 2])
        turning = math.sqrt(max(natural**2 - damping**2, 1e-12 * natural**2))
        decay = math.exp(-damping * step)
        cos, sin = decay * math.cos(turning * step), decay * math.sin(turning * step) / turning
        out[k, 0], out[k, 1] = cos + damping * sin, natural * sin
        out[k, 2], out[k, 3] = -natural * sin, cos - damping * sin


@inner
def _propagate(excess: Floats, move: Floats) -> None:
    """Replace the symmetric `excess` by move × excess × moveᵀ."""
    for k in range(len(move)):
        a, b, c, d = move[k, 0], move[k, 1], move[k, 2], move[k, 3]
        for m in range(k + 1):
            i, j = 2 * k, 2 * m
            w, x = excess[i, j], excess[i, j + 1]
            y, z = excess[i + 1, j], excess[i + 1, j + 1]
            w, x, y, z = a * w + b * y, a * x + b * z, c * w + d * y, c * x + d * z
            excess[i, j] = excess[j, i] = w * move[m, 0] + x * move[m, 1]
            excess[i + 1, j] = excess[j, i + 1] = y * move[m, 0] + z * move[m, 1]
            excess[i, j + 1] = excess[j + 1, i] = w * move[m, 2] + x * move[m, 3]
            excess[i + 1, j + 1] = excess[j + 1, i + 1] = y * move[m, 2] + z * move[m, 3]


@kernel
def _factor(
    time: Floats, variance: Floats, starts_segment: Bools, owner: Ints, terms: Floats
) -> Filter:
    count, blocks = len(time), terms.shape[1]
    states = 2 * blocks
    moves, move = np.empty((count + 1, blocks, 4)), np.zeros(count, np.int64)
    gain, weight = np.empty((count, states)), np.empty(count)
    moves[0] = 0.0
    # The state's covariance, less that of the stationary terms when nothing is known.
    excess, shared = np.zeros((states, states)), np.zeros(states)
    stored, last_step = 0, -1.0
    for i in range(count):
        own = terms[owner[i]]
        if starts_segment[i]:
            excess[:] = 0.0
            excess[0, 0], excess[1, 1], last_step = own[0, 0] ** 2, own[0, 1] ** 2, -1.0
        else:
            step = time[i] - time[i - 1]
            if abs(step - last_step) > _SAME_STEP * step:
                stored, last_step = stored + 1, step
                _transition(moves[stored], own, step)
            move[i] = stored
            _propagate(excess, moves[stored])
        for j in range(states):
            total = 0.0
            for k in range(blocks):
                total += excess[j, 2 * k]
            shared[j] = total
        spread = variance[i] + shared[0]
        for k in range(1, blocks):
            shared[2 * k] += own[k, 0] ** 2
            spread += shared[2 * k]
        precision = 1 / max(spread, variance[i])
        weight[i] = math.sqrt(precision)
        for j in range(states):
            gain[i, j] = shared[j] * precision
            for k in range(states):
                excess[j, k] -= shared[j] * precision * shared[k]
    return Filter(moves[: stored + 1].copy(), move, gain, weight)


def factor(
    time: Floats,
    spread: Floats,
    starts_segment: Bools,
    noises: Sequence[Noise],
    owner: Ints | None = None,
) -> Filter:
    """The filter for independent runs of points, which begin where `starts_segment` is true.

    Point i has the noise `noises[owner[i]]`, with its white term multiplied by `spread[i]`.
    """
    owner = np.zeros(len(time), np.int64) if owner is None else owner
    white = np.array([noise.white for noise in noises])[owner] * spread
    return _factor(np.ascontiguousarray(time), white**2, starts_segment, owner, _blocks(noises))


@kernel
def whiten(kalman: Filter, values: Floats) -> Floats:
    """Each value's surprise given those before it, in standard deviations."""
    moves, move, gain, weight = kalman
    out, state = np.empty(len(values)), np.zeros(gain.shape[1])
    for i in range(len(values)):
        innovation, m = values[i], move[i]
        for k in range(moves.shape[1]):
            first, second = state[2 * k], state[2 * k + 1]
            state[2 * k] = moves[m, k, 0] * first + moves[m, k, 1] * second
            state[2 * k + 1] = moves[m, k, 2] * first + moves[m, k, 3] * second
            innovation -= state[2 * k]
        for j in range(len(state)):
            state[j] += gain[i, j] * innovation
        out[i] = innovation * weight[i]
    return out

"""Each transit's log likelihood (equation 1 of method.md), its gradient and Fisher information.

They are taken in the transit's own eight quantities, so that any model of how those vary from
transit to transit can be fitted to them. The orbit is the circle of the same transit speed.
"""

import math
from typing import NamedTuple

import numpy as np

from sipva.arrays import Floats, Ints
from sipva.model.compiled import helper, inner, kernel
from sipva.noise.kalman import Filter
from sipva.transits.occultation_table import BY_LN_P, BY_U1, BY_U2, BY_Z2, DIP, table_position

# DEPTH multiplies the dip, CENTRE is in days from the window's origin, and LEVEL adds to the flux.
B2, LN_AXIS, LN_P, U1, U2, DEPTH, CENTRE, LEVEL = range(8)
OWN = 8
# The integral over a centre steps by this many of its errors, until ln L has fallen by _FALL.
_SPACING, _FALL, _MOST_NODES = 1.4, 8.0, 30


class Whitened(NamedTuple):
    """Windows of data, end to end."""

    time: Floats  # per point: days from its window's origin
    flux: Floats  # per point: flux - 1, whitened
    ones: Floats  # per point: a constant, whitened
    edges: Ints  # per window: its first point, and one past the last
    exposure: Floats  # per window
    samples: Ints  # per window: sub-exposures to an exposure
    band: Ints  # per window
    kalman: Filter


class Scores(NamedTuple):
    """Per window, with its centre integrated over its prior."""

    log_likelihood: Floats
    gradient: Floats  # shape (windows, OWN)
    information: Floats  # shape (windows, OWN, OWN), as if the model were linear in the centre
    b2_information: Floats  # without that assumption (Louis 1982); right on average only
    centre: Floats  # posterior mean
    centre_variance: Floats


@inner
def _exposure(
    out: Floats, table: Floats, own: Floats, shape: Floats, time: float, width: float, samples: int
) -> None:
    """The derivatives of one exposure's flux in each of the OWN quantities but the level."""
    p, axis2, motion = shape[0], shape[1], shape[2]
    b2, step = own[B2], width / samples
    dip = by_b2 = by_axis = by_p = by_u1 = by_u2 = by_time = 0.0
    for k in range(samples):
        angle = motion * (time + (k + 0.5 - 0.5 * samples) * step)
        a2 = angle * angle
        sin = angle * (1 - a2 * (1 / 6 - a2 * (1 / 120 - a2 * (1 / 5040 - a2 / 362880))))
        z2 = b2 + (axis2 - b2) * sin * sin
        if z2 < (1 + p) ** 2 and a2 < 2.4:
            position = table_position(p, z2)
            i = max(int(position), 0)
            upper = position - i
            lower = 1 - upper
            dip += lower * table[i, DIP] + upper * table[i + 1, DIP]
            by_p += lower * table[i, BY_LN_P] + upper * table[i + 1, BY_LN_P]
            by_u1 += lower * table[i, BY_U1] + upper * table[i + 1, BY_U1]
            by_u2 += lower * table[i, BY_U2] + upper * table[i + 1, BY_U2]
            by_z2 = lower * table[i, BY_Z2] + upper * table[i + 1, BY_Z2]
            cos = 1 - a2 * (1 / 2 - a2 * (1 / 24 - a2 * (1 / 720 - a2 / 40320)))
            by_b2 += by_z2 * cos * cos
            by_axis += by_z2 * sin * sin
            by_time += by_z2 * sin * cos
    scale = -own[DEPTH] / samples
    out[B2], out[LN_AXIS], out[LN_P] = scale * by_b2, scale * 2 * axis2 * by_axis, scale * by_p
    out[U1], out[U2], out[DEPTH] = scale * by_u1, scale * by_u2, -dip / samples
    out[CENTRE], out[LEVEL] = -scale * 2 * motion * (axis2 - b2) * by_time, 0.0


@inner
def _set_shape(shape: Floats, own: Floats, period: float) -> float:
    """Fill in p, (a/R)² and the mean motion, and return half of T14."""
    p, axis2 = math.exp(own[LN_P]), math.exp(2 * own[LN_AXIS])
    shape[0], shape[1], shape[2] = p, axis2, 2 * math.pi / period
    sin2 = ((1 + p) ** 2 - own[B2]) / max(axis2 - own[B2], 1e-9)
    return math.asin(math.sqrt(min(max(sin2, 0.0), 1.0))) / shape[2]


@helper
def _at_centre(
    data: Whitened, j: int, table: Floats, own: Floats, period: float, centre: float, work: Floats
) -> float:
    """ln L over that of no transit. Rows 0 to 7 of `work` get the information, 8 the gradient.

    What the level alone contributes is left to the caller.
    """
    moves, move, gain, weight = data.kalman
    row, shape, state = work[9], work[10], work[11:]
    reach = _set_shape(shape, own, period) + data.exposure[j] / 2
    for a in range(len(work)):
        for b in range(OWN if a != 10 else 0):
            work[a, b] = 0.0
    first, change = data.edges[j], 0.0
    while first < data.edges[j + 1] and data.time[first] < centre - reach:
        first += 1
    for i in range(first, data.edges[j + 1]):
        if data.time[i] < centre + reach:
            time = data.time[i] - centre
            _exposure(row, table, own, shape, time, data.exposure[j], data.samples[j])
        else:
            for c in range(OWN):
                row[c] = 0.0
        m = move[i]
        for k in range(moves.shape[1]):
            w, x, y, z = moves[m, k, 0], moves[m, k, 1], moves[m, k, 2], moves[m, k, 3]
            for c in range(OWN):
                one, two = state[2 * k, c], state[2 * k + 1, c]
                state[2 * k, c], state[2 * k + 1, c] = w * one + x * two, y * one + z * two
                row[c] -= w * one + x * two
        for k in range(gain.shape[1]):
            for c in range(OWN):
                state[k, c] += gain[i, k] * row[c]
        flat, model = data.flux[i] - own[LEVEL] * data.ones[i], own[DEPTH] * row[DEPTH] * weight[i]
        change += model * (flat - model / 2)
        for c in range(OWN):
            row[c] *= weight[i]
            work[8, c] += row[c] * (flat - model)
        work[8, LEVEL] -= data.ones[i] * model
        row[LEVEL] = data.ones[i]
        for a in range(LEVEL):
            along = row[a]
            for c in range(OWN):
                work[a, c] += along * row[c]
    return change


@kernel
def score_transits(
    data: Whitened, table: Floats, own: Floats, period: float, jitter: float, guess: Floats
) -> Scores:
    """`own` has shape (windows, OWN). Each centre has a normal prior of width `jitter` days.

    A centre is integrated outwards from near its `guess`, by the trapezium rule. To fit it
    instead would let a weak transit follow its noise, and so sharpen the shared shape.
    """
    count = len(own)
    total, louis, mean, variance = np.zeros((4, count))
    gradient, information = np.zeros((count, OWN)), np.zeros((count, OWN, OWN))
    work = np.zeros((11 + data.kalman.gain.shape[1], OWN))
    for j in range(count):
        mine, profile, prior = own[j], table[data.band[j]], own[j, CENTRE]
        start = guess[j] if jitter > 0 else prior
        peak, step, precision = 0.0, 0.0, 1 / jitter**2 if jitter > 0 else 0.0
        for tries in range(12):
            peak = _at_centre(data, j, profile, mine, period, start, work)
            curvature = work[CENTRE, CENTRE] + precision
            step = _SPACING / math.sqrt(curvature + 1e-300)
            shift = (work[8, CENTRE] - precision * (start - prior)) / curvature
            if jitter == 0 or abs(shift) < 3 * step or tries == 11:
                break
            start += 0.8 * shift
        # A transit that the guess misses altogether shows no scale of its own.
        step = min(step, (_set_shape(work[10], mine, period) + data.exposure[j]) / 2)
        peak -= 0.5 * precision * (start - prior) ** 2
        value, mass, b2_squared, node, way = peak, 0.0, 0.0, 0, 1
        while True:
            if value > peak:
                fade, peak = math.exp(peak - value), value
                mass, b2_squared = fade * mass, fade * b2_squared
                mean[j], variance[j] = fade * mean[j], fade * variance[j]
                for a in range(OWN):
                    gradient[j, a] *= fade
                    for b in range(OWN):
                        information[j, a, b] *= fade
            share = math.exp(value - peak)
            mass, b2_squared = mass + share, b2_squared + share * work[8, B2] ** 2
            mean[j] += share * node * step
            variance[j] += share * (node * step) ** 2
            for a in range(OWN):
                gradient[j, a] += share * work[8, a]
                for b in range(OWN):
                    information[j, a, b] += share * work[a, b]
            finished = not value > peak - _FALL or abs(node) >= _MOST_NODES
            if jitter == 0 or (finished and way < 0):
                break
            node, way = (-1, -1) if finished else (node + way, way)
            centre = start + node * step
            value = _at_centre(data, j, profile, mine, period, centre, work)
            value -= 0.5 * precision * (centre - prior) ** 2

        mean[j] /= mass
        variance[j] = variance[j] / mass - mean[j] ** 2
        mean[j] += start
        for a in range(OWN):
            gradient[j, a] /= mass
            for b in range(OWN):
                information[j, a, b] = information[j, a, b] / mass
        for a in range(LEVEL):
            information[j, LEVEL, a] = information[j, a, LEVEL]
        total[j] = peak
        for i in range(data.edges[j], data.edges[j + 1]):
            flat = data.flux[i] - mine[LEVEL] * data.ones[i]
            total[j] -= flat * flat / 2
            gradient[j, LEVEL] += data.ones[i] * flat
            information[j, LEVEL, LEVEL] += data.ones[i] ** 2
        louis[j] = information[j, B2, B2] - (b2_squared / mass - gradient[j, B2] ** 2)
        if jitter > 0:
            total[j] += math.log(mass * step / (jitter * math.sqrt(2 * math.pi)))
            gradient[j, CENTRE] = precision * (mean[j] - prior)
            for a in range(OWN):
                work[9, a] = information[j, CENTRE, a]
            for a in range(OWN):
                for b in range(OWN):
                    information[j, a, b] -= work[9, a] * work[9, b] / (work[9, CENTRE] + precision)
    return Scores(total, gradient, information, louis, mean, variance)


@kernel
def transit_dips(data: Whitened, table: Floats, own: Floats, period: float) -> Floats:
    """The light that the planet hides at every point."""
    dips, row, shape = np.zeros(len(data.time)), np.empty(OWN), np.empty(3)
    for j in range(len(own)):
        reach = _set_shape(shape, own[j], period) + data.exposure[j] / 2
        for i in range(data.edges[j], data.edges[j + 1]):
            time, profile = data.time[i] - own[j, CENTRE], table[data.band[j]]
            if abs(time) < reach:
                _exposure(row, profile, own[j], shape, time, data.exposure[j], data.samples[j])
                dips[i] = -own[j, DEPTH] * row[DEPTH]
    return dips

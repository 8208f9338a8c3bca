"""Draw the shape, b0 and bdot from the posterior, for a signed b that is linear in time.

With b = b_mid + bdot × t about the data's weighted middle, the mean b² is b_mid² + bdot² <t²>.
So each mean b² is an ellipse, on which the data's rate and curve of b² pick out an angle.
"""

import numpy as np

from sipva.arrays import Floats
from sipva.model.geometry import density_from_axis
from sipva.records.planet import Measured
from sipva.records.robust import ShapeSamples
from sipva.robust.drift import Drift
from sipva.robust.layout import CURVE, LN_DURATION, LN_P, RATE, room
from sipva.robust.ridge import Node, Ridge
from sipva.robust.settings import RobustSettings

_EVEN_ANGLES, _CLOSE_ANGLES = 90, 41


def _rates(ridge: Ridge, typical: Node, drift: Drift, mean_b2: Floats) -> tuple[Floats, Floats]:
    """The robust rate and its modelled error at other mean b², changing as the plain fit's do."""

    def plain(node: Node) -> tuple[float, float]:
        solution = node.trial.linear.solve(node.trial.beliefs)
        return float(solution.values[RATE]), solution.error(RATE)

    rate, error = ridge.between(np.array([plain(node) for node in ridge.nodes]), mean_b2).T
    typical_rate, typical_error = plain(typical)
    stretch = error / typical_error
    return rate + (drift.rate - typical_rate) * stretch, drift.model_error * stretch


def _shape_draws(ridge: Ridge, mean_b2: Floats, rng: np.random.Generator) -> Floats:
    """ln T14, ln p, u1 + u2 and u1 - u2, shape (4, draws)."""
    layout = ridge.nodes[0].trial.problem.layout
    wanted = [LN_DURATION, LN_P, layout.u_sum[0], layout.u_difference[0]]
    means = np.array([node.solution.values[wanted] for node in ridge.nodes])
    covariances = np.array([n.solution.covariance[np.ix_(wanted, wanted)] for n in ridge.nodes])
    roots = np.linalg.cholesky(covariances + 1e-16 * np.eye(4))
    steps = np.einsum(
        "nab,nb->an", ridge.between(roots, mean_b2), rng.normal(size=(len(mean_b2), 4))
    )
    return np.asarray(ridge.between(means, mean_b2).T + steps)


def draw_rates(
    ridge: Ridge,
    typical: Node,
    drift: Drift,
    known_b: Measured | None,
    count: int,
    rng: np.random.Generator,
) -> Floats:
    """Rates of b² in the layout's x. Unlike those of `draw_shapes`, they have no prior."""
    b, density = ridge.fine(known_b)
    mean_b2 = rng.choice(b, count, p=np.exp(density)) ** 2
    ln_p = ridge.between(np.array([node.solution.values[LN_P] for node in ridge.nodes]), mean_b2)
    rate, error = room(mean_b2, ln_p) * np.array(_rates(ridge, typical, drift, mean_b2))
    scales = rng.choice(drift.scales, count, p=drift.probabilities)
    return np.asarray(rate + error * scales * rng.normal(size=count))


def _angle_cells(b: Floats, rate: Floats, error: Floats, spread: float) -> Floats:
    """Edges in angle for each b: evenly spaced, and close where the rate is as measured."""
    close = rate[:, None] + error[:, None] * np.linspace(-6, 6, _CLOSE_ANGLES)
    near = 0.5 * np.arcsin(np.clip(close * spread / b[:, None] ** 2, -1, 1))
    even = np.tile(np.linspace(-np.pi / 2, np.pi / 2, _EVEN_ANGLES), (len(b), 1))
    return np.sort(np.hstack([even, near, np.copysign(np.pi / 2, near) - near]), axis=1)


def draw_shapes(
    ridge: Ridge,
    typical: Node,
    drift: Drift,
    known_b: Measured | None,
    settings: RobustSettings,
    rng: np.random.Generator,
) -> ShapeSamples:
    layout = typical.trial.problem.layout
    years, spread = layout.half_span / settings.year, np.sqrt(layout.x_variance)
    b, density = ridge.fine(known_b)
    rows = [
        (s.values[LN_P], s.values[CURVE], s.error(CURVE), s.covariance[RATE, CURVE])
        for s in (node.solution for node in ridge.nodes)
    ]
    ln_p, curve, curve_error, cross = ridge.between(np.array(rows), b**2).T
    space = room(b**2, ln_p)
    rate, error = _rates(ridge, typical, drift, b**2)
    # Back from the rate under the fit's own curve, to the one under any other.
    lean = cross / curve_error**2
    fitted_curve = ridge.between(np.array([n.trial.values[CURVE] for n in ridge.nodes]), b**2)
    error, curve_error = drift.scale * error, max(drift.scale, 1) * curve_error

    edges = _angle_cells(b, space * rate, space * error, spread)
    angle, widths = (edges[:, 1:] + edges[:, :-1]) / 2, np.diff(edges, axis=1)
    middle, slope = b[:, None] * np.cos(angle), b[:, None] * np.sin(angle) / spread
    bend = slope**2 / space[:, None]
    expected = rate[:, None] + lean[:, None] * (bend - fitted_curve[:, None])
    misfit = ((2 * middle * slope / space[:, None] - expected) / error[:, None]) ** 2
    misfit += ((bend - curve[:, None]) / curve_error[:, None]) ** 2
    misfit += (slope / (years * settings.bdot_width)) ** 2
    # A flat prior on b_mid and bdot has the measure b db dangle.
    weight = (density + np.log(b / (error * curve_error)))[:, None] - misfit / 2
    weight = np.exp(weight - weight.max()) * widths
    cells = rng.choice(weight.size, settings.draws, p=weight.ravel() / weight.sum())
    row, column = np.unravel_index(cells, weight.shape)

    jitter = rng.random((2, settings.draws)) - 0.5
    radius = b[row] + (b[1] - b[0]) * jitter[0]
    turn = angle[row, column] + widths[row, column] * jitter[1]
    middle, slope = radius * np.cos(turn), radius * np.sin(turn) / spread
    first, last = middle + slope * layout.x[0], middle + slope * layout.x[-1]
    ln_duration, ln_p, u_sum, u_difference = _shape_draws(ridge, radius**2, rng)
    ln_p = np.maximum(ln_p, np.log(np.maximum(radius - 1, 0) + 1e-4))
    axis = np.exp(layout.ln_axis(radius**2, ln_duration, ln_p))
    return ShapeSamples(
        b0=abs(first),
        bdot=np.where(first < 0, -slope, slope) / years,
        b2dot=(last**2 - first**2) / (2 * years),
        p=np.exp(ln_p),
        a_over_r=axis,
        density=density_from_axis(layout.period, axis),
        speed=2 * np.pi * axis / layout.period,
        duration=np.exp(ln_duration),
        u1=(u_sum + u_difference) / 2,
        u2=(u_sum - u_difference) / 2,
    )

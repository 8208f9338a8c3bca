"""Draw the shape, b0 and bdot from the posterior, for a signed b that is linear in time.

With b = b_mid + bdot × t about the data's weighted middle, the mean b² is b_mid² + bdot² <t²>.
So each mean b² is an ellipse, on which the data's rate and curve of b² pick out an angle.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp

from sipva.arrays import Floats
from sipva.model.geometry import density_from_axis
from sipva.records.planet import Measured
from sipva.records.robust import ShapeSamples
from sipva.robust.drift import Drift
from sipva.robust.layout import CURVE, LN_DURATION, LN_P, RATE, half_chord_squared
from sipva.robust.priors import RATE_WIDTH
from sipva.robust.ridge import Node, Ridge
from sipva.settings import RobustSettings

_EVEN_ANGLES, _CLOSE_ANGLES = 90, 41
# A resonance bends b(t) itself. Unless this share of planets may have such a bend, of about this
# size in b², any upward curve would be taken for a chord that crosses the centre.
_BENT_SHARE, _BEND_WIDTH = 0.05, 0.05


def _rates(ridge: Ridge, typical: Node, drift: Drift, mean_b2: Floats) -> tuple[Floats, Floats]:
    """The robust rate and its modelled error at other mean b², changing as the plain fit's do."""

    def plain(node: Node) -> tuple[float, float]:
        solution = node.trial.linear.solve(node.trial.priors.with_width(RATE, RATE_WIDTH))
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
    rate, error = half_chord_squared(mean_b2, ln_p) * np.array(
        _rates(ridge, typical, drift, mean_b2)
    )
    scales = rng.choice(drift.scales, count, p=drift.probabilities)
    return np.asarray(rate + error * scales * rng.normal(size=count))


class _Line(NamedTuple):
    """What the data say of b² = b_rms² + rate × x + curve × (x² - <x²>). Shape (b_rms, 1)."""

    b_rms: Floats
    rate: Floats  # if there is no curve
    rate_error: Floats
    lean: Floats  # how much the rate rises with the curve
    curve: Floats
    curve_error: Floats


def _measured_line(ridge: Ridge, typical: Node, drift: Drift, b: Floats) -> _Line:
    rows = []
    for node in ridge.nodes:
        free, fitted = node.solution, node.trial.values[CURVE]
        lean = free.covariance[RATE, CURVE] / free.covariance[CURVE, CURVE]
        rows.append((free.values[LN_P], lean, fitted, free.values[CURVE], free.error(CURVE)))
    ln_p, lean, fitted, curve, curve_error = ridge.between(np.array(rows), b**2).T
    (rate, error), space = _rates(ridge, typical, drift, b**2), half_chord_squared(b**2, ln_p)
    columns = (
        b,
        space * (rate - lean * fitted),
        space * error * drift.scale,
        lean,
        space * curve,
        space * curve_error * max(drift.scale, 1),
    )
    return _Line(*(column[:, None] for column in columns))


def _round_ellipses(line: _Line, spread: float, slope_width: float) -> tuple[Floats, Floats]:
    """Edges of cells in angle, closest where the rate is as measured, and their log weights."""
    close = line.rate + line.rate_error * np.linspace(-6, 6, _CLOSE_ANGLES)
    close = close + line.lean * np.maximum(line.curve, 0) * (line.curve > 3 * line.curve_error)
    near = 0.5 * np.arcsin(np.clip(close * spread / line.b_rms**2, -1, 1))
    even = np.tile(np.linspace(-np.pi / 2, np.pi / 2, _EVEN_ANGLES), (len(near), 1))
    edges = np.sort(np.hstack([even, near, np.copysign(np.pi / 2, near) - near]), axis=1)
    angle = (edges[:, 1:] + edges[:, :-1]) / 2
    middle, slope = line.b_rms * np.cos(angle), line.b_rms * np.sin(angle) / spread

    def likelihood(bend_width: float) -> Floats:
        excess, width = line.curve - slope**2, np.hypot(line.curve_error, bend_width)
        curve = slope**2 + excess * (bend_width / width) ** 2
        misfit = ((2 * middle * slope - line.rate - line.lean * curve) / line.rate_error) ** 2
        return np.asarray(-np.log(width) - (misfit + (excess / width) ** 2) / 2)

    either = np.logaddexp(
        np.log(1 - _BENT_SHARE) + likelihood(0.0), np.log(_BENT_SHARE) + likelihood(_BEND_WIDTH)
    )
    return edges, np.log(np.diff(edges, axis=1) + 1e-300) + either - (slope / slope_width) ** 2 / 2


def draw_shapes(
    ridge: Ridge,
    typical: Node,
    drift: Drift,
    known_b: Measured | None,
    settings: RobustSettings,
    rng: np.random.Generator,
) -> ShapeSamples:
    layout = typical.trial.problem.layout
    years, spread = layout.half_span / settings.year, float(np.sqrt(layout.x_variance))
    b, density = ridge.fine(known_b)
    line, slope_width = _measured_line(ridge, typical, drift, b), years * settings.bdot_width
    edges, weight = _round_ellipses(line, spread, slope_width)
    # A wide prior on bdot would take the lack of a drift as evidence for b = 0, where any drift
    # hides. So the prior is scaled at each b until a null result says nothing of b.
    nothing = line._replace(rate=0 * line.rate, curve=0 * line.curve)
    null = logsumexp(_round_ellipses(nothing, spread, slope_width)[1], axis=1)
    weight += (density - null)[:, None]
    weight = np.exp(weight - weight.max())
    cells = rng.choice(weight.size, settings.draws, p=weight.ravel() / weight.sum())
    row, column = np.unravel_index(cells, weight.shape)

    radius = b[row] + (b[1] - b[0]) * rng.uniform(-0.5, 0.5, settings.draws)
    turn = rng.uniform(edges[row, column], edges[row, column + 1])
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

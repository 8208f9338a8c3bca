"""Draw the shape, b0 and bdot from the posterior, for a signed b that is linear in time.

With b = b_mid + bdot × t about the data's weighted middle, the mean b² is b_mid² + bdot² <t²>.
So each mean b² is an ellipse, on which the rate and the curve of b² pick out an angle (equation 9).
"""

import numpy as np

from sipva.arrays import Floats
from sipva.model.geometry import density_from_axis
from sipva.records.planet import Measured
from sipva.records.robust import ShapeSamples
from sipva.robust.drift import Drift
from sipva.robust.layout import LN_DURATION, LN_P, Layout, half_chord_squared
from sipva.robust.ridge import Ridge
from sipva.robust.scales import CURVATURE, LADDERS, LOG_PRIORS
from sipva.sampling.mixture import Mixture, log_sum
from sipva.settings import RobustSettings

_EVEN_ANGLES, _CLOSE_ANGLES = 90, 41
_RATE_DRAWS = 20_000


def _shape_draws(ridge: Ridge, mean_b2: Floats, rng: np.random.Generator) -> Floats:
    """ln T14, ln p, u1 + u2 and u1 - u2, shape (4, draws)."""
    layout = ridge.nodes[0].trial.layout
    wanted = [LN_DURATION, LN_P, layout.u_sum[0], layout.u_difference[0]]
    means = np.array([node.solution.values[wanted] for node in ridge.nodes])
    covariances = np.array([n.solution.covariance[np.ix_(wanted, wanted)] for n in ridge.nodes])
    roots = np.linalg.cholesky(covariances + 1e-16 * np.eye(4))
    steps = np.einsum(
        "nab,nb->an", ridge.between(roots, mean_b2), rng.normal(size=(len(mean_b2), 4))
    )
    return np.asarray(ridge.between(means, mean_b2).T + steps)


def _chords_squared(ridge: Ridge, b: Floats) -> Floats:
    ln_p = ridge.between(np.array([node.solution.values[LN_P] for node in ridge.nodes]), b**2)
    return np.asarray(half_chord_squared(b**2, ln_p))


def draw_b2dot(
    ridge: Ridge, drift: Drift, known_b: Measured | None, rng: np.random.Generator
) -> Floats:
    """Rates of b² a year. Unlike those of `draw_shapes`, they have no prior."""
    b, density = ridge.fine(known_b)
    chord2 = rng.choice(_chords_squared(ridge, b), _RATE_DRAWS, p=np.exp(density))
    return np.asarray(chord2 * drift.rate.draw(_RATE_DRAWS, rng) / drift.half_span_years)


def _round_ellipses(
    layout: Layout, b: Floats, chord2: Floats, rate: Mixture, curve: Mixture, slope_width: float
) -> tuple[Floats, Floats]:
    """Edges of cells in angle, closest where the rate is as measured, and their log weights.

    `b` is the root mean square, and it and `chord2` have shape (rows, 1).
    """
    spread = np.sqrt(layout.x_variance)
    close = rate.median + rate.half_width * np.sinh(np.linspace(-2.8, 2.8, _CLOSE_ANGLES))
    # The line's rate of b² is a sinusoid in twice the angle.
    tilt = np.arctan(layout.x_skew / (2 * spread))
    sine = (close * chord2 * spread / b**2 - np.tan(tilt)) * np.cos(tilt)
    near = np.arcsin(np.clip(sine, -1, 1))
    near = (np.hstack([near, np.pi - near]) + tilt + np.pi) % (2 * np.pi) / 2 - np.pi / 2
    even = np.tile(np.linspace(-np.pi / 2, np.pi / 2, _EVEN_ANGLES), (len(b), 1))
    edges = np.sort(np.hstack([even, near]), axis=1)
    angle = (edges[:, 1:] + edges[:, :-1]) / 2
    middle, slope = b * np.cos(angle), b * np.sin(angle) / spread
    # A resonance bends b(t) itself, so not every curve in b² is the line's own.
    widths = np.hypot(curve.half_width, 2 * LADDERS[CURVATURE])
    bent = Mixture(LOG_PRIORS[CURVATURE], np.full(len(widths), curve.median), widths)
    likelihood = rate.log_density((2 * middle + layout.x_skew * slope) * slope / chord2)
    likelihood += bent.log_density(slope**2 / chord2) - (slope / slope_width) ** 2 / 2
    return edges, np.log(np.diff(edges, axis=1) + 1e-300) + likelihood


def draw_shapes(
    ridge: Ridge,
    drift: Drift,
    known_b: Measured | None,
    settings: RobustSettings,
    rng: np.random.Generator,
) -> ShapeSamples:
    layout, years, (b, density) = (
        drift.scales.linear.layout,
        drift.half_span_years,
        ridge.fine(known_b),
    )
    chord2, slope_width = _chords_squared(ridge, b), years * settings.bdot_width
    ellipses = layout, b[:, None], chord2[:, None]
    edges, weight = _round_ellipses(*ellipses, drift.rate, drift.curve, slope_width)
    # A wide prior on bdot would take the lack of a drift as evidence for b = 0, where any drift
    # hides. So the prior is scaled at each b until a null result says nothing of b.
    null = _round_ellipses(*ellipses, drift.rate.centred(), drift.curve.centred(), slope_width)[1]
    weight += (density - log_sum(null))[:, None]
    weight = np.exp(weight - weight.max())
    cells = rng.choice(weight.size, settings.draws, p=weight.ravel() / weight.sum())
    row, column = np.unravel_index(cells, weight.shape)

    radius = b[row] + (b[1] - b[0]) * rng.uniform(-0.5, 0.5, settings.draws)
    turn = rng.uniform(edges[row, column], edges[row, column + 1])
    middle, slope = radius * np.cos(turn), radius * np.sin(turn) / np.sqrt(layout.x_variance)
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
        duration_rate=drift.duration_rate(
            (2 * middle + layout.x_skew * slope) * slope / chord2[row]
        ),
        u1=(u_sum + u_difference) / 2,
        u2=(u_sum - u_difference) / 2,
    )

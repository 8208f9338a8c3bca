"""Whether the model fits, by two tests that need not know what went wrong (equations 10 and 11).

Only what changes with time can pass for a drift, so each is a trend. Whole transits are the units
of its error, so a star that is always spotted passes.
"""

import numpy as np
from scipy.special import chdtrc, ndtri, stdtr

from sipva.arrays import Floats
from sipva.records.robust import Check
from sipva.robust.drift import Drift
from sipva.robust.layout import RATE
from sipva.robust.transit_fit import TransitFit, unclipped_residuals
from sipva.transits.likelihood import B2, DEPTH, LN_AXIS, LN_P, U1, U2

# A change of scatter by less than this factor is harmless, however well it is measured.
_LEAST_SCATTER_CHANGE = 1.15
# A real drift may leave this share of its signal in the shape, as limb darkening is not quadratic.
_LEAST_SHAPE_CHANGE = 0.03
_SHAPE_MODES = 3


def _trend(time: Floats, scores: Floats, weights: Floats) -> tuple[float, float]:
    """A slope in sigma, from the values times their weights.

    The first is by those weights. The second is no larger than the transits' own scatter allows.
    """
    x = time - np.average(time, weights=weights)
    level = scores - weights * scores.sum() / weights.sum()
    leverage = weights * x**2
    formal = float(x @ level / np.sqrt(leverage.sum()))
    left = level - weights * x * formal / np.sqrt(leverage.sum())
    unabsorbed = np.maximum(1 - weights / weights.sum() - leverage / leverage.sum(), 1e-3)
    t = abs(x @ level) / np.sqrt(x**2 @ (left**2 / unabsorbed) + 1e-300)
    freedom = max(weights.sum() ** 2 / (weights @ weights) - 2, 1.0)
    return abs(formal), min(abs(formal), -float(ndtri(stdtr(freedom, -t))))


def _split(time: Floats, scores: Floats, weights: Floats) -> tuple[str, str, bool]:
    """The dates before and after the likeliest step, and whether the values rise at it."""
    before = np.cumsum(weights)[:-1] / weights.sum()
    # A flatter weighting than the likelihood's, or one wild transit at an end would be the step.
    steps = (before * scores.sum() - np.cumsum(scores)[:-1]) / np.sqrt(before * (1 - before) + 0.1)
    last = int(np.argmax(abs(steps)))
    early, late = (f"{own[0]:.1f} to {own[-1]:.1f}" for own in np.split(time, [last + 1]))
    return early, late, bool(steps[last] > 0)


def scatter_is_steady(fit: TransitFit, sigma: float, clip_sigma: float) -> Check:
    """Whether the residuals' excess variance in transit, over that outside it, has a trend."""
    windows, (residuals, errors, dipping) = fit.unclipped, unclipped_residuals(fit)
    squares = np.minimum(residuals**2, clip_sigma**2)
    inside, away = dipping & ~windows.flares.inside, ~dipping & ~windows.flares.inside
    count, outside_count = (
        np.bincount(windows.owner, where, len(windows)) for where in (inside, away)
    )
    # A window with little baseline falls back on the noise model, whose variance is one.
    outside = (outside_count * windows.mean(squares, away) + count) / (outside_count + count)
    excess = (windows.mean(squares, inside) - outside) * (count > 0)
    # Each passband and exposure has its own unit, so that a precise instrument, which sees spots
    # that a noisy one misses, is compared with it in flux.
    kind = 100 * fit.trial.layout.groups.band + np.round(np.log(windows.exposure + 1e-9))
    noise = 1 / windows.mean(errors**-2)
    for each in np.unique(kind):
        noise[kind == each] = np.median(noise[kind == each])
    weights = (count + 1e-6) / (2 * noise**2)
    z = _trend(windows.origin, excess * noise * weights, weights)[1]
    thirds = [third for third in np.array_split(np.arange(len(count)), 3) if len(third)]
    ratios = [
        float(np.sqrt(1 + count[i] @ excess[i] / (count[i] @ outside[i] + 1e-9))) for i in thirds
    ]
    passed = z < sigma or max(ratios) < _LEAST_SCATTER_CHANGE * min(ratios)
    early, late, rises = _split(windows.origin, excess * noise * weights, weights)
    listed = ", ".join(f"{ratio:.2f}" for ratio in ratios)
    return Check(
        passed,
        f"By thirds of the data, the residuals in transit are {listed} times those outside (a "
        f"trend of {z:.1f} sigma)."
        + ("" if passed else f" The transits from {late if rises else early} look wrong."),
        {"z": z, "least_ratio": min(ratios), "most_ratio": max(ratios)},
    )


def _shape_scores(fit: TransitFit) -> tuple[Floats, Floats]:
    """Each transit's score and information in independent modes of shape, by row of modes.

    The modes are the changes of speed, size and limb darkening that no b and depth can mimic.
    """
    gradient, information = fit.trial.scores.gradient, fit.trial.scores.information
    shape, free = [LN_AXIS, LN_P, U1, U2], [B2, DEPTH]
    own, cross = information[:, free][:, :, free], information[:, free][:, :, shape]
    mimicry = np.linalg.solve(own * (1 + 1e-12 * np.eye(2)) + 1e-9 * np.eye(2), cross)
    scores = gradient[:, shape] - np.einsum("ja,jab->jb", gradient[:, free], mimicry)
    left = information[:, shape][:, :, shape] - cross.transpose(0, 2, 1) @ mimicry
    modes = np.linalg.eigh(left.sum(axis=0))[1][:, -_SHAPE_MODES:]
    weights = np.einsum("am,jab,bm->mj", modes, left, modes)
    return (scores @ modes).T, np.maximum(weights, 1e-12 * abs(weights).max())


def shape_is_steady(fit: TransitFit, drift: Drift, sigma: float) -> Check:
    """Whether the shape has a trend that neither b nor depth explains, and could fake the drift."""
    time, (scores, weights) = fit.windows.origin, _shape_scores(fit)
    formal, earned = np.array([_trend(time, *mode) for mode in zip(scores, weights, strict=True)]).T
    z = -float(ndtri(max(chdtrc(len(earned), earned @ earned), 1e-300) / 2))
    x, variance = fit.trial.layout.x, drift.scales.linear.given_depth(drift.scales.priors.scales)[1]
    signal = abs(drift.solution.values[RATE]) * np.sqrt(np.sum(x**2 / variance))
    share = float(np.linalg.norm(formal) / signal)
    passed = z < sigma or share < _LEAST_SHAPE_CHANGE
    early, late, _ = _split(time, scores[earned.argmax()], weights[earned.argmax()])
    return Check(
        passed,
        f"The shape changes by {z:.1f} sigma in ways that neither b nor depth explains."
        + ("" if passed else f" The transits from {early} differ from those from {late}."),
        {"z": z, "share_of_drift": share},
    )

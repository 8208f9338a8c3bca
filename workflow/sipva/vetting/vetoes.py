"""The checks that can overturn a drift. Each refits the linear model with one thing changed."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sipva.arrays import Ints
from sipva.records.robust import Check
from sipva.robust.drift import Drift, DriftProblem
from sipva.robust.layout import RATE, SHORT_B2, SHORT_RATE
from sipva.robust.priors import FLAT, UNKNOWN_DEPTH
from sipva.transits.likelihood import B2

# Only the groups that pull hardest, or weigh most, can be the one that a drift rests on.
_MOST_DROPPED = 4


def _left(drift: Drift, other: Drift) -> float:
    """The significance that `other` has in the direction of `drift`."""
    return float(np.sign(drift.rate)) * other.z


def survives_dropping(
    problem: DriftProblem,
    drift: Drift,
    groups: Ints,
    numbers: Ints,
    names: Sequence[str],
    noun: str,
    least_z: float,
) -> Check:
    """Whether the drift keeps its sign and `least_z` without each group of windows in turn."""
    labels, first, member = np.unique(groups, return_index=True, return_inverse=True)
    x = problem.linear.layout.x
    pulls = np.bincount(member, np.sign(drift.rate) * drift.influence)
    leverage = np.bincount(member, problem.linear.information[:, B2, B2] * x**2)
    suspects = {*np.argsort(-pulls)[:_MOST_DROPPED], *np.argsort(-leverage)[:_MOST_DROPPED]}
    left = {
        int(first[i]): _left(drift, problem.weighted(1.0 * (groups != labels[i])).measure())
        for i in sorted(suspects)
        if len(np.unique(x[groups != labels[i]])) >= 2
    }
    if not left:
        return Check(None, f"The data span only one {noun}.")
    worst = min(left, key=lambda window: left[window])
    return Check(
        left[worst] >= least_z,
        f"The drift is weakest without {names[worst]}, at {left[worst]:.2f} sigma.",
        {"least_z": left[worst], "without": int(numbers[worst])},
    )


def survives_free_depth(problem: DriftProblem, drift: Drift, least_z: float) -> Check:
    left = _left(drift, problem.measure(free_depth=True))
    finding = f"If the depth may have any trend, the drift is {left:.2f} sigma."
    return Check(left >= least_z, finding, {"least_z": left})


def survives_own_passbands(problem: DriftProblem, drift: Drift, least_z: float) -> Check:
    """Whether it survives unlabelled data that may differ having each their own star."""
    layout = problem.linear.layout
    if len(layout.campaign_depth) == 0:
        return Check(None, "The data are labelled, or plainly of one instrument.")
    priors = problem.priors.with_width(layout.campaign_depth, UNKNOWN_DEPTH)
    priors = priors.with_width(layout.campaign_sum, 1.0).with_width(layout.campaign_difference, 1.0)
    left = _left(drift, replace(problem, priors=priors).measure(free_depth=True))
    return Check(
        left >= least_z,
        f"If each of the {len(layout.campaign_depth)} unlabelled groups of data has its own limb "
        f"darkening and depth, the drift is {left:.2f} sigma.",
        {"least_z": left, "groups": len(layout.campaign_depth)},
    )


def cadences_agree(problem: DriftProblem, drift: Drift, to_b2dot: float, sigma: float) -> Check:
    """Whether long and short cadence give the same b² at the same time, and the same drift.

    `to_b2dot` turns the layout's rate into one of b² a year.
    """
    linear = problem.linear
    if not linear.layout.groups.is_short.any():
        return Check(None, "There are too few transits of a second cadence to compare.")
    offset = problem.priors.with_width(SHORT_B2, FLAT)
    both = linear.solve(offset.with_width(SHORT_RATE, FLAT))
    level = drift.significance(linear.solve(offset).z(SHORT_B2))
    slope = drift.significance(both.z(SHORT_RATE))
    return Check(
        max(abs(level), abs(slope)) < sigma,
        f"Short cadence differs from long by {level:+.1f} sigma in b² and {slope:+.1f} sigma "
        "in its drift.",
        {
            "level_z": level,
            "slope_z": slope,
            "b2dot_long": to_b2dot * float(both.values[RATE]),
            "b2dot_short": to_b2dot * float(both.values[RATE] + both.values[SHORT_RATE]),
        },
    )

"""Learn how much the depth and the limb darkening vary. In clean data they do not."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from sipva.arrays import Floats
from sipva.robust.layout import CURVE, DEPTH_TREND
from sipva.robust.linear import Linear
from sipva.robust.priors import UNKNOWN_DEPTH, RobustPriors
from sipva.transits.likelihood import DEPTH

CURVE_WIDTH = 0.3
# Beyond this many errors, a trend in depth or a curve in b² is part of the model.
PLAIN_TREND, _PLAIN_CURVE = 2.5, 3.5
_LEAST_EVIDENCE = 0.5  # in ln L, for a variance to be other than zero
_FEWEST_FOR_CURVE = 6


def _likeliest(
    linear: Linear, believe: Callable[[float], RobustPriors], widths: Floats
) -> RobustPriors:
    """The priors of most evidence, among rising `widths` and zero."""
    best = believe(0.0)
    most = linear.solve(best).log_evidence + _LEAST_EVIDENCE
    for width in widths.tolist():
        evidence = linear.solve(believe(width)).log_evidence
        if evidence > most:
            best, most = believe(width), evidence
        elif evidence < most - 4:
            break
    return best


def learn_nuisances(linear: Linear, priors: RobustPriors) -> RobustPriors:
    """`priors` with the widths that the data choose, by restricted maximum likelihood."""
    layout = linear.layout
    information = linear.information[:, DEPTH, DEPTH]
    error = float(np.percentile(information, 75) + 1e-300) ** -0.5

    def ladder(least: float) -> Floats:
        widths = least * 1.5 ** np.arange(24)
        return widths[widths < UNKNOWN_DEPTH]

    def by_quarter(known: RobustPriors) -> RobustPriors:
        share = len(layout.quarter_depth) / len(information)
        widths = ladder(0.4 * error * share**0.5)
        return _likeliest(linear, lambda w: known.with_width(layout.quarter_depth, w), widths)

    def by_transit(known: RobustPriors) -> RobustPriors:
        return _likeliest(linear, lambda w: replace(known, depth_scatter=w), ladder(0.3 * error))

    def by_campaign(known: RobustPriors) -> RobustPriors:
        limb_darkening = np.append(layout.campaign_sum, layout.campaign_difference)
        return _likeliest(linear, lambda w: known.with_width(limb_darkening, w), ladder(0.02))

    # A trend must not pass for scatter, which would then hide it.
    priors = priors.with_width(DEPTH_TREND, UNKNOWN_DEPTH)
    priors = by_transit(by_quarter(by_transit(priors)))
    if len(layout.campaign_sum):
        priors = by_campaign(priors)
    curved = priors.with_width(CURVE, CURVE_WIDTH)
    enough = len(information) >= _FEWEST_FOR_CURVE
    is_curved = enough and abs(linear.solve(curved).z(CURVE)) > _PLAIN_CURVE
    priors = curved if is_curved else priors.with_width(CURVE, 0.0)
    has_trend = abs(linear.solve(priors).z(DEPTH_TREND)) > PLAIN_TREND
    return priors if has_trend else priors.with_width(DEPTH_TREND, 0.0)

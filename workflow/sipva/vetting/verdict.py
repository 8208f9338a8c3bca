"""One word for the result, and the reasons for it."""

import math
from collections.abc import Mapping

from sipva.records.robust import DOUBTFUL, DRIFT, NO_DRIFT, Check

# What it means when a check fails.
VETOES = {
    "any_transit": "It rests on one transit.",
    "any_quarter": "It rests on one {visit}.",
    "cadences": "Long and short cadence disagree.",
    "free_depth": "A slow change of depth, as from a neighbour's light, could explain it.",
    "flattening": "Flattening without a mask changes a transit's shape, and could explain it.",
    "passbands": "Are the data all of one passband? If so, or if not, label their instruments.",
}
CAUTIONS = {
    "depth_trend": "The depth has a trend, which the drift allows for.",
    "depth_season": "The depth follows the season, as crowding would make it.",
    "odd_even": "Odd and even transits differ, as the two eclipses of a binary do.",
    "b0_prior": "b depends on the assumed stellar density and limb darkening; the detection does "
    "not.",
    "centre": "Near the star's centre bdot is poorly known, so prefer the rate of b².",
    "curvature": "b² does not change at a steady rate.",
}
# A curve this much plainer than the threshold is a change, though it may have no mean rate.
_CURVE_MARGIN = 1.0


def decide(
    z: float, checks: Mapping[str, Check], converged: bool, sigma: float, visit: str = "visit"
) -> tuple[str, list[str]]:
    def failed(meanings: Mapping[str, str]) -> list[str]:
        names = [name for name in meanings if name in checks and checks[name].passed is False]
        return [f"{meanings[name].format(visit=visit)} {checks[name].finding}" for name in names]

    vetoes = failed(VETOES)
    if abs(z) > sigma:
        verdict = DOUBTFUL if vetoes else DRIFT
        way = "away from" if z > 0 else "towards"
        lead = f"The chord moves {way} the star's centre, at {abs(z):.1f} sigma."
    else:
        curved = abs(checks["curvature"].numbers.get("z", 0.0)) > sigma + _CURVE_MARGIN
        verdict = DOUBTFUL if curved else NO_DRIFT
        # Rounded down near the threshold, so that it never reads "3.0 sigma, short of 3".
        shown = f"{abs(z):.1f}" if abs(z) < sigma - 0.05 else f"{math.floor(100 * abs(z)) / 100:g}"
        lead = f"The drift is {shown} sigma, short of {sigma:g}."
    if not converged:
        return DOUBTFUL, ["The fit did not converge.", lead, *vetoes, *failed(CAUTIONS)]
    return verdict, [lead, *vetoes, *failed(CAUTIONS)]

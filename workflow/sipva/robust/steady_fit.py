"""Measure a drift from the best steady b, unless the drift is plain.

A weak planet's best fit can run to a chord that grazes at one end of the data. Depth changes fast
with b there, so the errors about that fit are far too small, and noise passes for a drift. One
linear step from the steady fit is Rao's score test, which is normal whenever b is steady. But it
understates a drift that is large, which the likelihood ratio does not.
"""

import math
from dataclasses import dataclass, replace

from sipva.robust.drift import Calibration, DriftProblem, drift_problem
from sipva.robust.layout import CURVE, LN_P, MEAN_B2, RATE, half_chord_squared
from sipva.robust.solver import Trial, gauss_newton

# The step is normal in noise. The likelihood ratio has a heavier tail, so it must show more.
_PLAIN_STEP, _PLAIN_RATIO = 3.0, 4.5
# In modelled errors. So large a drift is no accident of the noise, whatever its local error.
_BEYOND_DOUBT = 8.0
_POSSIBLE_RATIO = 2.0
_ONE_SIDED_95 = 1.645


@dataclass(frozen=True)
class Anchor:
    """The fit about which the drift is measured."""

    trial: Trial
    most_errors: float = math.inf  # the most modelled errors that the drift has earned
    least_limit: float = 0.0  # a rate of b², in the layout's x, that the data do not rule out

    def widened(self, problem: DriftProblem) -> DriftProblem:
        drift = problem.measure()
        errors = min(abs(drift.rate) / drift.model_error, _BEYOND_DOUBT)
        return replace(problem, widening=max(1.0, errors / self.most_errors))


def choose_anchor(drifting: Trial, shows_baseline: bool) -> Anchor:
    steady = gauss_newton(drifting.under(drifting.priors.with_width([RATE, CURVE], 0.0)), 0.3, 15)[
        0
    ]
    drift = drift_problem(steady, Calibration(), shows_baseline)[0].measure()
    step = abs(drift.rate) / drift.model_error
    ratio = math.sqrt(2 * max(drifting.log_posterior - steady.log_posterior, 0.0))
    # The steady fit's misfit is in `drift.scale`, so a real drift is judged by its own fit's.
    own = drift_problem(drifting, Calibration(), shows_baseline)[0].measure()
    if (
        max(step, ratio) > _BEYOND_DOUBT
        or drift.significance(step) > _PLAIN_STEP
        or own.significance(ratio) > _PLAIN_RATIO
    ):
        return Anchor(drifting, most_errors=max(step, ratio))
    if ratio < _POSSIBLE_RATIO:
        return Anchor(steady)
    reach = abs(own.rate) + _ONE_SIDED_95 * own.model_error * own.scale
    return Anchor(
        steady, least_limit=reach * float(half_chord_squared(*drifting.values[[MEAN_B2, LN_P]]))
    )

"""Measure a drift from the best steady b, unless that shows it plainly.

A weak planet's best fit can run to a chord that grazes at one end of the data. Depth changes fast
with b there, so the errors about that fit are far too small, and noise passes for a drift. One
linear step from the steady fit is Rao's score test, which is normal whenever b is steady.
"""

from sipva.robust.drift import Calibration, drift_problem
from sipva.robust.layout import CURVE, RATE
from sipva.robust.solver import Trial, climb
from sipva.robust.star_priors import FLAT

_PLAIN_SIGMA = 4.0
# In modelled errors. So large a drift is not linear, and the misfit would lower its significance.
_PLAIN_ERRORS = 8.0


def steady_unless_plain(drifting: Trial, shows_baseline: bool) -> Trial:
    """The fit about which the drift is to be measured."""
    beliefs = drifting.beliefs.but([RATE, CURVE], 0.0)
    steady = climb(drifting.believing(beliefs), 0.3, 15)[0]
    problem = drift_problem(steady, Calibration(), shows_baseline)[0]
    drift = problem.measure()
    errors = [drift.rate / drift.model_error]
    if drifting.beliefs.width[CURVE]:
        errors.append(problem.linear.solve(problem.beliefs.but(CURVE, FLAT)).z(CURVE))
    largest = max(map(abs, errors))
    is_plain = largest > _PLAIN_ERRORS or drift.significance(largest) > _PLAIN_SIGMA
    return drifting if is_plain else steady

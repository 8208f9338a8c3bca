"""The sizes of the effects that can disturb a drift, and their priors (equation 5 of method.md).

Each scale takes the values on a ladder, so that it can be summed over. Its prior is log-logistic:
P(scale > x) = 1 / (1 + (x / median)^tail). benchmarks/scale_priors.py measures them.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from sipva.arrays import Floats

(
    ERROR, TRANSIT_DURATION, TRANSIT_DEPTH, VISIT_DURATION, VISIT_DEPTH, CURVATURE, DEPTH_CHANGE,
    GROUP_DARKENING,
) = range(8)  # fmt: skip


class ScalePrior(NamedTuple):
    median: float
    tail: float


# ERROR multiplies each transit's error. The others are fractions of the duration or the depth,
# but for the last, which is in u1 ± u2.
SCALE_PRIORS = (
    ScalePrior(1.0, 24.0),
    ScalePrior(2e-4, 2.0),
    ScalePrior(5e-3, 1.0),
    ScalePrior(2e-4, 2.0),
    ScalePrior(2e-3, 1.0),
    ScalePrior(7e-4, 1.0),
    ScalePrior(5e-4, 1.0),
    ScalePrior(1e-2, 1.0),
)
RUNGS = 22
LADDERS = np.tile(np.geomspace(3e-5, 0.4, RUNGS), (len(SCALE_PRIORS), 1))
LADDERS[ERROR] = np.exp(0.12 * np.sinh(0.26 * (np.arange(RUNGS) - 8)))


def log_prior(ladder: Floats, prior: ScalePrior) -> Floats:
    """The log probability of each rung. The end ones take all that lies beyond them."""
    beyond = expit(-prior.tail * np.log(np.sqrt(ladder[1:] * ladder[:-1]) / prior.median))
    return np.log(-np.diff(beyond, prepend=1, append=0))


LOG_PRIORS = np.array(list(map(log_prior, LADDERS, SCALE_PRIORS)))
TYPICAL_SCALES = np.array([prior.median for prior in SCALE_PRIORS])

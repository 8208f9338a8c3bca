"""Integrate the effects of transits and visits out of the linear model (equation 6)."""

import math

import numpy as np

from sipva.arrays import Floats, Ints
from sipva.model.compiled import inner, kernel


@inner
def _add_outer(
    total: Floats, first: Floats, second: Floats, bb: float, bd: float, dd: float
) -> None:
    """Add Xᵀ W X, where X has the rows `first` and `second`, and W is symmetric."""
    for a in range(len(first)):
        by_first, by_second = bb * first[a] + bd * second[a], bd * first[a] + dd * second[a]
        for b in range(len(first)):
            total[a, b] += by_first * first[b] + by_second * second[b]


@kernel
def weighted_products(
    columns: Floats, covariance: Floats, weights: Floats, visit: Ints, variances: Floats
) -> tuple[Floats, Floats]:
    """Xᵀ V⁻¹ X and ln det V for each row of `variances`, where V is the covariance of all transits.

    `columns` is X, of shape (transits, 2, n), and `covariance` is each transit's own. A row of
    `variances` has the square of the error scale, and then those of b² and the depth by transit,
    and by visit.
    """
    size, visits = columns.shape[2], visit.max() + 1
    products, log_det = np.empty((len(variances), size, size)), np.empty(len(variances))
    total, sums, precision = (
        np.zeros((size, size)),
        np.zeros((visits, 2, size)),
        np.zeros((visits, 3)),
    )
    own_log_det = 0.0
    for i in range(len(variances)):
        error, own_b, own_d = variances[i, 0], variances[i, 1], variances[i, 2]
        # The transits are the costly part, and often have the variances that they had last time.
        last = variances[i - 1]
        if i == 0 or error != last[0] or own_b != last[1] or own_d != last[2]:
            total[:], sums[:], precision[:], own_log_det = 0.0, 0.0, 0.0, 0.0
            for j in range(len(columns)):
                bd, dd = covariance[j, 0, 1], covariance[j, 1, 1] + own_d
                given_depth = error * (covariance[j, 0, 0] - bd * bd / dd) + own_b
                own_log_det += math.log(given_depth * dd)
                bb = weights[j] / given_depth
                bd, dd = -bb * bd / dd, weights[j] / dd + bb * (bd / dd) ** 2
                k, first, second = visit[j], columns[j, 0], columns[j, 1]
                _add_outer(total, first, second, bb, bd, dd)
                precision[k, 0] += bb
                precision[k, 1] += bd
                precision[k, 2] += dd
                for a in range(size):
                    sums[k, 0, a] += bb * first[a] + bd * second[a]
                    sums[k, 1, a] += bd * first[a] + dd * second[a]
        log_det[i] = own_log_det
        for a in range(size):
            for b in range(size):
                products[i, a, b] = total[a, b]
        for k in range(visits):
            bb, dd = precision[k, 0] + 1 / variances[i, 3], precision[k, 2] + 1 / variances[i, 4]
            bd = precision[k, 1]
            det = bb * dd - bd * bd
            log_det[i] += math.log(det * variances[i, 3] * variances[i, 4])
            _add_outer(products[i], sums[k, 0], sums[k, 1], -dd / det, bd / det, -bb / det)
    return products, log_det

"""The chord of a close, eccentric orbit, on which the Taylor series is not accurate enough.

A polynomial fitted to the exact orbit at Chebyshev's points errs about a hundred times less than
the Taylor series of its degree. It costs ten solutions of Kepler's equation for each likelihood,
where the exact path costs one for each point.
"""

import numpy as np
from numba.np.unsafe.ndarray import to_fixed_tuple

from sipva.arrays import Floats
from sipva.model.compiled import helper
from sipva.model.orbit import (
    SERIES_TERMS,
    SERIES_TOLERANCE,
    Chord,
    Orbit,
    exact_position,
    series_z2,
)

_NODES = np.polynomial.chebyshev.chebpts2(SERIES_TERMS + 1)


def _least_squares(lowest_power: int) -> Floats:
    """From values at the nodes to coefficients, of which those below `lowest_power` are zero."""
    powers = np.vander(_NODES, SERIES_TERMS, increasing=True)
    return np.vstack(
        [np.zeros((lowest_power, len(_NODES))), np.linalg.pinv(powers[:, lowest_power:])]
    )


# At conjunction X² and its slope are 0, and (Y/Y0)² is 1.
_FIT_ALONG, _FIT_ACROSS = _least_squares(2), _least_squares(1)


@helper
def fitted_chord(orbit: Orbit, p: float, reach: float, work: Floats) -> Chord:
    """The chord out to `reach` days, judged by its errors at the nodes."""
    n, count = SERIES_TERMS, len(_NODES)
    x2, y2 = work[2 * n :], work[2 * n + count :]
    in_front = True
    for i in range(count):
        x, y = exact_position(orbit, reach * _NODES[i])
        x2[i], y2[i], in_front = x * x, y * y, in_front and y > 0

    power, beyond_quadratic = 1.0, 0.0
    for k in range(n):
        along = across = 0.0
        for i in range(count):
            along += _FIT_ALONG[k, i] * x2[i]
            across += _FIT_ACROSS[k, i] * (y2[i] - 1)
        work[k], work[n + k], power = along / power, across / power, power * reach
        if k > 2:
            beyond_quadratic += abs(along) + (1 + p) ** 2 * abs(across)
    work[n] = 1.0
    of_x2, of_y2 = to_fixed_tuple(work, SERIES_TERMS), to_fixed_tuple(work[n:], SERIES_TERMS)

    error = 0.0
    for i in range(count):
        time = reach * _NODES[i]
        in_y2 = abs(series_z2(of_y2, time) - y2[i])
        error = max(error, abs(series_z2(of_x2, time) - x2[i]) + (1 + p) ** 2 * in_y2)
    past_contact = min(x2[0], x2[count - 1]) > (1 + p) ** 2
    # Between the nodes the error may be a little larger.
    accurate = in_front and past_contact and 2 * p * error < SERIES_TOLERANCE
    return Chord(of_x2, of_y2, reach, beyond_quadratic, accurate)

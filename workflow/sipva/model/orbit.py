"""Sky separation against time: exactly, and as a short series about conjunction.

With X along the line of nodes and Y across it in the orbital plane, z² = X² + b² (Y/Y0)²,
where Y0 is the distance at conjunction. Neither X nor Y depends on b, so one series serves
every transit of a drifting planet. On a circle this is equation 4 of Liu & Pu; otherwise b
is that of their equation 33.
"""

import math
from typing import NamedTuple

from numba.np.unsafe.ndarray import to_fixed_tuple

from sipva.arrays import Floats
from sipva.model.compiled import helper, inner

Series = tuple[float, ...]

SERIES_TERMS = 9
SERIES_WORK = 5 * SERIES_TERMS
# Where each series starts in that work space.
_X2, _Y2, _X, _Y, _INVERSE_CUBE = range(0, SERIES_WORK, SERIES_TERMS)
# A dip changes by at most p/π per unit of z², so this allows the series about 0.03 ppm.
SERIES_TOLERANCE = 2e-7


class Orbit(NamedTuple):
    period: float
    a_over_r: float
    e_cos: float  # e cos ω
    e_sin: float  # e sin ω


class Chord(NamedTuple):
    along: Series  # X², in powers of days from conjunction
    across: Series  # (Y/Y0)²
    reach: float  # no contact is further than this from conjunction
    beyond_quadratic: float  # the most that the cubic and later terms add to z² within reach
    accurate: bool


@inner
def conjunction_distance(orbit: Orbit) -> float:
    return orbit.a_over_r * (1 - orbit.e_cos**2 - orbit.e_sin**2) / (1 + orbit.e_sin)


@inner
def sky_speed(orbit: Orbit) -> float:
    """Stellar radii per day across the sky at conjunction."""
    circular = 2 * math.pi * orbit.a_over_r / orbit.period
    return circular * (1 + orbit.e_sin) / math.sqrt(1 - orbit.e_cos**2 - orbit.e_sin**2)


@inner
def exact_position(orbit: Orbit, time: float) -> tuple[float, float]:
    """X and Y/Y0, `time` days after conjunction."""
    e = math.hypot(orbit.e_cos, orbit.e_sin)
    cos_w, sin_w = (orbit.e_cos / e, orbit.e_sin / e) if e > 0 else (0.0, 1.0)
    root = math.sqrt(1 - e * e)
    at_conjunction = math.atan2(root * cos_w, e + sin_w)
    mean = at_conjunction - e * math.sin(at_conjunction) + 2 * math.pi * time / orbit.period
    mean = (mean + math.pi) % (2 * math.pi) - math.pi
    # Danby's starting point, from which Newton's method converges at any eccentricity.
    anomaly = mean + math.copysign(0.85 * e, mean)
    for _ in range(50):
        step = (anomaly - e * math.sin(anomaly) - mean) / (1 - e * math.cos(anomaly))
        anomaly -= step
        if abs(step) < 1e-12:
            break
    x = orbit.a_over_r * (math.cos(anomaly) - e)
    y = orbit.a_over_r * root * math.sin(anomaly)
    return x * cos_w - y * sin_w, (x * sin_w + y * cos_w) / conjunction_distance(orbit)


@inner
def exact_z2(orbit: Orbit, b: float, time: float) -> float:
    """Squared separation `time` days after conjunction; infinite behind the star."""
    along, across = exact_position(orbit, time)
    return along**2 + (b * across) ** 2 if across > 0 else math.inf


@inner
def _add_term(k: int, pull: float, work: Floats) -> int:
    """Term `k` of both squares, and term `k` + 2 of X and Y. Returns the next `k`."""
    xx = yy = 0.0
    for j in range(k + 1):
        xx += work[_X + j] * work[_X + k - j]
        yy += work[_Y + j] * work[_Y + k - j]
    work[_X2 + k], work[_Y2 + k] = xx, yy
    if k + 2 < SERIES_TERMS:
        if k:
            # Miller's recurrence for a series raised to the power -3/2.
            total = 0.0
            for j in range(1, k + 1):
                r2 = work[_X2 + j] + work[_Y2 + j]
                total -= (0.5 * j + k) * r2 * work[_INVERSE_CUBE + k - j]
            work[_INVERSE_CUBE + k] = total / k
        ax = ay = 0.0
        for j in range(k + 1):
            ax += work[_INVERSE_CUBE + j] * work[_X + k - j]
            ay += work[_INVERSE_CUBE + j] * work[_Y + k - j]
        scale = -pull / ((k + 1) * (k + 2))
        work[_X + k + 2], work[_Y + k + 2] = scale * ax, scale * ay
    return k + 1


@inner
def _add_three_terms(k: int, pull: float, work: Floats) -> int:
    return _add_term(_add_term(_add_term(k, pull, work), pull, work), pull, work)


@helper
def _eccentric_squares(turn: float, climb: float, pull: float, work: Floats) -> None:
    """Taylor coefficients of (X/Y0)² and (Y/Y0)², from r'' = -pull r / |r|³, into `work`."""
    work[_X], work[_X + 1], work[_Y], work[_Y + 1], work[_INVERSE_CUBE] = 0.0, turn, 1.0, climb, 1.0
    # Without a loop over the nine terms, each sum has a fixed length, and the compiler unrolls it.
    k = _add_three_terms(0, pull, work)
    _add_three_terms(_add_three_terms(k, pull, work), pull, work)


@inner
def _circular_squares(turn: float, work: Floats) -> None:
    """The same for a circle, where they are sin² and cos²."""
    t2 = turn * turn
    for k in range(2 * SERIES_TERMS):
        work[k] = 0.0
    work[2], work[4], work[6], work[8] = t2, -(t2**2) / 3, 2 * t2**3 / 45, -(t2**4) / 315
    for k in range(2, SERIES_TERMS, 2):
        work[SERIES_TERMS + k] = -work[k]
    work[SERIES_TERMS] = 1.0


@inner
def chord_series(orbit: Orbit, p: float, work: Floats) -> Chord:
    """Expand the orbit about conjunction, and judge whether that is accurate out to contact."""
    distance, speed = conjunction_distance(orbit), sky_speed(orbit)
    turn = speed / distance
    climb = turn * orbit.e_cos / (1 + orbit.e_sin)
    pull = turn * turn / (1 + orbit.e_sin)
    if orbit.e_cos == 0 and orbit.e_sin == 0:
        _circular_squares(turn, work)
    else:
        _eccentric_squares(turn, climb, pull, work)
    for k in range(SERIES_TERMS):
        work[k] *= distance * distance

    reach = 1.1 * (1 + p) / speed
    power, beyond_quadratic, last_two = reach * reach, 0.0, 0.0
    for k in range(3, SERIES_TERMS):
        power *= reach
        term = (abs(work[k]) + (1 + p) ** 2 * abs(work[SERIES_TERMS + k])) * power
        beyond_quadratic += term
        if k >= SERIES_TERMS - 2:
            last_two += term
    # Each pair of terms is smaller than the pair before by about the squared angle swept.
    angle2 = reach * reach * max(turn * turn + climb * climb, pull)
    # Near a circle they fall faster, as factorials do.
    ratio = angle2 * min(1.0, 0.08 + 4 * math.sqrt(orbit.e_cos**2 + orbit.e_sin**2))
    accurate = angle2 < 0.2 and p * last_two * ratio < SERIES_TOLERANCE
    along = to_fixed_tuple(work, SERIES_TERMS)
    across = to_fixed_tuple(work[SERIES_TERMS:], SERIES_TERMS)
    return Chord(along, across, reach, beyond_quadratic, accurate)


@inner
def z2_series(chord: Chord, b: float) -> Series:
    """The series of z² for one impact parameter."""
    x, y, b2 = chord.along, chord.across, b * b
    return (
        b2,
        b2 * y[1],
        x[2] + b2 * y[2],
        x[3] + b2 * y[3],
        x[4] + b2 * y[4],
        x[5] + b2 * y[5],
        x[6] + b2 * y[6],
        x[7] + b2 * y[7],
        x[8] + b2 * y[8],
    )


@inner
def series_z2(c: Series, time: float) -> float:
    t2 = time * time
    even = c[0] + t2 * (c[2] + t2 * (c[4] + t2 * (c[6] + t2 * c[8])))
    return even + time * (c[1] + t2 * (c[3] + t2 * (c[5] + t2 * c[7])))


@inner
def least_separation_delay(c: Series) -> float:
    """Days from conjunction to least separation, by Newton's method on the series' slope."""
    if c[1] == 0:
        return 0.0
    t = -c[1] / (2 * c[2])
    for _ in range(2):
        slope = c[1] + t * (2 * c[2] + t * (3 * c[3] + t * (4 * c[4] + t * 5 * c[5])))
        t -= slope / (2 * c[2] + t * (6 * c[3] + t * 12 * c[4]))
    return t

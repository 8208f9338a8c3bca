"""The shared parameters, and how each transit's own quantities follow (equations 2 and 3).

The squared half chord, (1 + p)² - b², is its mean times (1 - rate × x - curve × parabola), where
x is time over half the data's span. So `rate` is -2 dln(T14)/dx, which the data measure whatever
the shape. With T14 as a parameter too, only the mean b² is far from normally distributed.
"""

from itertools import count

import numpy as np

from sipva.arrays import Floats, Ints
from sipva.model.geometry import Value
from sipva.transits import likelihood as quantity
from sipva.transits.groups import Groups
from sipva.transits.template import LONGEST_DUTY

(
    MEAN_B2, LN_DURATION, LN_P, RATE, CURVE, DEPTH_TREND, OFFSET, OFFSET_TREND, TIMING_CURVE,
    SHORT_B2, SHORT_RATE,
) = range(11)  # fmt: skip
# The last two are zero, except where a check asks whether the cadences differ.
_VARYING = [RATE, CURVE, SHORT_B2, SHORT_RATE]
_LARGEST_P = 0.8
_STEP = 1e-6


def half_chord_squared(mean_b2: Value, ln_p: Value) -> Value:
    """From first contact to mid-transit, in stellar radii."""
    return (1 + np.exp(ln_p)) ** 2 - mean_b2


class Layout:
    """The index arrays name the parameters that belong to passbands and unlabelled groups."""

    def __init__(
        self, groups: Groups, times: Floats, weights: Floats, period: float, timing_curve: Floats
    ) -> None:
        self.groups, self.period = groups, period
        self.half_span = float(np.ptp(times)) / 2
        self.x = x = (times - np.average(times, weights=weights)) / self.half_span
        self.x_variance = float(np.average(x**2, weights=weights))
        # The parabola has no mean and no slope, so a curve leaves the rate as it is.
        self.x_skew = float(np.average(x**3, weights=weights)) / self.x_variance
        parabola = x**2 - self.x_skew * x - self.x_variance
        self._variations = np.column_stack([x, parabola, groups.is_short, groups.is_short * x])

        indices = count(SHORT_RATE + 1)

        def take(labels: Ints) -> Ints:
            return np.array([next(indices) for _ in range(labels.max() + 1)], dtype=np.int64)

        # Limb darkening is u1 + u2 and u1 - u2, of which the data and theory know the first better.
        self.u_sum, self.u_difference = take(groups.band), take(groups.band)
        self.band_depth, self.level = take(groups.band), take(groups.band)
        self.group_depth, self.group_sum = take(groups.campaign), take(groups.campaign)
        self.group_difference = take(groups.campaign)
        self.size = next(indices)

        self._linear = linear = np.zeros((len(times), quantity.OWN, self.size))
        linear[:, quantity.LN_P, LN_P] = linear[:, quantity.CENTRE, OFFSET] = 1
        linear[:, quantity.DEPTH, DEPTH_TREND] = linear[:, quantity.CENTRE, OFFSET_TREND] = x
        linear[:, quantity.CENTRE, TIMING_CURVE] = timing_curve
        on_sum, on_difference = ({quantity.U1: 0.5, quantity.U2: half} for half in (0.5, -0.5))
        for parameters, labels, effects in (
            (self.u_sum, groups.band, on_sum),
            (self.u_difference, groups.band, on_difference),
            (self.band_depth, groups.band, {quantity.DEPTH: 1.0}),
            (self.level, groups.band, {quantity.LEVEL: 1.0}),
            (self.group_depth, groups.campaign, {quantity.DEPTH: 1.0}),
            (self.group_sum, groups.campaign, on_sum),
            (self.group_difference, groups.campaign, on_difference),
        ):
            members = np.flatnonzero(labels >= 0)
            for which, effect in effects.items():
                linear[members, which, parameters[labels[members]]] = effect
        # Windows that share a limb darkening share a table of the dip.
        pairs = np.column_stack([groups.band, groups.campaign])
        _, self.profile_windows, profile = np.unique(
            pairs, axis=0, return_index=True, return_inverse=True
        )
        self.profile = profile.ravel()

    def allows(self, values: Floats) -> bool:
        return bool(
            np.log(1e-4) < values[LN_P] < np.log(_LARGEST_P)
            and half_chord_squared(values[MEAN_B2], values[LN_P]) > 1e-3
            and values[MEAN_B2] > -0.5
            and values[LN_DURATION] < np.log(1.1 * LONGEST_DUTY * self.period)
        )

    def ln_axis(self, mean_b2: Value, ln_duration: Value, ln_p: Value) -> Value:
        """ln(a/R) of the circular orbit (Seager & Mallén-Ornelas 2003, equation 8)."""
        sine = np.sin(np.pi * np.exp(ln_duration) / self.period)
        return 0.5 * np.log(mean_b2 + half_chord_squared(mean_b2, ln_p) / sine**2)

    def axis_gradient(self, values: Floats) -> Floats:
        gradient, shape = np.zeros(self.size), values[:RATE]
        stepped = shape[:, None] + _STEP * np.eye(RATE)
        gradient[:RATE] = (self.ln_axis(*stepped) - self.ln_axis(*shape)) / _STEP
        return gradient

    def duration_change(self, values: Floats, rate: Value) -> Value:
        """T14 at the last transit less that at the first, in days, at this `rate` (equation 8)."""
        mean_b2, axis2 = values[MEAN_B2], np.exp(2 * self.ln_axis(*values[:RATE]))
        chord2 = half_chord_squared(mean_b2, values[LN_P])

        def duration(x: float) -> Value:
            sine2 = chord2 * (1 - rate * x) / (axis2 - mean_b2 - chord2 * rate * x)
            return self.period / np.pi * np.arcsin(np.sqrt(np.clip(sine2, 0, 1)))

        return duration(self.x[-1]) - duration(self.x[0])

    def _chords_squared(self, values: Floats, effects: Floats) -> Floats:
        mean = half_chord_squared(values[MEAN_B2], values[LN_P])
        return np.asarray(mean * (1 - self._variations @ values[_VARYING]) * np.exp(-effects[:, 0]))

    def transit_params(self, values: Floats, effects: Floats) -> Floats:
        """Shape (windows, OWN). `effects` are on b² and the depth, of shape (windows, 2)."""
        result = self._linear @ values
        result[:, quantity.B2] = (1 + np.exp(values[LN_P])) ** 2 - self._chords_squared(
            values, effects
        )
        result[:, quantity.DEPTH] *= np.exp(effects[:, 1])
        result[:, quantity.LN_AXIS] = self.ln_axis(*values[:RATE])
        return result

    def jacobian(self, values: Floats, effects: Floats) -> tuple[Floats, Floats]:
        """Of `transit_params` in the values, and of b² and the depth in their own effects."""
        result, p, chord2 = (
            self._linear.copy(),
            np.exp(values[LN_P]),
            self._chords_squared(values, effects),
        )
        mean, b2 = half_chord_squared(values[MEAN_B2], values[LN_P]), result[:, quantity.B2]
        b2[:, MEAN_B2], b2[:, LN_P] = chord2 / mean, 2 * p * (1 + p) * (1 - chord2 / mean)
        b2[:, _VARYING] = mean * np.exp(-effects[:, :1]) * self._variations
        result[:, quantity.DEPTH] *= np.exp(effects[:, 1:])
        result[:, quantity.LN_AXIS] = self.axis_gradient(values)
        return result, np.column_stack([chord2, result[:, quantity.DEPTH] @ values])

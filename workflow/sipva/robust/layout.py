"""The shared parameters, and how each transit's own quantities follow from them.

b² = mean + room × (rate × x + curve × (x² - <x²>)), where x is time over half the data's span
and room is (1 + p)² - mean. So `rate` is -2 dln(T14)/dx, which the data measure whatever the
shape. With T14 as a parameter too, only the mean b² is far from normally distributed.
"""

from itertools import count

import numpy as np

from sipva.arrays import Floats, Ints
from sipva.model.geometry import Value
from sipva.transits import likelihood as own
from sipva.transits.groups import Groups
from sipva.transits.template import LONGEST_DUTY

(
    MEAN_B2, LN_DURATION, LN_P, RATE, CURVE, DEPTH_TREND, OFFSET, OFFSET_TREND, SHORT_B2, SHORT_RATE
) = range(10)  # fmt: skip
# The last two are zero, except where a check asks whether the cadences differ.
_VARYING = [RATE, CURVE, SHORT_B2, SHORT_RATE]
_LARGEST_P = 0.8
_STEP = 1e-6


def half_chord_squared(mean_b2: Value, ln_p: Value) -> Value:
    return (1 + np.exp(ln_p)) ** 2 - mean_b2


class Layout:
    """The index arrays name the parameters that belong to passbands, quarters and campaigns."""

    def __init__(self, groups: Groups, times: Floats, weights: Floats, period: float) -> None:
        self.groups, self.period = groups, period
        self.middle = float(np.average(times, weights=weights))
        self.half_span = float(np.ptp(times)) / 2
        self.x = (times - self.middle) / self.half_span
        self.x_variance = float(np.average(self.x**2, weights=weights))
        self._variations = np.column_stack(
            [self.x, self.x**2 - self.x_variance, groups.is_short, groups.is_short * self.x]
        )

        indices = count(SHORT_RATE + 1)

        def take(labels: Ints) -> Ints:
            return np.array([next(indices) for _ in range(labels.max() + 1)], dtype=np.int64)

        # Limb darkening is u1 + u2 and u1 - u2, of which the data and theory know the first better.
        self.u_sum, self.u_difference = take(groups.band), take(groups.band)
        self.band_depth, self.level = take(groups.band), take(groups.band)
        self.quarter_depth, self.campaign_depth = take(groups.block), take(groups.campaign)
        self.campaign_sum, self.campaign_difference = take(groups.campaign), take(groups.campaign)
        self.size = next(indices)

        self._linear = np.zeros((len(times), own.OWN, self.size))
        self._linear[:, own.LN_P, LN_P] = self._linear[:, own.CENTRE, OFFSET] = 1
        self._linear[:, own.DEPTH, DEPTH_TREND] = self._linear[:, own.CENTRE, OFFSET_TREND] = self.x
        for parameters, labels, effects in (
            (self.u_sum, groups.band, {own.U1: 0.5, own.U2: 0.5}),
            (self.u_difference, groups.band, {own.U1: 0.5, own.U2: -0.5}),
            (self.band_depth, groups.band, {own.DEPTH: 1.0}),
            (self.level, groups.band, {own.LEVEL: 1.0}),
            (self.quarter_depth, groups.block, {own.DEPTH: 1.0}),
            (self.campaign_depth, groups.campaign, {own.DEPTH: 1.0}),
            (self.campaign_sum, groups.campaign, {own.U1: 0.5, own.U2: 0.5}),
            (self.campaign_difference, groups.campaign, {own.U1: 0.5, own.U2: -0.5}),
        ):
            members = np.flatnonzero(labels >= 0)
            for quantity, effect in effects.items():
                self._linear[members, quantity, parameters[labels[members]]] = effect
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

    def _change(self, values: Floats) -> Floats:
        return self._variations @ values[_VARYING]

    def transit_params(self, values: Floats) -> Floats:
        """Shape (windows, OWN)."""
        result = self._linear @ values
        space = half_chord_squared(values[MEAN_B2], values[LN_P])
        result[:, own.B2] += values[MEAN_B2] + space * self._change(values)
        result[:, own.LN_AXIS] = self.ln_axis(*values[:RATE])
        return result

    def jacobian(self, values: Floats) -> Floats:
        """Of `transit_params`, shape (windows, OWN, size)."""
        result, change, p = self._linear.copy(), self._change(values), np.exp(values[LN_P])
        b2, space = result[:, own.B2], half_chord_squared(values[MEAN_B2], values[LN_P])
        b2[:, MEAN_B2], b2[:, LN_P] = 1 - change, 2 * p * (1 + p) * change
        b2[:, _VARYING] = space * self._variations
        result[:, own.LN_AXIS] = self.axis_gradient(values)
        return result

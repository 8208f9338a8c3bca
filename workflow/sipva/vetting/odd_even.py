"""Whether alternate transits differ in depth, as a binary's two eclipses do at half its period."""

import numpy as np
from scipy.special import ndtri, stdtr

from sipva.arrays import Floats
from sipva.records.robust import Check, TransitTable

_FEWEST_OF_EACH = 2


def odd_matches_even(table: TransitTable, sigma: float) -> Check:
    """Student's t test on the depths, whose errors grow to match the scatter within each kind."""
    # Two passbands see the same spots, so each transit counts once.
    epoch, row = np.unique(table.epoch, return_inverse=True)
    information: Floats = np.bincount(row, table.depth_err**-2).astype(np.float64)
    depth = np.bincount(row, table.depth / table.depth_err**2) / information
    parity, freedom = epoch % 2, len(epoch) - 2
    if np.bincount(parity, minlength=2).min() < _FEWEST_OF_EACH:
        return Check(None, "There are too few odd or even transits to compare.")

    def compare(weight: Floats) -> tuple[Floats, Floats, Floats]:
        total = np.bincount(parity, weight)
        means = np.bincount(parity, weight * depth) / total
        return means, 1 / total, (depth - means[parity]) ** 2

    # Spots scatter precise and rough depths alike, so the weights are evened out first.
    squares = compare(information)[2]
    excess = max(float((information @ squares - freedom) / information.sum()), 0.0)
    weight = 1 / (1 / information + excess)
    (even, odd), variances, squares = compare(weight)
    even_err, odd_err = np.sqrt(variances * max(float(weight @ squares) / freedom, 1.0))
    mean = abs(odd + even) / 2
    odd, even, odd_err, even_err = odd / mean, even / mean, odd_err / mean, even_err / mean
    t = (odd - even) / np.hypot(odd_err, even_err)
    z = float(np.sign(t) * -ndtri(max(stdtr(freedom, -abs(t)), 1e-300)))
    numbers = {"odd": odd, "odd_err": odd_err, "even": even, "even_err": even_err, "z": z}
    return Check(
        abs(z) < sigma,
        f"Odd transits have {odd:.3f} ± {odd_err:.3f} of the mean depth, and even ones "
        f"{even:.3f} ± {even_err:.3f} ({abs(z):.1f} sigma apart).",
        {name: float(value) for name, value in numbers.items()},
    )


def odd_even_warnings(check: Check, period: float) -> list[str]:
    if check.passed is not False:
        return []
    return [
        f"Odd and even transits differ. {check.finding} This may be an eclipsing binary with a "
        f"period of {2 * period:.6f} d."
    ]

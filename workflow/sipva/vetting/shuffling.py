"""False-alarm probabilities from shuffling the transits."""

from collections.abc import Callable

import numpy as np

from sipva.arrays import Floats

_BATCH = 250
# Once this many shuffles have won, more would not change the answer (Besag & Clifford 1991).
_ENOUGH_WINS = 50


def shuffled_share(
    values: Floats, statistic: Callable[[Floats], Floats], trials: int, rng: np.random.Generator
) -> float:
    """How often shuffled `values` give as large a `statistic`, which takes one shuffle to a row.

    The real order counts as one of the shuffles, so the least answer is 1 / (trials + 1).
    """
    observed, done, wins = statistic(values[None])[0] * (1 - 1e-9), 0, 0
    while done < trials and wins < _ENOUGH_WINS:
        rows = np.tile(values, (min(_BATCH, trials - done), 1))
        wins += int(np.sum(statistic(rng.permuted(rows, axis=1, out=rows)) >= observed))
        done += len(rows)
    return (wins + 1) / (done + 1)


def false_alarm_probability(
    years: Floats, b2: Floats, weights: Floats, trials: int, rng: np.random.Generator
) -> float:
    """How often shuffling the epochs gives a slope of b² as significant, of either sign."""
    share = weights / weights.sum()
    y = b2 - b2 @ share

    def studentised(x: Floats) -> Floats:
        """The score of a slope, over its own sandwich error."""
        x = x - (x @ share)[:, None]
        return np.asarray(abs(x @ (share * y)) / np.sqrt(x**2 @ (share * y) ** 2 + 1e-300))

    return shuffled_share(years, studentised, trials, rng)

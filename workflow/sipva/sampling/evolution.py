"""Differential evolution (Storn & Price 1997), compiled.

scipy's spends longer on each candidate than a per-epoch likelihood takes.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from sipva.arrays import Floats
from sipva.model.compiled import generic, inner

# A compiled function of any data and one point.
LogDensity = Callable[[Any, Floats], float]

_CROSSOVER = 0.9


@inner
def two_others(count: int, me: int, uniform: float) -> tuple[int, int]:
    """Two different members, neither of them `me`, from one uniform draw."""
    second, first = divmod(int(uniform * (count - 1) * (count - 2)), count - 1)
    second += second >= first
    return first + (first >= me), second + (second >= me)


@generic
def evolve(
    log_density: LogDensity,
    data: Any,
    population: Floats,
    scores: Floats,
    generations: int,
    tolerance: float,
    greed: float,
    rng: np.random.Generator,
) -> None:
    """Optimise `population` and its log densities, `scores`, in place.

    It stops early once they span less than `tolerance`. `greed` pulls each trial towards the
    best member; 0 is the classic rand/1/bin scheme.
    """
    count, size = population.shape
    trial = np.empty(size)
    for _ in range(generations):
        best = worst = 0
        for i in range(count):
            best = i if scores[i] > scores[best] else best
            worst = i if scores[i] < scores[worst] else worst
        if scores[best] - scores[worst] < tolerance:
            break
        for i in range(count):
            base, forced = int(rng.random() * count), int(rng.random() * size)
            first, second = two_others(count, base, rng.random())
            step = 0.5 + 0.4 * rng.random()
            for j in range(size):
                trial[j] = population[i, j]
                if j == forced or rng.random() < _CROSSOVER:
                    start = (1 - greed) * population[base, j] + greed * population[best, j]
                    trial[j] = start + step * (population[first, j] - population[second, j])
            score = log_density(data, trial)
            if score > scores[i]:
                scores[i] = score
                for j in range(size):
                    population[i, j] = trial[j]

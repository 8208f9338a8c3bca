"""A heavy-tailed fit to earlier samples, from which walkers jump with a Metropolis correction."""

from typing import NamedTuple

import numpy as np

from sipva.arrays import Floats

DEGREES_OF_FREEDOM = 8


class Proposal(NamedTuple):
    """A multivariate Student t."""

    mean: Floats
    root: Floats  # lower Cholesky factor of the scale matrix
    whiten: Floats  # its inverse

    def draw(self, count: int, rng: np.random.RandomState) -> Floats:
        normal = rng.standard_normal((count, len(self.mean)))
        spread = np.sqrt(DEGREES_OF_FREEDOM / rng.chisquare(DEGREES_OF_FREEDOM, (count, 1)))
        return self.mean + (normal * spread) @ self.root.T

    def log_density(self, points: Floats) -> Floats:
        """Up to a constant."""
        distance2 = (((points - self.mean) @ self.whiten.T) ** 2).sum(axis=1)
        power = (DEGREES_OF_FREEDOM + len(self.mean)) / 2
        return -power * np.log1p(distance2 / DEGREES_OF_FREEDOM)


def fit_proposal(samples: Floats) -> Proposal:
    """Match the mean and covariance of `samples`, shape (..., parameters)."""
    rows = samples.reshape(-1, samples.shape[-1])
    mean = rows.mean(axis=0)
    centred = rows - mean
    covariance = centred.T @ centred / len(rows)
    # The ridge keeps the factorisation alive if a stuck ensemble is flat in some direction.
    root = np.linalg.cholesky(covariance + np.diag(1e-9 * np.diag(covariance) + 1e-30))
    return Proposal(mean, root, np.ascontiguousarray(np.tril(np.linalg.inv(root))))

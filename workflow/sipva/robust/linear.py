"""The fit as a linear mixed model about one point, which answers any "what if" in a millisecond."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sipva.arrays import Floats
from sipva.robust.layout import LN_P, RATE, Layout
from sipva.robust.priors import RobustPriors
from sipva.transits.likelihood import DEPTH


class Solution(NamedTuple):
    values: Floats
    covariance: Floats
    log_evidence: float  # relative to the log likelihood at the point of expansion

    def error(self, index: int) -> float:
        return float(np.sqrt(self.covariance[index, index]))

    def z(self, index: int) -> float:
        return float(self.values[index]) / self.error(index)


class Eliminated(NamedTuple):
    """Each transit's terms with its own depth integrated out, and their sums."""

    gradient: Floats  # shape (windows, OWN)
    information: Floats  # shape (windows, OWN, OWN)
    shared_gradient: Floats
    shared_information: Floats
    log_evidence: float


@dataclass(frozen=True, kw_only=True)
class Linear:
    """The likelihood to second order about `values`, with no transit having a depth of its own."""

    layout: Layout
    values: Floats
    jacobian: Floats  # shape (windows, OWN, parameters)
    gradient: Floats
    information: Floats

    def weighted(self, weights: Floats) -> "Linear":
        return replace(
            self,
            gradient=self.gradient * weights[:, None],
            information=self.information * weights[:, None, None],
        )

    @cached_property
    def _eliminated(self) -> dict[float, Eliminated]:
        return {}

    def _depth_variance(self, scatter: float) -> Floats:
        return scatter**2 / (1 + scatter**2 * self.information[:, DEPTH, DEPTH])

    def eliminated(self, depth_scatter: float) -> Eliminated:
        if depth_scatter not in self._eliminated:
            variance, with_depth = self._depth_variance(depth_scatter), self.information[:, DEPTH]
            pull, shrunk = self.gradient[:, DEPTH], variance[:, None] * with_depth
            gradient = self.gradient - shrunk * pull[:, None]
            information = self.information - shrunk[:, :, None] * with_depth[:, None]
            rows = self.jacobian.reshape(-1, self.layout.size)
            volume = np.log1p(depth_scatter**2 * with_depth[:, DEPTH]).sum()
            self._eliminated[depth_scatter] = Eliminated(
                gradient,
                information,
                gradient.ravel() @ rows,
                rows.T @ (information @ self.jacobian).reshape(rows.shape),
                float(variance @ pull**2 - volume) / 2,
            )
        return self._eliminated[depth_scatter]

    def solve(self, priors: RobustPriors) -> Solution:
        terms = self.eliminated(priors.depth_scatter)
        along = self.layout.axis_gradient(self.values)
        _, slope, precision = priors.on_axis(self.layout.ln_axis(*self.values[:RATE]))
        gradient = terms.shared_gradient + slope * along
        information = terms.shared_information + precision * np.outer(along, along)
        _, slope, precision = priors.on_size(self.values[LN_P])
        gradient[LN_P] += slope
        information[LN_P, LN_P] += precision

        # In units of each prior's width, so that a width of zero needs no special case.
        width, values = priors.width, np.where(priors.width > 0, self.values, priors.mean)
        moved = values - self.values
        evidence = terms.log_evidence + moved @ (gradient - information @ moved / 2)
        pulls = (values - priors.mean) / np.where(width > 0, width, 1)
        push = width * (gradient - information @ moved) - pulls
        curvature = information * np.outer(width, width) + np.eye(len(width))
        scale = np.outer(*[np.diag(curvature) ** -0.5] * 2)
        balanced = curvature * scale + 1e-13 * np.eye(len(width))
        inverse = np.linalg.inv(balanced) * scale
        volume = np.linalg.slogdet(balanced)[1] + np.log(np.diag(curvature)).sum()
        evidence += (push @ inverse @ push - pulls @ pulls - volume) / 2
        covariance = inverse * np.outer(width, width)
        return Solution(values + width * (inverse @ push), covariance, float(evidence))

    def unexplained(self, values: Floats, depth_scatter: float) -> Floats:
        """Each transit's gradient at other `values`, shape (windows, OWN)."""
        terms, moved = self.eliminated(depth_scatter), self.jacobian @ (values - self.values)
        return np.asarray(terms.gradient - np.einsum("jab,jb->ja", terms.information, moved))

    def depths(self, values: Floats, depth_scatter: float) -> Floats:
        """Each transit's likeliest departure from the shared depth."""
        return self._depth_variance(depth_scatter) * self.unexplained(values, 0.0)[:, DEPTH]

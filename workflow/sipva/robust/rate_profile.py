"""Follow the posterior along the rate, where a second-order expansion is not enough.

That is so once a drift, or its error, moves a transit's edge by as much as the ingress lasts.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from sipva.arrays import Floats
from sipva.robust.layout import LN_DURATION, RATE
from sipva.robust.priors import RATE_WIDTH
from sipva.robust.solver import Trial, gauss_newton
from sipva.robust.transit_fit import ingress_days
from sipva.sampling.warp import Warp

_FALL = 8.0  # in ln(probability), at which the walk stops if it has passed a rate of zero
_STEP, _LONGEST_STEP = 1.5, 0.25  # in errors, and in the rate
_MOST_NODES = 20  # each way
_MOST_SAMPLES = 8
_TAIL = 3.0  # in errors beyond the last node


class _Node(NamedTuple):
    trial: Trial
    rate: float
    error: float  # that the expansion about this node gives
    log_density: float


def _blurred(trial: Trial) -> Trial:
    """With each dip averaged over the uncertainty of its edges, as if by a longer exposure.

    An edge that is sharper than the data can place locks on to the noise, and Laplace's method
    would take that narrow peak for the whole. The blur widens the error, so it is taken twice.
    """
    data, ingress = trial.data, ingress_days(trial.values)
    for _ in range(2):
        error = trial.linear.solve(trial.priors).error(LN_DURATION)
        exposure = np.hypot(data.exposure, np.sqrt(12) * error * np.exp(trial.values[LN_DURATION]))
        samples = np.minimum(np.ceil(exposure / ingress), _MOST_SAMPLES).astype(np.int64)
        longer = data._replace(exposure=exposure, samples=np.maximum(data.samples, samples))
        trial = replace(trial, data=longer, centres=trial.scores.centre)
    return trial


def _node_at(near: Trial, rate: float) -> _Node | None:
    """None if no transit is possible there."""
    trial = gauss_newton(near.towards(near.priors.with_width(RATE, 0.0, rate)), 0.5, 5)[0]
    if trial.log_posterior == -np.inf:
        return None
    error = trial.linear.solve(trial.priors.with_width(RATE, RATE_WIDTH)).error(RATE)
    prior = -((rate / RATE_WIDTH) ** 2) / 2
    return _Node(trial, rate, error, trial.log_evidence(trial.priors) + prior)


def _walk(first: _Node, way: int, peak: float) -> list[_Node]:
    """The nodes to one side. They go on to a steady b, however unlikely, if they can."""
    nodes, node = list[_Node](), first
    for _ in range(_MOST_NODES):
        step = _STEP * node.error
        if node.log_density < peak - _FALL:
            if way * node.rate >= 0:
                break
            step = max(step, 2 * abs(node.rate - first.rate))
        rate = node.rate + way * min(step, _LONGEST_STEP)
        if (following := _node_at(node.trial, rate)) is None:
            break
        node, peak = following, max(peak, following.log_density)
        nodes.append(node)
    return nodes


@dataclass(frozen=True)
class RateProfile:
    """The posterior at each of some rising rates, at the median scales. Both ends are tails."""

    rates: Floats
    log_density: Floats

    @property
    def reaches_steady(self) -> bool:
        """If not, the significance rests on a tail that was assumed and not fitted."""
        return bool(self.rates[1] <= 0 <= self.rates[-2])

    def warp(self, mean: float, error: float) -> Warp:
        """From the rate of an expansion, which has this normal posterior, to the true rate."""
        return Warp.matching(self.rates, self.log_density, mean, error)

    @property
    def median(self) -> float:
        return float(self.warp(0.0, 1.0).to_actual(0.0))


def follow_rate(peak: Trial) -> RateProfile | None:
    """None if the fit lies where no transit is possible."""
    if peak.log_posterior == -np.inf:
        return None
    if (first := _node_at(_blurred(peak), float(peak.values[RATE]))) is None:
        return None
    nodes = [*_walk(first, -1, first.log_density)[::-1], first]
    nodes += _walk(first, 1, max(node.log_density for node in nodes))
    highest = max(node.log_density for node in nodes)

    def tail(end: _Node, way: int) -> tuple[float, float]:
        """As a normal distribution would go on falling."""
        deviate = np.sqrt(2 * (highest - end.log_density)) + _TAIL
        return end.rate + way * _TAIL * end.error, highest - deviate**2 / 2

    inner = [(node.rate, node.log_density) for node in nodes]
    return RateProfile(*np.array([tail(nodes[0], -1), *inner, tail(nodes[-1], 1)]).T)

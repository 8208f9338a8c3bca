"""Find each transit's centre roughly, and learn how far the centres scatter."""

from dataclasses import replace

import numpy as np

from sipva.arrays import Floats
from sipva.robust.layout import TIMING_CURVE
from sipva.robust.priors import RobustPriors
from sipva.robust.solver import Trial, gauss_newton
from sipva.transits.likelihood import CENTRE
from sipva.transits.template import Template

_MOST_ROUNDS = 14
_LEAST_EVIDENCE = 2.0  # in ln L, for the centres to scatter at all


def search_centres(
    template: Template, duration: float, depth: float, predicted: Floats
) -> tuple[Floats, float]:
    """Rough centres, near the listed times or the `predicted` ones, and a generous scatter."""
    scatter = max(duration / 8, float(np.sqrt(np.mean(predicted**2))))
    shifts = duration * np.linspace(-0.6, 0.6, 9)
    trials = np.array([predicted, *(np.full(len(predicted), shift) for shift in shifts)])
    merits = []
    for centres in trials:
        match = template.match(duration, centres)
        fit = depth * match.signal - depth**2 * match.information / 2
        merits.append(fit - 0.5 * ((centres - predicted) / scatter) ** 2)
    return np.choose(np.argmax(merits, axis=0), trials), scatter


def _next_scatter(trial: Trial) -> tuple[float, bool]:
    """One step of Fisher scoring on the centres' variance, and whether it hardly moved."""
    scores, variance = trial.scores, trial.priors.timing_scatter**2
    weight = scores.information[:, CENTRE, CENTRE]
    curvature = (variance - scores.centre_variance) / variance**2 if variance else weight
    # The ephemeris takes up two degrees of freedom.
    excess = np.sum(scores.gradient[:, CENTRE] ** 2) - curvature.sum() * (1 - 2 / len(weight))
    information = weight @ weight + 1e-300
    change = float(excess / information)
    settled = abs(change) < 0.15 * np.sqrt(2 / information) or variance + max(change, 0) == 0
    return float(np.sqrt(max(variance + change, 0))), bool(settled)


def straight_or_curved(trial: Trial) -> RobustPriors:
    """A straight ephemeris or a fitted curve through the times, whichever has more evidence."""
    rivals = (trial.priors.with_width(TIMING_CURVE, *prior) for prior in ((0.0, -1.0), (1.0, 0.0)))
    return max(rivals, key=trial.log_evidence)


def learn_timing_scatter(trial: Trial) -> Trial:
    """The fit with the likeliest scatter of its centres, which is none unless the data show it."""

    def scattered(trial: Trial, scatter: float) -> Trial:
        priors = replace(trial.priors, timing_scatter=scatter)
        return replace(trial, priors=priors, centres=trial.scores.centre)

    tried = set()
    for _ in range(_MOST_ROUNDS):
        tried.add(trial.priors.timing_scatter)
        trial = gauss_newton(trial, 2.0, 6)[0]
        scatter, settled = _next_scatter(trial)
        # A scatter too small to measure would come back to zero again and again.
        if settled or scatter in tried:
            break
        trial = scattered(trial, scatter)
    if trial.priors.timing_scatter:
        punctual = scattered(trial, 0.0)
        gain = trial.log_evidence(trial.priors) - punctual.log_evidence(trial.priors)
        if gain < _LEAST_EVIDENCE:
            return punctual
    return trial

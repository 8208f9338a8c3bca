"""The prior on each transit's centre: where it lies, and how wide it is."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sipva.arrays import Floats, Ints
from sipva.records.transit import Transit
from sipva.robust.likelihood import CENTRE
from sipva.robust.solver import Trial, climb
from sipva.robust.template import Template

_NEIGHBOURS = 4, 7, 13, 25
_UNMEASURED = "linear", "interpolated"
_MOST_ROUNDS = 14
_LEAST_EVIDENCE = 2.0  # in ln L, for the centres to scatter at all


def _from_neighbours(epochs: Floats, late: Floats, neighbours: int) -> Floats:
    """Each value as a parabola through its nearest others predicts it."""
    reach = np.arange(-neighbours, neighbours + 1)
    index = np.arange(len(epochs))[:, None] + reach[reach != 0]
    exists = (index >= 0) & (index < len(epochs))
    index = np.clip(index, 0, len(epochs) - 1)
    apart = np.where(exists, epochs[index] - epochs[:, None], np.inf)
    nearest = np.argsort(abs(apart), axis=1)[:, :neighbours]
    apart, index = (np.take_along_axis(a, nearest, axis=1) for a in (apart, index))
    solver = np.linalg.pinv((apart / neighbours)[..., None] ** np.arange(3))[:, 0]
    return np.asarray(np.sum(solver * late[index], axis=1))


def predict_centres(transits: Sequence[Transit], epochs: Ints) -> Floats:
    """The centres at `epochs`, in days after the listed times, as the other transits foretell them.

    A time that was measured from a transit has followed that transit's noise, so it cannot be
    its prior. Timing variations are smooth, and noise is not.
    """
    measured = [transit for transit in transits if transit.source not in _UNMEASURED]
    if len(measured) < 3:
        return np.zeros(len(epochs))
    known = np.array([transit.epoch for transit in measured], dtype=np.float64)
    times = np.array([transit.time for transit in measured])
    line = np.polynomial.Polynomial.fit(known, times, 1)
    late = times - line(known)
    curves = [_from_neighbours(known, late, n) for n in _NEIGHBOURS if n < len(known) - 1]
    best = min(curves, key=lambda curve: abs(late - curve).mean(), default=None)
    if best is None or abs(late - best).mean() > 0.8 * abs(late).mean():
        listed = {transit.epoch: transit.time for transit in transits}
        return np.asarray(line(epochs) - [listed[epoch] for epoch in epochs.tolist()])
    shifts = dict(zip(known.tolist(), (best - late).tolist(), strict=True))
    return np.array([shifts.get(epoch, 0.0) for epoch in epochs.tolist()])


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
    scores, variance = trial.scores, trial.beliefs.timing_scatter**2
    weight = scores.information[:, CENTRE, CENTRE]
    curvature = (variance - scores.centre_variance) / variance**2 if variance else weight
    # The ephemeris takes up two degrees of freedom.
    excess = np.sum(scores.gradient[:, CENTRE] ** 2) - curvature.sum() * (1 - 2 / len(weight))
    information = weight @ weight + 1e-300
    change = float(excess / information)
    settled = abs(change) < 0.15 * np.sqrt(2 / information) or variance + max(change, 0) == 0
    return float(np.sqrt(max(variance + change, 0))), bool(settled)


def learn_timing_scatter(trial: Trial) -> Trial:
    """The fit with the likeliest scatter of its centres, which is none unless the data show it."""

    def scattered(trial: Trial, scatter: float) -> Trial:
        beliefs = replace(trial.beliefs, timing_scatter=scatter)
        return replace(trial, beliefs=beliefs, centres=trial.scores.centre)

    for _ in range(_MOST_ROUNDS):
        trial = climb(trial, 2.0, 6)[0]
        scatter, settled = _next_scatter(trial)
        if settled:
            break
        trial = scattered(trial, scatter)
    if trial.beliefs.timing_scatter:
        punctual = scattered(trial, 0.0)
        gain = trial.log_evidence(trial.beliefs) - punctual.log_evidence(trial.beliefs)
        if gain < _LEAST_EVIDENCE:
            return punctual
    return trial

"""Climb to the posterior's peak by Gauss-Newton steps."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sipva.arrays import Floats
from sipva.robust.layout import CURVE, LN_DURATION, LN_P, MEAN_B2, RATE, Layout
from sipva.robust.linear import Linear
from sipva.robust.priors import RobustPriors
from sipva.transits import likelihood as own
from sipva.transits.likelihood import Scores, Whitened, score_transits, transit_dips
from sipva.transits.occultation_table import occultation_table

_LONGEST_STEPS = {MEAN_B2: 0.2, LN_DURATION: 0.2, LN_P: 0.3, RATE: 0.3, CURVE: 0.3}
_MOST_STEPS = 60
_OWN_SHAPE = 0.03  # how far one transit's b² and depth are expected to stray
# A search that can go no higher has converged only if it expected to gain less than this in ln L,
# which is a step of about one error.
_ACCEPTABLE_GAIN = 0.5


@dataclass(frozen=True, kw_only=True)
class Problem:
    data: Whitened
    layout: Layout
    predicted: Floats  # the middle of each centre's prior, in days from its window's origin


@dataclass(frozen=True, kw_only=True)
class Trial:
    """One point in parameter space. What is costly is computed when first asked for."""

    problem: Problem
    priors: RobustPriors
    values: Floats
    depths: Floats  # each transit's departure from the shared depth
    centres: Floats  # where to begin each integral over a centre

    @cached_property
    def transit_params(self) -> Floats:
        quantities = self.problem.layout.transit_params(self.values)
        quantities[:, own.DEPTH] += self.depths
        quantities[:, own.CENTRE] += self.problem.predicted
        return quantities

    @cached_property
    def table(self) -> Floats:
        limb_darkening = self.transit_params[
            self.problem.layout.profile_windows, own.U1 : own.U2 + 1
        ]
        return occultation_table(np.exp(self.values[LN_P]), np.ascontiguousarray(limb_darkening))

    @cached_property
    def scores(self) -> Scores:
        data, period = self.problem.data, self.problem.layout.period
        jitter = self.priors.timing_scatter
        return score_transits(data, self.table, self.transit_params, period, jitter, self.centres)

    @cached_property
    def log_likelihood(self) -> float:
        """With the priors that `Linear.solve` leaves out of its evidence."""
        layout, priors = self.problem.layout, self.priors
        axis = priors.on_axis(layout.ln_axis(*self.values[:RATE]))[0]
        return float(self.scores.log_likelihood.sum() + axis + priors.on_size(self.values[LN_P])[0])

    @cached_property
    def log_posterior(self) -> float:
        if not self.problem.layout.allows(self.values):
            return -np.inf
        priors, free = self.priors, self.priors.width > 0
        pulls = (self.values - priors.mean)[free] / priors.width[free]
        depths = self.depths / (priors.depth_scatter or 1)
        total = self.log_likelihood - (pulls @ pulls + depths @ depths) / 2
        return float(total) if np.isfinite(total) else -np.inf

    @cached_property
    def linear(self) -> Linear:
        layout, information = self.problem.layout, self.scores.information
        return Linear(
            layout=layout,
            values=self.values,
            jacobian=layout.jacobian(self.values),
            gradient=self.scores.gradient + information[:, own.DEPTH] * self.depths[:, None],
            information=information,
        )

    def log_evidence(self, priors: RobustPriors) -> float:
        """By Laplace's method about this point (Tierney & Kadane 1986)."""
        curvature = self.scores.information[:, own.DEPTH, own.DEPTH]
        undone = self.depths @ (self.scores.gradient[:, own.DEPTH] + curvature * self.depths / 2)
        return self.log_likelihood - float(undone) + self.linear.solve(priors).log_evidence

    def dips(self, *, own_shapes: bool = False) -> Floats:
        """The light hidden at each point, with every transit at its likeliest centre.

        With `own_shapes`, each also has the b² and the depth that suit it.
        """
        centred = self.transit_params.copy()
        centred[:, own.CENTRE] = self.scores.centre
        if own_shapes:
            free = [own.B2, own.DEPTH]
            curvature = self.scores.information[:, free][:, :, free] + np.eye(2) / _OWN_SHAPE**2
            centred[:, free] += np.linalg.solve(curvature, self.scores.gradient[:, free, None])[
                ..., 0
            ]
        return transit_dips(self.problem.data, self.table, centred, self.problem.layout.period)

    def under(self, priors: RobustPriors) -> "Trial":
        values = np.where(priors.width > 0, self.values, priors.mean)
        depths = self.depths if priors.depth_scatter else np.zeros(len(self.depths))
        return replace(self, priors=priors, values=values, depths=depths)


def _newton_step(trial: Trial) -> tuple[Floats, Floats, float]:
    """The changes of the values and of the depths, and the gain in ln L that they promise."""
    priors, scatter = trial.priors, trial.priors.depth_scatter
    target = trial.linear.solve(priors).values
    step, deepening = target - trial.values, trial.linear.depths(target, scatter) - trial.depths
    moved = trial.linear.jacobian @ step
    moved[:, own.DEPTH] += deepening
    free = priors.width > 0
    gain = np.einsum("ja,jab,jb->", moved, trial.scores.information, moved, optimize=False)
    gain += np.sum((step[free] / priors.width[free]) ** 2)
    gain += np.sum((deepening / (scatter or 1)) ** 2)
    return step, deepening, float(gain) / 2


def _stepped(trial: Trial, step: Floats, deepening: Floats, share: float) -> Trial:
    share /= max(1.0, *(abs(step[i]) / most for i, most in _LONGEST_STEPS.items()))
    return replace(
        trial,
        values=trial.values + share * step,
        depths=trial.depths + share * deepening,
        centres=trial.scores.centre,
    )


def gauss_newton(
    trial: Trial, tolerance: float, most_steps: int = _MOST_STEPS
) -> tuple[Trial, bool]:
    """The peak, to within `tolerance` in ln L, and whether it was reached."""
    if trial.log_posterior == -np.inf:
        return trial, False
    gain = np.inf
    for _ in range(most_steps):
        step, deepening, gain = _newton_step(trial)
        if gain < tolerance:
            return trial, True
        for share in (1.0, 0.4, 0.1, 0.02):
            better = _stepped(trial, step, deepening, share)
            if -np.inf < better.log_posterior < trial.log_posterior - 1:
                # A long step leaves a curved ridge, and a second one comes back to it further on.
                better = _stepped(better, *_newton_step(better)[:2], 1.0)
            if better.log_posterior > trial.log_posterior:
                break
        else:
            break
        rise, trial = better.log_posterior - trial.log_posterior, better
        if rise < tolerance / 2 and gain < _ACCEPTABLE_GAIN:
            break
    return trial, gain < max(tolerance, _ACCEPTABLE_GAIN)

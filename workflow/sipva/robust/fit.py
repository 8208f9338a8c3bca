"""The robust fit of one planet, from its undivided light curves to the posterior."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sipva.arrays import Floats
from sipva.errors import InputError
from sipva.noise.stretches import centres_by_planet
from sipva.records.light_curve import LightCurve
from sipva.records.noise import NoiseModel
from sipva.records.robust import ShapeSamples, TransitFate, TransitTable
from sipva.records.system import System
from sipva.records.transit import Transit
from sipva.robust.drift import Drift
from sipva.robust.layout import RATE
from sipva.robust.priors import given
from sipva.robust.rate_profile import follow_rate
from sipva.robust.ridge import follow_ridge
from sipva.robust.shape_posterior import draw_b2dot, draw_shapes
from sipva.robust.solver import gauss_newton
from sipva.robust.transit_fit import TransitFit, absent_transits, refine_fit, rough_fit
from sipva.robust.transit_table import tabulate_transits
from sipva.settings import RobustSettings
from sipva.transits.cleaning import screen_windows
from sipva.transits.fates import ABSENT, GLITCH, dropping, require_usable
from sipva.transits.filled_gaps import filled_transits
from sipva.transits.kernels import load_robust_kernels
from sipva.transits.predicted_centres import predict_centres
from sipva.transits.windows import cut_windows


@dataclass(frozen=True, kw_only=True)
class DriftFit:
    transits: TransitFit  # at the median b
    fates: list[TransitFate]
    drift: Drift
    table: TransitTable
    samples: ShapeSamples
    b2dot: Floats  # draws, with no prior
    converged: bool


def _fit_transits(
    parts: Sequence[LightCurve],
    system: System,
    transits: Sequence[Transit],
    noise: NoiseModel,
    settings: RobustSettings,
) -> tuple[TransitFit, list[TransitFate]]:
    planet, duration = system.target, noise.durations[system.target.name]
    own = [transit for transit in transits if transit.planet == planet.name]
    windows, fates = cut_windows(
        parts,
        own,
        centres_by_planet(transits, system.siblings),
        durations=noise.durations,
        period=planet.period.value,
        stretches=noise.stretches,
        settings=settings,
    )
    require_usable(planet.name, fates, settings.min_transits)
    assert windows is not None
    predicted = predict_centres(own, windows.epoch)[0]
    windows = screen_windows(windows, planet, duration, predicted, settings.clip_sigma)
    fates = dropping(planet.name, fates, windows.epoch, GLITCH, settings.min_transits)
    fit = rough_fit(windows, parts, system, duration, own, settings)
    absent = absent_transits(fit) | filled_transits(
        windows, fit.trial.dips(), fit.trial.scores.centre
    )
    if absent.any():
        windows = windows.select(~absent)
        fates = dropping(planet.name, fates, windows.epoch, ABSENT, settings.min_transits)
        fit = rough_fit(windows, parts, system, duration, own, settings)
    return refine_fit(fit, parts, settings.clip_sigma), fates


def fit_drift(
    parts: Sequence[LightCurve],
    system: System,
    transits: Sequence[Transit],
    noise: NoiseModel,
    settings: RobustSettings,
    rng: np.random.Generator,
) -> DriftFit:
    """Raises InputError if no transit shows, or too few are usable."""
    load_robust_kernels()
    fit, fates = _fit_transits(parts, system, transits, noise, settings)
    profile, ridge, known_b = follow_rate(fit.trial), None, given(system.target, "b")
    if profile:
        at_median = fit.trial.priors.with_width(RATE, 0.0, profile.median)
        ridge = follow_ridge(gauss_newton(fit.trial.towards(at_median), 0.3, 15)[0])
    if not (profile and ridge):
        raise InputError(
            f"No orbit gives dips of the shape that those of {system.target.name} have."
        )
    typical = ridge.typical(known_b)
    fit = replace(fit, trial=typical.trial)
    drift = Drift.about(typical.trial, profile, settings.year)
    return DriftFit(
        transits=fit,
        fates=fates,
        drift=drift,
        table=tabulate_transits(fit, drift),
        samples=draw_shapes(ridge, drift, known_b, settings, rng),
        b2dot=draw_b2dot(ridge, drift, known_b, rng),
        converged=bool(profile.reaches_steady and ridge.converged and typical.converged),
    )

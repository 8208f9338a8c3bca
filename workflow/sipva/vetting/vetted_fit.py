"""The robust fit of one planet, from its undivided light curves to the verdict."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr

from sipva.errors import InputError
from sipva.noise.stretches import centres_by_planet
from sipva.prepare.brightening import require_dimming
from sipva.prepare.diagnosis import diagnose
from sipva.records.light_curve import LightCurve
from sipva.records.noise import NoiseModel
from sipva.records.robust import Check, RobustFit, ShapeSamples, TransitFate, TransitTable
from sipva.records.system import System
from sipva.records.transit import Transit
from sipva.robust.drift import Drift, DriftProblem, drift_problem
from sipva.robust.layout import CURVE, LN_P, MEAN_B2, half_chord_squared
from sipva.robust.off_transit import calibrate_off_transit
from sipva.robust.priors import given
from sipva.robust.ridge import follow_ridge
from sipva.robust.shape_posterior import draw_rates, draw_shapes
from sipva.robust.steady_fit import choose_anchor
from sipva.robust.transit_fit import (
    ABSENT,
    TransitFit,
    absent_transits,
    refine_fit,
    require_usable,
    rough_fit,
    screened,
)
from sipva.robust.transit_table import tabulate_transits
from sipva.sampling.intervals import Interval
from sipva.settings import RobustSettings
from sipva.transits.filled_gaps import filled_transits, undipped_warnings
from sipva.transits.kernels import load_robust_kernels
from sipva.transits.predicted_centres import predict_centres
from sipva.transits.windows import cut_windows
from sipva.vetting import cautions, vetoes
from sipva.vetting.odd_even import odd_even_warnings, odd_matches_even
from sipva.vetting.remarks import fit_warnings
from sipva.vetting.shuffling import false_alarm_probability
from sipva.vetting.verdict import decide

_ABSENT_SIGMA = 6.0
_RATE_DRAWS = 20_000


def _fit_transits(
    parts: Sequence[LightCurve],
    system: System,
    transits: Sequence[Transit],
    noise: NoiseModel,
    settings: RobustSettings,
) -> tuple[TransitFit, list[TransitFate]]:
    planet = system.target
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
    fewest, duration = max(settings.min_transits, 2), noise.durations[planet.name]
    require_usable(planet.name, fates, fewest)
    assert windows is not None
    windows, fates = screened(windows, fates, planet, duration, own, settings)
    fit = rough_fit(windows, parts, system, duration, predict_centres(own, windows.epoch), settings)
    absent = absent_transits(fit) > _ABSENT_SIGMA
    absent |= filled_transits(windows, fit.trial.dips(), fit.trial.scores.centre)
    if absent.any():
        windows, predicted = windows.select(~absent), fit.trial.problem.predicted[~absent]
        fates = [
            f if f.reason or f.epoch in windows.epoch else replace(f, reason=ABSENT) for f in fates
        ]
        require_usable(planet.name, fates, fewest)
        fit = rough_fit(windows, parts, system, duration, predicted, settings)
    return refine_fit(fit, parts, settings.clip_sigma), fates


def _run_checks(
    problem: DriftProblem,
    drift: Drift,
    table: TransitTable,
    samples: ShapeSamples,
    to_b2dot: float,
    settings: RobustSettings,
    rng: np.random.Generator,
) -> dict[str, Check]:
    sigma, least_z, chance = settings.sigma, settings.survival_sigma, 2 * ndtr(-settings.sigma)
    scatter = problem.priors.depth_scatter
    checks = {
        "cadences": vetoes.cadences_agree(problem, drift, to_b2dot, sigma),
        "depth_trend": cautions.depth_is_steady(problem, settings.year, sigma),
        "depth_season": cautions.depth_ignores_season(table, scatter, float(chance), rng),
        "odd_even": odd_matches_even(table, sigma),
        "b0_prior": cautions.b0_follows_data(problem, Interval.of(samples.b0)),
        "centre": cautions.chord_clears_centre(samples, table.years[-1]),
        "curvature": cautions.b2_is_straight(problem, drift, sigma),
    }
    if abs(drift.z) > sigma:
        groups = problem.linear.layout.groups
        transits = [f"transit {epoch}" for epoch in table.epoch]
        checks |= {
            "any_transit": vetoes.survives_dropping(
                problem, drift, table.epoch, table.epoch, transits, "transit", least_z
            ),
            "any_quarter": vetoes.survives_dropping(
                problem, drift, groups.block, table.quarter, groups.visit, groups.noun, least_z
            ),
            "free_depth": vetoes.survives_free_depth(problem, drift, least_z),
            "passbands": vetoes.survives_own_passbands(problem, drift, least_z),
        }
    return checks


def fit_robust(
    parts: Sequence[LightCurve],
    system: System,
    transits: Sequence[Transit],
    noise: NoiseModel,
    settings: RobustSettings,
    rng: np.random.Generator,
) -> RobustFit:
    """Fit every transit of `system.target` at once, and judge whether its b drifts.

    `parts` are the star's light curves, not detrended, and `noise` is `model_noise` of the same.
    `transits` holds the predicted times of all the star's planets.

    Raises InputError if no transit shows, or too few are usable.
    """
    require_dimming(parts, system, transits)
    load_robust_kernels()
    planet, known_b = system.target, given(system.target, "b")
    try:
        fit, fates = _fit_transits(parts, system, transits, noise, settings)
    except InputError as error:
        causes = diagnose(parts, system, transits, noise.durations[planet.name]).findings
        raise InputError(" ".join([str(error), *causes])) from None
    anchor = choose_anchor(fit.trial, fit.shows_baseline)
    ridge = follow_ridge(anchor.trial)
    if ridge is None:
        raise InputError(f"No orbit gives dips of the shape that those of {planet.name} have.")
    typical = ridge.typical(known_b)
    fit = replace(fit, trial=typical.trial)

    times = centres_by_planet(transits, system.planets)
    calibration = calibrate_off_transit(fit, parts, planet.name, times, noise, settings)
    problem, weights = drift_problem(fit.trial, calibration, fit.shows_baseline)
    problem = anchor.widened(problem)
    drift = problem.measure()
    table = tabulate_transits(fit, problem, weights, drift, settings.year)
    samples = draw_shapes(ridge, typical, drift, known_b, settings, rng)

    layout, priors = fit.trial.problem.layout, fit.trial.priors
    per_year = settings.year / layout.half_span
    to_b2dot = per_year * float(half_chord_squared(*fit.trial.values[[MEAN_B2, LN_P]]))
    # The layout's rate is that at the weighted middle, which a curve makes differ from the mean.
    bend = to_b2dot * drift.values[CURVE] * (layout.x[0] + layout.x[-1])
    rates = bend + per_year * draw_rates(ridge, typical, drift, known_b, _RATE_DRAWS, rng)
    threshold = brentq(lambda errors: drift.significance(errors) - settings.sigma, 1e-6, 1e6)

    converged = bool(ridge.converged and typical.converged)
    checks = _run_checks(problem, drift, table, samples, to_b2dot, settings, rng)
    diagnosis = diagnose(parts, system, transits, float(np.median(samples.duration)))
    if diagnosis.unevenly_flattened and abs(drift.z) > settings.sigma:
        checks["flattening"] = Check(False, "The data were not all flattened alike.")
    verdict, reasons = decide(drift.z, checks, converged, settings.sigma, layout.groups.noun)
    b0, bdot, b2dot = Interval.of(samples.b0), Interval.of(samples.bdot), Interval.of(rates)
    b2_weights = weights / table.b2_err**2
    centres = fit.windows.origin + fit.trial.scores.centre
    warnings = diagnosis.findings + fit_warnings(fit, system, noise, fates, samples, converged)
    warnings += undipped_warnings([fate for fate in fates if fate.reason == ABSENT])
    warnings += odd_even_warnings(checks["odd_even"], planet.period.value)
    return RobustFit(
        target=planet.name,
        simulated=any(part.simulated for part in parts),
        b2dot_robust=float(to_b2dot * drift.rate + bend),
        b2dot_err_robust=(b2dot.high - b2dot.low) / 2,
        z_robust=drift.z,
        fap=false_alarm_probability(table.years, table.b2, b2_weights, settings.permutations, rng),
        b0_robust=b0.median,
        b0_err_robust=(b0.high - b0.low) / 2,
        bdot_robust=bdot.median,
        bdot_err_robust=(bdot.high - bdot.low) / 2,
        b2dot_limit=max(float(np.percentile(abs(rates), 95)), per_year * anchor.least_limit),
        b2dot_detectable=threshold * drift.model_error * to_b2dot,
        error_scale=drift.scale,
        verdict=verdict,
        verdict_reasons=reasons,
        checks=checks,
        converged=converged,
        warnings=warnings,
        t_ref=float(centres[0]),
        year=settings.year,
        period=float(np.polyfit(table.epoch, centres, 1)[0]),
        timing_scatter=priors.timing_scatter,
        depth_scatter=priors.depth_scatter,
        quarter_scatter=float(priors.width[layout.quarter_depth[0]]),
        density_source=system.star.source if system.star and system.star.density else "",
        instruments=[instrument.name for instrument in layout.groups.instruments],
        fates=fates,
        transits=table,
        samples=samples,
    )

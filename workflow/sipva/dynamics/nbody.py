"""The N-body fit of transit times and per-transit b² together, for planets near a resonance."""

import math
import warnings
from collections.abc import Sequence

import numpy as np
from scipy.special import chdtrc, logsumexp, softmax

from sipva.arrays import Floats
from sipva.dynamics.constants import DAYS_PER_YEAR, EARTH_MASS
from sipva.dynamics.future import HORIZON_YEARS, future_of_tracks, future_times, interval, year_of
from sipva.dynamics.integration import crossings
from sipva.dynamics.nbody_model import E_COS, E_SIN, MASS, NODE, Model, orbits_of, star_radius
from sipva.dynamics.nbody_solutions import (
    STEP_TOLERANCE,
    NbodySolution,
    distinct,
    draw_about,
    find_solutions,
    reduced_chi2,
    refine,
    standard_residuals,
    step_error,
    with_fine_step,
    with_wider_errors,
    without_outliers,
)
from sipva.dynamics.secular import draw_positive
from sipva.records.explanation import Hemispheres, NBodyFit, NBodyPlanet, PlanetDrift
from sipva.records.planet import Measured
from sipva.sampling.intervals import Interval
from sipva.sampling.least_squares import Draws
from sipva.units import MINUTES_PER_DAY

DRAWS, _DRAWS_OF_A_BAD_FIT = 240, 16
_RESAMPLES = 4000
_POOR_CHI2, _POOR_P_VALUE, _POOR_CORRELATION_SIGMA = 2.5, 1e-3, 4.0
_FEWEST_EFFECTIVE_DRAWS, _MOST_OUTLIERS, _MOST_UNBOUND = 20, 0.1, 0.1


def _resample(draws: Sequence[Draws], count: int, rng: np.random.Generator) -> Floats:
    points, ln_weights = (np.concatenate(column) for column in zip(*draws, strict=True))
    return points[rng.choice(len(points), count, p=softmax(ln_weights))]


def _hemispheres(
    solutions: Sequence[NbodySolution], draws: Sequence[Draws], rng: np.random.Generator
) -> list[Hemispheres]:
    total, found = logsumexp(np.concatenate([d.ln_weights for d in draws])), []
    for sides in dict.fromkeys(solution.sides for solution in solutions):
        own = [d for d, s in zip(draws, solutions, strict=True) if s.sides == sides]
        best = next(solution for solution in solutions if solution.sides == sides)
        evidence = logsumexp(np.concatenate([d.ln_weights for d in own]))
        nodes = [Interval(math.nan, x, math.nan) for x in np.degrees(best.elements[1:, NODE])]
        if np.isfinite(evidence):
            nodes = [
                interval(x) for x in np.degrees(_resample(own, _RESAMPLES, rng)[:, 1:, NODE].T)
            ]
        found.append(
            Hemispheres(
                sides=list(sides),
                probability=math.exp(evidence - total),
                delta_chi2=best.chi2 - solutions[0].chi2,
                node_differences=nodes,
            )
        )
    return sorted(found, key=lambda choice: (-choice.probability, choice.delta_chi2))


def _tracks(model: Model, elements: Floats) -> list[Floats]:
    """Each planet's b at its `future_times`."""
    times = [future_times(planet) - model.origin for planet in model.planets]
    counts = list(map(len, times))
    planet = np.repeat(np.arange(len(times)), counts)
    found = crossings(orbits_of(elements), planet, np.concatenate(times), model.step)
    b = np.nan_to_num(found.height / star_radius(elements), nan=np.inf)
    return np.split(b, np.cumsum(counts)[:-1])


def _radius_ratios(planet: PlanetDrift, tracks: Floats) -> Floats:
    """For each track, that of the light curve's sample whose b is nearest to the track's."""
    now = np.argmin(np.abs(future_times(planet) - planet.reference_time))
    return np.asarray(planet.p[np.abs(np.abs(tracks[:, [now]]) - planet.b0).argmin(axis=1)])


def _misfits(model: Model, elements: Floats) -> list[str]:
    problems = []
    for planet, misses, chi2s in zip(
        model.planets,
        standard_residuals(model, elements),
        reduced_chi2(model, elements),
        strict=True,
    ):
        count, timing = len(planet.time), misses[0]
        for kind, chi2 in zip(("times", "b²"), chi2s, strict=True):
            if chi2 > _POOR_CHI2 and chdtrc(count, chi2 * count) < _POOR_P_VALUE:
                problems.append(
                    f"the {kind} of {planet.name} have a reduced chi-square of {chi2:.1f}"
                )
        if timing[1:] @ timing[:-1] / (timing @ timing) * count**0.5 > _POOR_CORRELATION_SIGMA:
            problems.append(f"the times of {planet.name} keep a pattern that the model lacks")
    return problems


def _slope(planet: PlanetDrift, b2: Floats) -> Measured:
    """A weighted line's, per year."""
    weights = planet.b2_err**-2
    years = (planet.time - np.average(planet.time, weights=weights)) / DAYS_PER_YEAR
    information = float(weights @ years**2)
    return Measured(float((weights * years) @ b2) / information, information**-0.5)


def _fit(
    planets: Sequence[PlanetDrift], star_mass: Measured, count: int, rng: np.random.Generator
) -> NBodyFit | None:
    model = Model(planets, star_mass)
    if not (solutions := find_solutions(model, rng)):
        return None
    model, solutions = with_fine_step(model, solutions)
    # A gross outlier pulls the fit, and so hides lesser ones.
    for _ in range(2):
        model, before = without_outliers(model, solutions[0].elements), model
        if model is not before:
            solutions = distinct([refine(model, s.elements, s.sides) for s in solutions])
    # Without the outliers the scatter is less, and may call for a finer step still.
    model, solutions = with_fine_step(model, solutions)
    step_days, step_sigma = step_error(model, solutions[0].elements)
    chi2, problems = (
        reduced_chi2(model, solutions[0].elements),
        _misfits(model, solutions[0].elements),
    )
    if step_sigma > STEP_TOLERANCE:
        problems.append(f"its finest step leaves the transit times {step_sigma:.2g} sigma out")
    model = with_wider_errors(model, chi2)
    solutions = distinct([refine(model, s.elements, s.sides) for s in solutions])

    if problems:
        count = _DRAWS_OF_A_BAD_FIT
    shares = np.maximum(softmax([-s.chi2 / 2 for s in solutions]), 1 / 8)
    draws = [
        draw_about(model, solution, math.ceil(count * share), rng)
        for solution, share in zip(solutions, shares, strict=True)
    ]
    ln_weights = np.concatenate([d.ln_weights for d in draws])
    if not np.isfinite(ln_weights).any():
        return None
    effective = float(1 / np.sum(softmax(ln_weights) ** 2))
    if effective < _FEWEST_EFFECTIVE_DRAWS and not problems:
        problems.append(f"its errors rest on only {effective:.0f} effective draws")
    samples = _resample(draws, _RESAMPLES, rng)
    masses = samples[..., MASS] * draw_positive(star_mass, _RESAMPLES, rng)[:, None] / EARTH_MASS
    runs = [_tracks(model, elements) for elements in samples[: count // 2]]
    tracks = [np.array(track) for track in zip(*runs, strict=True)]
    if np.mean([np.isinf(np.concatenate(run)).any() for run in runs]) > _MOST_UNBOUND:
        problems.append(f"its orbits break up within {HORIZON_YEARS} years")

    results = []
    for i, best in enumerate(model.predict(solutions[0].elements)):
        planet = model.planets[i]
        outliers = len(planets[i].time) - len(planet.time)
        if outliers > max(2, _MOST_OUTLIERS * len(planets[i].time)):
            problems.append(f"{outliers} transits of {planet.name} are outliers")
        steady = np.polyval(np.polyfit(planet.epoch, planet.time, 1), planet.epoch)
        tilt = best.tilted_b2
        results.append(
            NBodyPlanet(
                name=planet.name,
                mass=interval(masses[:, i]),
                eccentricity=interval(np.hypot(samples[:, i, E_COS], samples[:, i, E_SIN])),
                future=future_of_tracks(
                    planets[i], tracks[i], _radius_ratios(planets[i], tracks[i])
                ),
                timing_chi2=chi2[i][0],
                b2_chi2=chi2[i][1],
                n_outliers=outliers,
                b2dot_from_b=_slope(planet, tilt).value,
                b2dot_from_speed=_slope(planet, best.apparent_b2 - tilt).value,
                b2dot_unexplained=_slope(planet, planet.b2 - best.apparent_b2),
                years=year_of(planet, planet.time),
                timing=(planet.time - steady) * MINUTES_PER_DAY,
                timing_err=planet.time_err * MINUTES_PER_DAY,
                timing_model=(best.time - steady) * MINUTES_PER_DAY,
                b2=planet.b2,
                b2_err=planet.b2_err,
                b2_model=best.apparent_b2,
                b2_model_without_speed=tilt,
            )
        )
    return NBodyFit(
        planets=results,
        hemispheres=_hemispheres(solutions, draws, rng),
        effective_draws=effective,
        problems=problems,
        steps_per_orbit=model.steps_per_orbit,
        step_error_seconds=step_days * MINUTES_PER_DAY * 60,
    )


def fit_nbody(
    planets: Sequence[PlanetDrift],
    star_mass: Measured,
    rng: np.random.Generator,
    draws: int = DRAWS,
) -> NBodyFit | None:
    """Fit `planets`, from the innermost out. None if no bound orbits come near their transits."""
    with warnings.catch_warnings():
        # The search tries wild orbits, which REBOUND warns of and the fit then rejects.
        warnings.filterwarnings("ignore", category=RuntimeWarning)
        return _fit(planets, star_mass, draws, rng)

"""The N-body fit, against IAS15 and injected truth."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.special import softmax

from drifts import measured_pair
from interacting import MIDDLE, Pair, exact_crossings, radius_from_density
from sipva.dynamics.findings import find_causes
from sipva.dynamics.integration import InitialOrbit, crossings, time_step
from sipva.dynamics.nbody import fit_nbody
from sipva.dynamics.nbody_model import Model, orbits_of
from sipva.dynamics.nbody_solutions import NbodySolution, step_error, with_fine_step
from sipva.dynamics.sentences import statements
from sipva.dynamics.sentences_pairs import nbody_statements
from sipva.records.explanation import Assumptions
from sipva.records.planet import Measured
from sipva.sampling.least_squares import draw_posterior, minimise

pytest.importorskip("rebound")

RADIUS = radius_from_density(1.4)
PAIR = Pair(
    orbits=[
        InitialOrbit(2e-4, 40.0, 5.0, 0.03, -0.02, 0.4 * RADIUS, 0.0),
        InitialOrbit(3e-4, 81.6, -20.0, -0.02, 0.03, -0.7 * RADIUS, np.radians(-1.5)),
    ],
    radius_ratios=[0.1, 0.1],
    star_mass=1.0,
    density=1.4,
)
STAR = Measured(1.0, 0.01)


@pytest.fixture(scope="module")
def planets():
    return measured_pair(PAIR, np.random.default_rng(0))


def sigmas_off(found, truth):
    return abs(found.median - truth) / found.error


def test_the_fast_transits_match_ias15():
    exact = exact_crossings(PAIR.orbits, 1, -700, 700)
    fast = crossings(PAIR.orbits, np.ones(len(exact.time), int), exact.time + 0.4, time_step(40))
    assert np.abs(fast.time - exact.time).max() < 10 / 86400
    assert fast.height == pytest.approx(exact.height, abs=1e-4 * RADIUS)
    assert fast.speed == pytest.approx(exact.speed, rel=5e-5)


def test_the_step_is_refined_until_the_times_match_ias15_within_their_errors():
    inner = InitialOrbit(3e-5, 11, 2, 0.05, 0.02, 0.4 * RADIUS, 0)
    outer = InitialOrbit(2e-3, 22.3, -5, -0.08, 0.08, 0.5 * RADIUS, 0)
    pair, seconds = replace(PAIR, orbits=[inner, outer]), 20
    planets = measured_pair(pair, np.random.default_rng(0), minutes=seconds / 60)
    coarse = Model([replace(p, reference_time=MIDDLE) for p in planets], STAR)
    truth = coarse.with_geometry(np.array([inner[:5], outer[:5]]), (1, 1))

    def seconds_from_ias15(model, elements):
        fast = model.crossings(elements)[0].time - MIDDLE
        exact = exact_crossings(orbits_of(elements), 0, fast[0] - 3, fast[-1] + 3)
        return 86400 * np.abs(fast - exact.time).max()

    missed = seconds_from_ias15(coarse, truth)
    assert missed > seconds
    assert 86400 * step_error(coarse, truth)[0] == pytest.approx(missed, rel=0.2)
    fine, (best,) = with_fine_step(coarse, [NbodySolution(truth, (1, 1), 0.0)])
    assert seconds_from_ias15(fine, best.elements) < 0.12 * seconds

    rough = [replace(p, time_err=100 * missed / seconds * p.time_err) for p in coarse.planets]
    kept, _ = with_fine_step(Model(rough, STAR), [NbodySolution(truth, (1, 1), 0.0)])
    assert kept.steps_per_orbit == coarse.steps_per_orbit


def test_draws_follow_a_curved_posterior():
    def residuals(x):
        return np.array([x[0], (x[1] - x[0] ** 2) / 0.1, (np.exp(x[0]) - 1) / 2])

    best = minimise(residuals, np.array([2.0, -1.0]), steps=100, tolerance=1e-8)
    assert best.point == pytest.approx([0, 0], abs=1e-3)
    points, ln_weights = draw_posterior(residuals, best.point, 1500, np.random.default_rng(0))
    x = np.linspace(-6, 6, 2001)
    exact = softmax(-(x**2 + (np.exp(x) - 1) ** 2 / 4) / 2)
    assert softmax(ln_weights) @ points == pytest.approx([exact @ x, exact @ x**2], abs=0.07)


def test_a_resonant_pair_is_recovered_from_nothing_despite_a_wrong_time(planets):
    spoilt = replace(planets[0], time=planets[0].time + 0.02 * (planets[0].epoch == 9))
    fit = fit_nbody([spoilt, planets[1]], STAR, np.random.default_rng(1), draws=50)
    assert fit.problems == []
    assert [planet.n_outliers for planet in fit.planets] == [1, 0]
    for planet, mass in zip(fit.planets, PAIR.masses, strict=True):
        assert sigmas_off(planet.mass, mass) < 3 and planet.mass.error < 0.1 * mass
    best, other = fit.hemispheres
    assert best.sides == [1, -1] and other.probability < 0.01
    assert sigmas_off(best.node_differences[0], -1.5) < 3 and best.node_differences[0].error < 0.3

    future = fit.planets[1].future
    true_b = exact_crossings(PAIR.orbits, 1, 7000, 7100)
    year = 2009 + (true_b.time[0] + MIDDLE) / 365.25
    predicted = np.interp(year, future.years, future.b_median)
    assert predicted == pytest.approx(abs(true_b.height[0]) / RADIUS, abs=0.05)


def test_a_drift_that_the_pair_cannot_cause_is_left_over(planets):
    extra = [
        replace(p, b2=p.b2 + 0.004 * (p.time - MIDDLE) / 365.25 * s)
        for p, s in zip(planets, (1, -1), strict=True)
    ]
    fit = fit_nbody(extra, STAR, np.random.default_rng(1), draws=30)
    left = [planet.b2dot_unexplained for planet in fit.planets]
    assert max(abs(rate.value) / rate.error for rate in left) > 3


def test_times_that_no_pair_gives_are_reported_as_a_bad_fit(planets):
    wave = 0.01 * np.sin(planets[0].time / 30)
    findings = find_causes(
        [replace(planets[0], time=planets[0].time + wave), planets[1]], Assumptions(star_mass=STAR)
    )
    assert any("times of b" in problem for problem in findings.nbody[0].problems)
    (said,) = nbody_statements(findings.nbody[0], findings)
    assert "No good N-body fit" in said.text and "Earth masses" not in said.text
    assert said in statements(findings)

"""The secular formulas, against closed forms and REBOUND."""

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp

from drifts import SAMPLES, steady_drift
from interacting import exact_crossings
from sipva.dynamics.companion import companion_mass, companions, rv_amplitude
from sipva.dynamics.constants import EARTH_MASS
from sipva.dynamics.future import next_transit, straight_future
from sipva.dynamics.integration import InitialOrbit, semi_major_axis
from sipva.dynamics.other_causes import other_causes, relativistic_rate
from sipva.dynamics.secular import nearest_resonance, precession_rate
from sipva.dynamics.siblings import balance, sibling_pull
from sipva.errors import InputError
from sipva.model.geometry import total_duration
from sipva.records.explanation import Assumptions, KnownPlanet
from sipva.records.planet import Measured

SUN = np.ones(SAMPLES)
RADIUS = semi_major_axis(20) / 30
MOTION = 2 * np.pi * 365.25 / 20


def integrated_bdot(orbits, planet):
    pytest.importorskip("rebound")
    found = exact_crossings(orbits, planet, -730, 730)
    return np.polyfit(found.time / 365.25, np.abs(found.height) / RADIUS, 1)[0]


def circular(earths, period, b, node):
    return InitialOrbit(earths * EARTH_MASS, period, 3.0, 0, 0, b * RADIUS, np.radians(node))


@pytest.mark.parametrize("period", [5.0, 15.0, 27.0, 47.0])
def test_a_small_tilt_gives_laplace_lagrange_theory(period):
    alpha = (min(period, 20) / max(period, 20)) ** (2 / 3)
    laplace = quad(lambda x: np.cos(x) / (1 + alpha**2 - 2 * alpha * np.cos(x)) ** 1.5, 0, np.pi)
    expected = MOTION / 4 * alpha * (alpha if period > 20 else 1) * laplace[0] * 2 / np.pi
    assert precession_rate(20, period) == pytest.approx(expected, rel=1e-6)


def test_a_distant_companion_pulls_as_a_quadrupole():
    expected = 0.75 * MOTION * (20 / 6000) ** 2 * np.cos(0.5)
    assert precession_rate(20, 6000, tilt=0.5) == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize(("earths", "period", "node"), [(30, 47, 2), (10, 47, -20), (900, 400, 10)])
def test_an_integrated_companion_is_weighed_and_its_node_found(earths, period, node):
    bdot = integrated_bdot([circular(5, 20, 0.5, 0), circular(earths, period, 0.2, node)], 0)
    planet = steady_drift(bdot=bdot, bdot_err=1e-6)
    assert np.median(companion_mass(planet, period, abs(node), SUN)) == pytest.approx(earths, 0.03)
    sibling = KnownPlanet(name="c", period=period, mass=Measured(earths))
    pull = sibling_pull(planet, sibling, SUN, np.random.default_rng(0))
    assert pull.node_difference.median == pytest.approx(node, rel=0.06)


def test_errors_of_the_drift_and_the_star_both_reach_the_mass():
    star = np.random.default_rng(1).normal(1, 0.1, SAMPLES)
    mass = companion_mass(steady_drift(bdot=0.01, bdot_err=0.001), 100, 3, star)
    assert mass.std() / mass.mean() == pytest.approx(0.1 * 2**0.5, rel=0.06)


@pytest.mark.parametrize("side", [1, -1])
def test_an_isolated_pair_balances_only_on_its_true_hemispheres(side):
    orbits = [circular(20, 20, 0.5, 0), circular(40, 47, 0.5 * side, 3)]
    inner, outer = (
        steady_drift(
            name, o.period, bdot=integrated_bdot(orbits, i), bdot_err=5e-4, mass=Measured(m, 1)
        )
        for i, (name, o, m) in enumerate(zip("bc", orbits, (20, 40), strict=True))
    )
    result = balance(inner, outer, np.random.default_rng(0))
    right, wrong = (result.p_same_hemisphere, result.p_opposite_hemispheres)[::side]
    assert right > 0.5 and wrong < 0.001
    assert result.mass_ratio.median == pytest.approx(2 * side, rel=0.03)


def test_the_companion_table_marks_where_the_formula_fails():
    planet = steady_drift(mass=Measured(50))
    rows = [row for row in companions(planet, [planet], SUN) if row.node_difference == 1]
    caveats = {
        period: min(rows, key=lambda row: abs(row.period - period)).caveat
        for period in (23, 40, 50, 200)
    }
    assert caveats == {23: "unstable", 40: "near a resonance", 50: "", 200: ""}


def test_kepler_9_is_near_a_resonance_and_a_ratio_of_2_3_is_not():
    assert nearest_resonance(19.27, 38.91) == ("2:1", pytest.approx(0.0096, abs=1e-4))
    assert nearest_resonance(10, 23) is None


def test_jupiter_moves_the_sun_and_mercury_precesses_by_the_textbook_amounts():
    assert rv_amplitude(317.83, 4332.6, 1.0) == pytest.approx(12.47, abs=0.02)
    assert relativistic_rate(87.969, 1.0, 0.2056) * 3600 * 100 == pytest.approx(42.98, abs=0.05)


def test_the_j2_of_an_integrated_oblate_star_is_recovered():
    j2, axis, spin, projected = 1e-3, 6.0, np.radians(70), np.radians(40)
    pole = np.array(
        [np.sin(spin) * np.sin(projected), np.sin(spin) * np.cos(projected), np.cos(spin)]
    )

    def motion(_, state):
        r, distance = state[:3], np.linalg.norm(state[:3])
        z = r @ pole
        bulge = 1.5 * j2 / distance**5 * ((5 * z * z / distance**2 - 1) * r - 2 * z * pole)
        return np.r_[state[3:], bulge - r / distance**3]

    orbit = 2 * np.pi * axis**1.5
    path = solve_ivp(
        motion, (0, 2 * orbit), [0, 0, axis, axis**-0.5, 0, 0], "DOP853", rtol=1e-10, atol=1e-12
    )
    normal = np.cross(path.y[:3, -1], path.y[3:, -1])
    bdot = axis * normal[2] / np.linalg.norm(normal) / (2 * 2.0 / 365.25)
    planet = steady_drift(period=2.0, b=0, bdot=bdot, bdot_err=0, a_over_r=axis * SUN)
    given = Assumptions(
        star_mass=Measured(1), star_inclination=Measured(70), projected_obliquity=Measured(40)
    )
    assert other_causes(planet, given, np.random.default_rng(0)).j2.median == pytest.approx(
        j2, 0.01
    )


def test_the_apsidal_rate_gives_the_same_change_of_duration():
    planet = steady_drift(b=0.3, b_err=0, bdot_err=0, p=np.zeros(SAMPLES))
    rate = other_causes(planet, Assumptions(star_mass=Measured(1)), np.random.default_rng(0))
    e_sin = 0.1 * np.sin(np.radians(rate.apsidal_rate.median))
    turned = total_duration(20, 30, 0, 0.3 / (1 + e_sin), 0.0, e_sin)
    tilted, before = total_duration(20, 30, 0, np.array([0.31, 0.3]))
    assert turned - before == pytest.approx(tilted - before, rel=0.03)


@pytest.mark.parametrize(("bdot", "grazes", "ends"), [(0.01, 2051, 2071), (-0.02, 2081, 2091)])
def test_a_straight_line_leaves_the_star_by_either_limb(bdot, grazes, ends):
    future = straight_future(steady_drift(bdot=bdot))
    assert future.grazing_year.median == pytest.approx(grazes, abs=0.6)
    assert future.last_transit_year.median == pytest.approx(ends, abs=0.6)
    width = (future.last_transit_year.high - future.last_transit_year.low) / 2
    assert width == pytest.approx((ends - 2011) * 0.001 / abs(bdot), rel=0.12)


def test_a_steady_planet_has_no_last_transit():
    future = straight_future(steady_drift(bdot=0, bdot_err=1e-4))
    assert np.isinf(future.last_transit_year.low) and future.chance_of_ending == 0


def test_one_more_transit_adds_what_a_regression_says():
    planet = steady_drift(bdot=0, bdot_err=5e-4)
    plan = next_transit(planet, 2031, None)
    expected = (5e-4**-2 + (20 / planet.b2_err[0]) ** 2) ** -0.5
    assert plan.b2dot_err_after == pytest.approx(expected, rel=0.05)
    with pytest.raises(InputError, match="over 200 years"):
        next_transit(planet, 31, None)

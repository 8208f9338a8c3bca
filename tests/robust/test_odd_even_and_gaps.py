"""Simulated transits that alternate in depth, or that have points which do not dip."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

from sipva.vetting.odd_even import odd_matches_even
from stars import EPOCHS, PERIOD, T0, TIMES, catalog, changed, fit, observe, orbit

RUNS = [(3000.0, 40.0), (3365.0, 40.0)]


def depths(values, errors):
    return SimpleNamespace(epoch=np.arange(len(values)), depth=values, depth_err=errors)


def test_with_equal_errors_it_is_student_s_test():
    values = np.random.default_rng(0).normal(1, 0.05, 14) + 0.06 * (np.arange(14) % 2)
    check = odd_matches_even(depths(values, np.full(14, 0.001)), 3)
    probability = stats.ttest_ind(values[1::2], values[::2]).pvalue
    assert check.numbers["z"] == pytest.approx(stats.norm.isf(probability / 2))
    assert odd_matches_even(depths(values[:3], np.full(3, 0.001)), 3).passed is None


@pytest.mark.parametrize("count", [6, 40])
@pytest.mark.parametrize("spots", [0.0, 0.02, 0.2])
def test_it_rarely_fails_by_chance_whatever_the_spots_add(count, spots):
    rng = np.random.default_rng(0)
    errors = rng.choice([0.005, 0.03], (1000, count))
    checks = [odd_matches_even(depths(rng.normal(1, np.hypot(e, spots)), e), 3) for e in errors]
    assert np.mean([not check.passed for check in checks]) < 0.01


def test_a_binary_at_half_its_period_gets_a_caution_and_a_warning():
    def shallower(time, flux):
        odd = np.round((time - T0) / PERIOD) % 2 == 1
        return np.where(odd, 1 + 0.8 * (flux - 1), flux)

    found = fit(changed(observe(orbit(), RUNS, minutes=10), shallower), *catalog(orbit()))
    check = found.checks["odd_even"]
    assert check.passed is False
    assert check.numbers["odd"] / check.numbers["even"] == pytest.approx(0.8, abs=0.03)
    assert any(f"{2 * PERIOD:.6f} d" in text for text in found.warnings)


def test_transits_with_filled_gaps_are_left_out_and_dated():
    rng, gaps = np.random.default_rng(0), {1: (-0.1, -0.02), 3: (-0.01, 0.02), 52: (0.03, 0.2)}

    def filled(time, flux):
        for epoch, (start, stop) in gaps.items():
            gap = (time > TIMES[epoch] + start) & (time < TIMES[epoch] + stop)
            flux = np.where(gap, rng.normal(1, 2e-4, len(time)), flux)
        return flux

    found = fit(changed(observe(orbit(), RUNS, minutes=5), filled), *catalog(orbit()))
    assert {fate.epoch for fate in found.fates if fate.reason} == set(gaps)
    assert abs(found.b0_robust - 0.5) < 3 * found.b0_err_robust
    (warning,) = (text for text in found.warnings if "do not dip" in text)
    assert all(f"{TIMES[epoch]:.2f}" in warning for epoch in gaps)


def test_short_early_and_spotted_transits_are_not_taken_for_gaps():
    planet = orbit(b=np.where(EPOCHS == 2, 0.85, 0.4), late=np.where(EPOCHS == 4, -0.02, 0))

    def spotted(time, flux):
        return flux + 4e-3 * np.exp(-0.5 * ((time - TIMES[51]) / 0.01) ** 2)

    found = fit(changed(observe(planet, RUNS, minutes=5), spotted), *catalog(planet))
    assert found.n_used_robust == found.n_observed

import numpy as np
import pytest
from scipy import stats

from sipva.robust.curved import compare_curves
from sipva.robust.regression import false_alarm_probability, robust_slope, robust_term


@pytest.mark.parametrize("count", [5, 8, 40])
@pytest.mark.parametrize("noise", ["as stated", "three times as large", "heavy-tailed"])
def test_z_is_a_unit_normal_under_the_null_even_with_few_transits(count, noise):
    rng, z = np.random.default_rng(0), []
    for _ in range(500):
        x, error = np.sort(rng.uniform(0, 4, count)), rng.uniform(1, 2, count)
        draw = rng.standard_t(3, count) if noise == "heavy-tailed" else rng.normal(size=count)
        z.append(robust_slope(x, error * draw * (3 if "three" in noise else 1), error).z)
    assert 0.85 < np.std(z) < 1.15
    assert np.mean(np.abs(z) > 3) <= 0.01


def test_two_groups_give_welchs_error_and_textbook_degrees_of_freedom():
    y, group = np.random.default_rng(0).normal(size=12), np.repeat([0.0, 1.0], 6)
    term = robust_term(np.column_stack([np.ones(12), group]), y, np.ones(12), 1)
    welch = stats.ttest_ind(y[6:], y[:6], equal_var=False)
    assert term.value / term.standard_error == pytest.approx(welch.statistic)
    assert term.degrees_of_freedom == pytest.approx(10)
    assert term.z == pytest.approx(stats.norm.ppf(stats.t.cdf(welch.statistic, 10)))


def test_one_wild_transit_does_not_hide_a_drift():
    x = np.linspace(0, 4, 40)
    y = 0.8 * x + np.random.default_rng(0).normal(size=40)
    spoilt = y + 30 * (np.arange(40) == 2)
    assert robust_slope(x, spoilt, np.ones(40)).z > 0.8 * robust_slope(x, y, np.ones(40)).z > 3


def test_two_points_have_no_robust_error():
    assert robust_slope(np.arange(2.0), np.arange(2.0), np.ones(2)) is None


def test_false_alarm_probability_is_uniform_under_the_null_and_small_for_a_drift():
    rng, x, weights = np.random.default_rng(0), np.linspace(0, 4, 20), np.linspace(1, 3, 20)
    nulls = [
        false_alarm_probability(x, rng.normal(size=20) / weights**0.5, weights, 199, rng)
        for _ in range(300)
    ]
    assert stats.kstest(nulls, "uniform").pvalue > 0.01
    assert false_alarm_probability(x, -3 * x + rng.normal(size=20), weights, 999, rng) == 0.001


YEARS = np.linspace(0, 4, 120)
CURVES = {
    "constant": 0.6 + 0 * YEARS,
    "linear": 0.6 + 0.01 * YEARS,
    "quadratic": 0.6 + 0.012 * (YEARS - 1.5) ** 2,
    "sinusoid": 0.68 - 0.005 * YEARS + 0.02 * np.sin(2 * np.pi * YEARS / 1.7 + 1),
}


@pytest.mark.parametrize("shape", CURVES)
def test_the_injected_shape_is_preferred_even_if_errors_are_understated(shape):
    b2 = CURVES[shape] ** 2 + np.random.default_rng(0).normal(0, 0.02, 120)
    result = compare_curves(YEARS, b2, np.full(120, 0.01), margin=6)
    assert result["preferred"] == shape
    if shape == "sinusoid":
        found, errors = (result["models"][shape][key] for key in ("parameters", "errors"))
        assert abs(found["period_years"] - 1.7) < 3 * errors["period_years"] < 0.2
        assert np.hypot(found["sine"], found["cosine"]) == pytest.approx(0.02, abs=0.005)


def test_few_transits_are_not_offered_large_models():
    result = compare_curves(YEARS[::24], CURVES["linear"][::24] ** 2, np.full(5, 0.01), margin=6)
    assert list(result["models"]) == ["constant", "linear"]

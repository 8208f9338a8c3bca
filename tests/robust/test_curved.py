from types import SimpleNamespace

import numpy as np
import pytest

from sipva.vetting.curved import compare_curves

YEARS = np.linspace(0, 4, 120)
CURVES = {
    "constant": 0.6 + 0 * YEARS,
    "linear": 0.6 + 0.01 * YEARS,
    "quadratic": 0.6 + 0.012 * (YEARS - 1.5) ** 2,
    "sinusoid": 0.68 - 0.005 * YEARS + 0.02 * np.sin(2 * np.pi * YEARS / 1.7 + 1),
}


def compare(years, b2, b_err=0.001):
    transits = SimpleNamespace(years=years, b2=b2, b2_err=np.full(len(b2), 0.01))
    samples = SimpleNamespace(b0=0.6 + np.array([-b_err, b_err]), bdot=0.0)
    return compare_curves(SimpleNamespace(transits=transits, samples=samples), 6)


def test_an_uncertain_mean_b_does_not_make_a_steady_drift_look_curved():
    b2 = (0.55 + 0.08 * YEARS) ** 2 - 0.28 + np.random.default_rng(0).normal(0, 0.01, 120)
    assert compare(YEARS, b2).preferred != "linear"
    assert compare(YEARS, b2, b_err=0.15).preferred == "linear"


@pytest.mark.parametrize("shape", CURVES)
def test_the_injected_shape_is_preferred_even_if_errors_are_understated(shape):
    b2 = CURVES[shape] ** 2 + np.random.default_rng(0).normal(0, 0.02, 120)
    result = compare(YEARS, b2)
    assert result.preferred == shape
    if shape == "sinusoid":
        found, errors = result.models[shape].parameters, result.models[shape].errors
        assert abs(found["period_years"] - 1.7) < 3 * errors["period_years"] < 0.2
        assert np.hypot(found["sine"], found["cosine"]) == pytest.approx(0.02, abs=0.005)


def test_few_transits_are_not_offered_large_models():
    result = compare(YEARS[::24], CURVES["linear"][::24] ** 2)
    assert list(result.models) == ["constant", "linear"]

from dataclasses import asdict, replace

import numpy as np
import pytest

from builders import SHAPE, joint_fit, priors, sampler, transits
from sipva.model.geometry import total_duration
from sipva.records.priors import Prior
from sipva.robust.forecast import Run, forecast
from sipva.robust.vetting import VetSettings, vet
from sipva.units import LONG_CADENCE


def vetted(segments, known=None, refit=False):
    known, rng = known or priors(), np.random.default_rng(0)
    fit = joint_fit(segments, known, sampler("joint", sampler="compiled"), pool="cadence")
    settings = VetSettings(sigma=3, survival_sigma=2.5, permutations=999)
    result = asdict(vet(segments, known, fit, settings, nu0=10, year=365, refit=refit, rng=rng)[0])
    white = fit.samples["b2dot"]
    failed = {name for name, check in result["checks"].items() if check["passed"] is False}
    return result | {
        "b2dot": np.median(white),
        "b2dot_err": white.std(),
        "failed": failed,
        "samples": fit.samples,
    }


def with_depths(segments, factors):
    return [replace(s, flux=1 + (s.flux - 1) * f) for s, f in zip(segments, factors, strict=True)]


@pytest.mark.parametrize(("bdot", "verdict"), [(0.02, "drift"), (-0.02, "drift"), (0, "no drift")])
def test_clean_data_get_the_right_verdict_and_rate(bdot, verdict):
    result = vetted(transits(36, bdot=bdot))
    assert (result["verdict"], result["failed"]) == (verdict, set())
    assert result["b2dot_robust"] == pytest.approx(
        2 * bdot * (0.5 + 2 * bdot), abs=3 * result["b2dot_err_robust"]
    )
    assert (result["fap"] < 0.003) == (verdict == "drift")


def test_a_depth_trend_at_constant_b_is_flagged_and_is_no_drift():
    result = vetted(with_depths(transits(36), np.linspace(1.05, 0.95, 36)))
    assert result["b2dot"] / result["b2dot_err"] > 5, "the joint fit should be fooled"
    assert abs(result["z_robust"]) < 3
    assert result["verdict"] == "doubtful"
    assert "depth_trend" in result["failed"]
    assert result["checks"]["depth_trend"]["numbers"]["rate"] == pytest.approx(-0.025, abs=0.006)


def test_seasonal_crowding_is_flagged():
    segments = transits(48)
    result = vetted(with_depths(segments, [1 + 0.04 * (s.quarter % 4 == 1) for s in segments]))
    assert (result["verdict"], result["failed"]) == ("no drift", {"depth_season"})


def test_baseline_and_folding_errors_do_not_reach_the_robust_drift():
    clean, rng = transits(36, bdot=0.02), np.random.default_rng(1)
    spoilt = [
        replace(s, centre=s.centre + rng.normal(0, 5e-4), flux=s.flux + 3e-4 * (s.epoch / 18 - 1))
        for s in clean
    ]
    before, after = vetted(clean), vetted(spoilt)
    assert abs(after["b2dot"] - before["b2dot"]) > 3 * before["b2dot_err"]
    assert after["b2dot_robust"] == pytest.approx(
        before["b2dot_robust"], abs=before["b2dot_err_robust"]
    )


def test_a_drift_made_by_one_quarter_is_doubtful():
    steady, odd = transits(40), transits(40, b0=0.58)
    segments = [
        replace(o, quarter=99) if s.epoch >= 28 else s for s, o in zip(steady, odd, strict=True)
    ]
    result = vetted(segments)
    assert result["z_robust"] > 3
    assert result["verdict"] == "doubtful"
    assert result["checks"]["any_quarter"]["numbers"]["without"] == 99
    assert "any_quarter" in result["failed"]


@pytest.mark.parametrize(("short_b0", "verdict"), [(0.5, "drift"), (0.58, "doubtful")])
def test_cadences_are_compared(short_b0, verdict):
    long = transits(40, bdot=0.03, exposure=LONG_CADENCE, points=18, noise=6e-5)
    short = transits(40, bdot=0.03, b0=short_b0)
    result = vetted([s if s.epoch % 2 else o for s, o in zip(long, short, strict=True)])
    assert result["verdict"] == verdict
    assert result["checks"]["cadences"]["passed"] == (verdict == "drift")


@pytest.mark.parametrize("b0", [0.3, 0.2, 0.1])
def test_a_chord_through_the_centre_keeps_its_rate_of_b_squared(b0):
    result = vetted(transits(40, b0=b0, bdot=-0.075, noise=1e-4), priors(b=b0))
    truth = -0.075 * (2 * b0 - 0.3)
    assert result["b2dot_robust"] == pytest.approx(truth, abs=3 * result["b2dot_err_robust"])
    assert result["b2dot"] == pytest.approx(truth, rel=0.3)
    assert "centre" in result["failed"]


@pytest.mark.parametrize(("noise", "b0", "follows_data"), [(5e-5, 0.7, True), (1e-3, 0.5, False)])
def test_b0_is_known_to_follow_the_data_or_the_prior(noise, b0, follows_data):
    tight = priors(density=Prior(priors().density.mean, 0.04 * priors().density.mean, 0))
    result = vetted(transits(20, b0=b0, noise=noise), tight, refit=True)
    assert result["checks"]["b0_prior"]["passed"] == follows_data


def test_a_second_passband_gets_its_own_depth_and_darkening_and_fakes_no_drift():
    other = with_depths(transits(24, u1=0.2, u2=0.15, noise=1e-4), [0.85] * 24)
    segments = transits(24, noise=1e-4)[:12] + [replace(s, band=1) for s in other[12:]]
    result = vetted(segments)
    assert result["verdict"] == "no drift"
    assert np.median(result["samples"]["depth_second"]) == pytest.approx(0.85, abs=0.03)
    assert np.median(result["samples"]["q1_second"]) == pytest.approx(0.35**2, abs=0.08)
    assert abs(vetted([replace(s, band=0) for s in segments])["b2dot"]) > 5 * result["b2dot_err"]


def test_the_robust_error_takes_in_the_uncertain_shape_but_its_significance_need_not():
    segments = transits(36, bdot=0.03, exposure=LONG_CADENCE, points=18, noise=1e-4)
    density = priors().density
    known, unknown = (
        vetted(segments, priors(density=replace(density, sigma=w * density.mean)))
        for w in (0.01, 1)
    )
    assert unknown["b2dot_err_robust"] > 1.3 * known["b2dot_err_robust"]
    assert unknown["z_robust"] == pytest.approx(known["z_robust"], rel=0.15)


def test_the_forecast_error_is_the_one_that_a_fit_finds():
    segments = transits(74, points=120)  # one every 20 days, the period
    duration = float(total_duration(20.0, SHAPE["a_over_r"], SHAPE["p"], 0.5))
    runs = [Run(s.time, 0.0, 2e-4) for s in segments]
    expected = forecast(runs, period=20.0, t0=0.0, duration=duration, p=SHAPE["p"], b=0.5, year=365)
    result = vetted(segments)
    assert expected.n_transits == 74
    assert expected.b2dot_err == pytest.approx(result["b2dot_err"], rel=0.2)
    assert expected.b2dot_err_robust == pytest.approx(result["b2dot_err_robust"], rel=0.3)

"""`sipva forecast`, against real fits of light curves that batman makes."""

import numpy as np
import pytest

import sipva
from forecast_planet import HOURS, PPM, fitted, light_curve, plan, run_forecast
from sipva.cli import main


@pytest.mark.parametrize(("period", "count", "fits"), [(9.03, 5, 4), (2.03, 100, 2)])
def test_fits_have_the_forecast_error_and_find_only_the_faster_drift(period, count, fits):
    promised, rng = run_forecast(period, *plan(0, count * period)), np.random.default_rng(1)
    assert promised["n_transits"] == count and promised["b2dot_err"] == promised["b2dot_err_robust"]
    slow, fast = (
        [fitted(period, count, f * promised["duration_rate_detectable"], rng) for _ in range(fits)]
        for f in (0.2, 2.2)
    )
    assert [sum(fit["verdict"] == "drift" for fit in each) for each in (slow, fast)] == [0, fits]
    errors = [fit["duration_rate_err"] for fit in slow]
    assert np.median(errors) == pytest.approx(promised["duration_rate_err"], rel=0.15)


def test_a_file_brings_its_correlated_noise_and_a_later_visit_helps(tmp_path):
    rng = np.random.default_rng(2)
    time, flux = light_curve(4.03, 15, 0.0, rng)
    flux += np.convolve(rng.normal(0, 1e-6 * PPM, len(time)), np.ones(4), "same")
    np.savetxt(path := tmp_path / "red.csv", np.c_[time, flux], delimiter=",", header="time,flux")
    white, red, longer = (
        run_forecast(4.03, *observations)["duration_rate_err"]
        for observations in (plan(0, time[-1]), [path], [path, *plan(700, 760, 2)])
    )
    fit = sipva.fit((time, flux), period=4.03, t0=2.015, duration=HOURS, robust_only=True)
    assert red == pytest.approx(fit.summary["duration_rate_err"], rel=0.2)
    assert red > 1.5 * white and longer < red / 5


def test_it_leads_with_the_duration_and_says_when_nothing_could_be_found(capsys):
    faint = "--period 9 --duration 3 --depth 50 --observe 0:45 --cadence 30 --noise 900"
    assert main(["forecast", *faint.split()]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert "min/yr" in lines[1] and lines[-1].startswith("No steady drift")
    assert main(["forecast", *faint.replace("0:45", "0:20").split()]) == 1
    assert "hold 2 usable transits" in capsys.readouterr().err
    assert main(["forecast", *faint.replace("900", "9e-4").split()]) == 1
    assert "in ppm" in capsys.readouterr().err

"""Simulated flux whose points are not independent, and variable stars whose points are."""

import numpy as np
import pandas as pd
import pytest
from scipy import interpolate, ndimage, signal

import sipva
from observing import PLANET, B, observe
from sipva.photometry.interpolated_flux import dependent_points
from sipva.records.light_curve import new_part
from sipva.synthetic.injection import batman_transit


def flagged(time, flux):
    labels = {"exposure": time[1] - time[0], "quarter": -1, "source": "", "flux_unit": "auto"}
    return dependent_points(new_part(time, flux, np.zeros(len(time)), **labels))


def observed(seconds, days=8):
    table = observe(np.random.default_rng(seconds), 1500, days, seconds)
    return table.time.to_numpy(), table.flux.to_numpy(copy=True)


def resampled(time, flux, seconds, kind):
    grid = np.arange(time[0] + 1e-4, time[-1], seconds / 86400)
    return grid, interpolate.interp1d(time, flux, kind)(grid)


@pytest.mark.parametrize("kind", ["linear", "cubic", "nearest"])
@pytest.mark.parametrize(("old", "new"), [(1800, 120), (600, 200), (200, 120)])
def test_interpolation_is_found_however_many_digits_are_kept(kind, old, new):
    time, flux = resampled(*observed(old), new, kind)
    assert all(flagged(time, flux.round(digits)).mean() > 0.9 for digits in (5, 6, 12))


@pytest.mark.parametrize("width", [5, 21])
@pytest.mark.parametrize(
    "smooth",
    [
        ndimage.uniform_filter1d,
        ndimage.median_filter,
        lambda flux, width: ndimage.gaussian_filter1d(flux, width / 3),
        lambda flux, width: signal.savgol_filter(flux, width, 2),
    ],
)
def test_smoothing_is_found(smooth, width):
    time, flux = observed(120)
    assert flagged(time, smooth(flux, width)).mean() > 0.9


def test_only_the_constants_and_lines_across_gaps_are_left_out():
    time, flux = observed(120)
    flux[1000:1300], flux[4000:4012] = 1.0, np.linspace(flux[4000], flux[4011], 12)
    found = set(np.flatnonzero(flagged(time, flux)))
    assert {*range(1000, 1300), *range(4000, 4012)} <= found
    assert found <= {*range(998, 1302), *range(3998, 4014)}


@pytest.mark.parametrize(("seconds", "days"), [(120, 8), (1800, 80)])
def test_variable_stars_and_few_digits_are_left_alone(seconds, days):
    (time, flux), rng = observed(seconds, days), np.random.default_rng(0)

    def modes(count, low, high):
        frequency, phase = rng.uniform(low, high, count), rng.uniform(0, 7, count)
        return 3e-3 * np.sin(2 * np.pi * frequency * time[:, None] + phase).sum(axis=1)

    granulation = np.cumsum(rng.normal(0, 5e-4, len(time)))
    stars = [
        modes(1, 7, 34),
        modes(3, 7, 34),
        modes(20, 7, 34),
        modes(20, 10, 14),
        modes(5, 1, 3),
        granulation,
    ]
    assert not any(flagged(time, flux + star).any() for star in stars)
    assert not any(flagged(time, flux.round(digits)).any() for digits in (3, 4))


@pytest.mark.parametrize("period", [0.6, 0.98, 1.25, 3.0])
def test_precise_transits_that_fill_much_of_the_data_are_left_alone(period):
    time = np.arange(0, 90, 1765.5 / 86400)
    offset = (time + period / 2) % period - period / 2
    shape = {"period": period, "a_over_r": 4 * period ** (2 / 3), "p": 0.1, "b": 0.3}
    flux = batman_transit(offset, **shape, u1=0.4, u2=0.2, exposure=time[1], samples=7)
    flux += np.random.default_rng(0).normal(0, 3e-5, len(time))
    for rows in (abs(offset) < 9, abs(offset) < 0.2):
        assert not flagged(time[rows], flux[rows]).any()


def test_interpolated_sectors_are_refused_alone_and_left_out_among_others():
    rng = np.random.default_rng(0)
    time, flux = resampled(*observed(1800, 12), 120, "linear")
    early = pd.DataFrame({"time": time, "flux": flux})
    with pytest.raises(sipva.InputError, match=r"not independent: from 1500\.00 to 1511\.9"):
        sipva.fit(early, **PLANET)
    late = [observe(rng, start, 12, 120) for start in (1900, 2300)]
    summary = sipva.fit({"TESS": [early, *late]}, **PLANET, robust_only=True).summary
    assert summary["verdict"] == "no drift"
    assert abs(summary["b0_robust"] - B) < 3 * summary["b0_err_robust"]
    assert any(f"{len(time)} points" in text and "not used" in text for text in summary["warnings"])

from dataclasses import replace

import numpy as np
import pytest

from builders import SHAPE, epoch_fit, joint_fit, priors, sampler, transits
from sipva.model.geometry import total_duration
from sipva.paper.epoch_fit import EpochSettings, fit_epochs
from sipva.paper.informed import fit_informed
from sipva.paper.noise import residual_scales, shrunk_scales
from sipva.paper.regression import epoch_trends, weighted_line
from sipva.records.paper_fit import Line
from sipva.records.priors import Prior
from sipva.sampling.intervals import Interval
from sipva.units import LONG_CADENCE


def epochs(segments, known=None, seed=1):
    settings = EpochSettings(clip_sigma=10, sampling=sampler("epochs"))
    return fit_epochs("x", segments, known or priors(), settings, seed=seed)


def test_epoch_errors_are_calibrated_and_the_noise_is_found():
    truth = transits(60, noise=3e-4)
    rows = epochs([replace(s, centre=s.centre + 0.03) for s in truth], priors(known_noise=None))
    hours = 24 * total_duration(SHAPE["period"], SHAPE["a_over_r"], SHAPE["p"], 0.5)
    timing = [(r.mid_time - s.centre) / r.mid_time_err for r, s in zip(rows, truth, strict=True)]
    duration = [(r.t14_hours - hours) / r.t14_hours_err for r in rows]
    assert 0.7 < np.sqrt(np.mean(np.square(timing))) < 1.3
    assert 0.6 < np.sqrt(np.mean(np.square(duration))) < 1.3
    assert np.median([r.noise for r in rows]) == pytest.approx(3e-4, rel=0.05)
    assert all(r.converged and min(r.ess_b, r.ess_t14) >= 400 for r in rows)


def test_an_epochs_numbers_depend_on_the_seed_and_not_on_its_neighbours():
    segments = transits(3)
    assert epochs(segments)[2] == epochs(segments[2:])[0]
    assert epochs(segments)[2].b != epochs(segments, seed=2)[2].b


def test_a_wild_point_is_clipped_and_the_transit_refitted():
    segments = transits(8, exposure=LONG_CADENCE, points=17, noise=1e-4)
    segments[0].flux[8] += 5e-3
    rows = epochs(segments, priors(known_noise=None))
    assert [row.clipped_points for row in rows] == ["8"] + [""] * 7
    assert rows[0].noise < 2e-4


@pytest.mark.parametrize(("seed", "bdot"), [(1, -0.03), (2, 0.0), (3, 0.02)])
def test_joint_fit_recovers_the_injected_drift(seed, bdot):
    fit = joint_fit(transits(30, b0=0.6, bdot=bdot, seed=seed), priors())
    assert fit.converged
    assert fit.ess_bdot >= 1000
    for name, truth in (("b0", 0.6), ("bdot", bdot), ("b2dot", 2 * bdot * (0.6 + 2 * bdot))):
        found = Interval.of(fit.samples[name])
        assert abs(found.median - truth) < 3 * found.error
    assert Interval.of(fit.samples["bdot"]).error < 0.005
    assert fit.residual_scales.mean() == pytest.approx(2e-4, rel=0.05)


def test_residual_scales_follow_the_papers_formula():
    residuals = [np.full(10, 1.0), np.full(30, 3.0)]
    # Pooled variance (10 + 270) / 40 = 7; then (70 + 10) / 20 and (70 + 270) / 40.
    assert shrunk_scales(residuals, 10, [0, 0]) ** 2 == pytest.approx([4.0, 8.5])
    assert shrunk_scales(residuals, 10, [0, 1]) == pytest.approx([1.0, 3.0])


def test_pooling_across_cadences_is_reported_and_can_be_turned_off():
    segments = transits(1, exposure=LONG_CADENCE, points=15) + transits(1, points=400)
    residuals = [np.full(15, 1e-4), np.full(400, 6e-4)]
    scales, notes = residual_scales(segments, residuals, 10, "all")
    assert scales[0] > 3e-4
    assert "joint.pool" in notes[0]
    scales, notes = residual_scales(segments, residuals, 10, "cadence")
    assert (scales[0], notes) == (pytest.approx(1e-4), [])


def test_weighted_line_matches_polyfit_with_absolute_errors():
    time, value, error = np.random.default_rng(0).uniform(1, 2, (3, 20))
    line = weighted_line(time, value, error)
    (slope, intercept), covariance = np.polyfit(time, value, 1, w=1 / error, cov="unscaled")
    assert (line.slope, line.slope_err**2) == pytest.approx((slope, covariance[0, 0]))
    level, band = line.at(np.zeros(1))
    assert (level[0], band[0] ** 2) == pytest.approx((intercept, covariance[1, 1]))


def test_trends_have_the_papers_units_and_need_five_durations():
    rows = [
        epoch_fit(n, mid_time=365.0 * n, b=0.1 * n, b_err=0.1, t14_hours=5 - n) for n in range(5)
    ]
    lines, notes = epoch_trends(rows, 365)
    assert (lines.b.slope, lines.t14.slope, notes) == (
        pytest.approx(0.1),
        pytest.approx(-60 / 365),
        [],
    )
    lines, notes = epoch_trends(rows[:4], 365)
    assert lines.t14 is None
    assert "fewer than 5" in notes[0]


def test_an_interval_quotes_its_larger_half_width():
    assert Interval(1.0, 2.0, 5.0).error == Interval(-1.0, 2.0, 3.0).error == 3.0


@pytest.mark.parametrize(("centre", "method"), [(0.3, "reweighted"), (0.62, "resampled")])
def test_the_authors_prior_gives_the_posterior_of_a_fit_made_under_it(centre, method):
    segments, known = (
        transits(20, b0=0.3, bdot=0.02, noise=4e-4),
        priors(joint_b0=Prior(0.3, 0.2, 0, 1)),
    )
    line = Line(pivot=2.0, level=centre + 0.04, level_err=0.018, slope=0.02, slope_err=0.012)
    quick, rng = sampler("joint", sampler="compiled"), np.random.default_rng(0)
    ours = fit_informed(
        segments, known, line, joint_fit(segments, known, quick), quick, year=365, rng=rng
    )
    direct = joint_fit(segments, priors(joint_b0=Prior(centre, 0.03, 0, 1)), quick)
    assert (ours.method, ours.converged) == (method, True)
    for found, expected in ((ours.b0, direct.interval("b0")), (ours.bdot, direct.interval("bdot"))):
        assert found.median == pytest.approx(expected.median, abs=0.3 * expected.error)
        assert found.error == pytest.approx(expected.error, rel=0.25)


def test_each_of_three_passbands_gets_its_own_depth():
    factors = (1.0, 0.85, 1.1)
    segments = [
        replace(s, band=s.epoch % 3, flux=1 + (s.flux - 1) * factors[s.epoch % 3])
        for s in transits(18, noise=1e-4)
    ]
    samples = joint_fit(segments, priors(), sampler("joint", sampler="compiled")).samples
    found = np.median(samples["depth_second"]), np.median(samples["depth_3"])
    assert found == pytest.approx(factors[1:], abs=0.03)

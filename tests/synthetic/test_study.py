from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import mannwhitneyu

import stars
from builders import light_curve, planet
from sipva.errors import InputError
from sipva.model.transit import transit_flux
from sipva.records.study import StudiedSystem
from sipva.records.system import System
from sipva.records.transit import Transit
from sipva.synthetic import population
from sipva.synthetic.batches import batch_members, plan_batches
from sipva.synthetic.observation import (
    Observed,
    OffsetPriorSettings,
    as_cut_outs,
    observe_system,
    offset_priors,
)
from sipva.synthetic.population import PopulationSettings, draw_system, noiseless_flux, truth_of
from sipva.synthetic.real_noise import inject_into_star
from sipva.synthetic.recovery import area_under_roc, recovery_statistics, roc_curve, share


@pytest.fixture
def settings(config):
    return PopulationSettings(**config["synthetic"]["population"], year=365)


@pytest.mark.parametrize("level", [5, 20, 50])
def test_a_system_has_its_level_by_an_independent_model(settings, level):
    system = draw_system(level, 0, settings, seed=1)
    shape = {
        "period": system.period,
        "a_over_r": system.a_over_r,
        "p": system.p,
        "u1": 0.43,
        "u2": 0.38,
    }
    time = (np.arange(300) - 149.5) / 1440
    b = system.b0 + system.bdot * system.period * np.arange(system.n_transits) / 365
    change = [
        transit_flux(time, b=each, **shape) - transit_flux(time, b=system.b0, **shape) for each in b
    ]
    assert np.linalg.norm(change) / 2e-4 == pytest.approx(level, rel=2e-3)
    assert 0.01 <= system.bdot <= 0.03
    assert system.n_transits == int(1460 * 0.92 / system.period)
    hours = 24 * system.period / np.pi * np.arcsin((1 + system.p) / system.a_over_r)
    assert truth_of(system, settings).snr == pytest.approx(system.p**2 / 2e-4 * np.sqrt(60 * hours))


def test_a_null_is_its_twin_without_the_drift_and_with_other_noise(settings):
    null, twin = (draw_system(level, 3, settings, seed=1) for level in (0, 10))
    assert null == replace(twin, name="L0_003", level=0, bdot=0)
    first, second = (
        np.array([s.flux for s in observe_system(x, settings, 1)[0]]) - noiseless_flux(x, settings)
        for x in (null, twin)
    )
    assert first.std() == pytest.approx(2e-4, rel=0.03)
    assert abs(np.corrcoef(first.ravel(), second.ravel())[0, 1]) < 0.05


def test_neither_segments_nor_priors_hold_the_truth(settings, config):
    system, offsets = (
        draw_system(30, 0, settings, 1),
        OffsetPriorSettings(**config["synthetic"]["priors"]),
    )
    centres = [s.centre - s.epoch * system.period for s in observe_system(system, settings, 1)[0]]
    assert np.std(centres) > 2 / 1440
    drawn = [offset_priors(system, offsets, 2e-4, seed) for seed in range(300)]
    assert np.std([p.size.mean / system.p for p in drawn]) == pytest.approx(0.03, rel=0.15)
    assert np.std([p.joint_b0.mean - system.b0 for p in drawn]) == pytest.approx(0.05, rel=0.15)
    assert drawn[0].size.sigma == pytest.approx(drawn[0].size.mean / 50)
    assert drawn[0].joint_b0.mean == drawn[0].epoch_b.mean


def test_red_noise_has_its_size_and_decay_time(settings):
    red = replace(settings, noise=1e-9, red_noise=1e-4, red_noise_hours=0.25)
    system = draw_system(0, 0, settings, 1)
    noise = np.array([s.flux for s in observe_system(system, red, 1)[0]]) - noiseless_flux(
        system, red
    )
    assert noise.std() == pytest.approx(1e-4, rel=0.1)
    assert np.mean(noise[:, 15:] * noise[:, :-15]) / noise.var() == pytest.approx(
        np.exp(-1), abs=0.08
    )


@pytest.mark.parametrize("study", ["negative", "through_centre"])
def test_falling_chords_reach_the_centre_only_when_asked(config, study):
    settings = PopulationSettings(**config["extended"][study]["population"], year=365)
    ends = [draw_system(10, index, settings, 1).impact_parameters(365)[-1] for index in range(3)]
    assert [end <= 0 for end in ends] == [study == "through_centre"] * 3


def test_an_unreachable_level_is_an_error(settings, monkeypatch):
    monkeypatch.setattr(population, "_MOST_DRAWS", 10)
    with pytest.raises(InputError, match="reaches L = 5000"):
        draw_system(5000, 0, settings, 1)


def test_injection_into_a_star_adds_the_transits_and_makes_its_planets_siblings(settings, config):
    real, times = planet(period=7.0, p=0.1), np.arange(5, 300, 7.0)
    rows = [Transit(real.name, 0, time, "linear") for time in times]
    system = replace(draw_system(30, 0, settings, 1), p=0.06, n_transits=6)
    priors = offset_priors(system, OffsetPriorSettings(**config["synthetic"]["priors"]), None, 1)
    host = Observed([light_curve([(real, times)], days=300)], System(real, [], {"KIC": 1}), rows)
    (part,), star, transits = inject_into_star(system, priors, host, settings, 1)
    listed = [transit.time for transit in transits if transit.planet == system.name]
    depths = np.interp(listed, part.time, 1 - part.flux / host.parts[0].flux)
    assert depths == pytest.approx([0.0044] * 6, abs=4e-4)
    assert part.simulated
    assert star.siblings == [real]


def test_disturbances_change_the_depth_as_asked_and_nothing_outside_the_transit(settings):
    system = replace(draw_system(0, 0, settings, 1), n_transits=60, period=24.0)
    quiet = replace(settings, noise=0.0)

    def dips(**changes):
        return 1 - np.array(
            [s.flux for s in observe_system(system, replace(quiet, **changes), 1)[0]]
        )

    plain = dips()
    trend = dips(depth_trend_range=[0.01, 0.01]).sum(axis=1) / plain.sum(axis=1)
    assert abs(np.diff(trend)) == pytest.approx(0.01 * 24 / 365)
    seasonal = dips(seasonal_crowding=0.02).sum(axis=1) / plain.sum(axis=1)
    assert len(np.unique(seasonal.round(9))) == 4
    spotted = dips(spot_crossings=1)
    assert np.all((spotted <= plain) & (spotted >= 0))
    assert np.mean(np.any(spotted < plain, axis=1)) == pytest.approx(1 - (5 / 6) ** 6, abs=0.2)


def test_the_robust_fit_finds_the_paper_s_systems_whose_transits_outlast_their_windows(config):
    settings = PopulationSettings(**config["synthetic"]["population"], year=365)
    shape = {"period": 35.0, "p": 0.05, "a_over_r": 40.0, "n_transits": 38, "b0": 0.3}
    system = population.SyntheticSystem(name="long", level=0, bdot=0.02, **shape)
    priors = offset_priors(system, OffsetPriorSettings(**config["synthetic"]["priors"]), None, 1)
    found = stars.fit(*as_cut_outs("long", observe_system(system, settings, 1)[0], priors))
    assert truth_of(system, settings).t14_hours > 6
    assert found.z_robust > 5
    assert "outlast their data" in found.warnings[0]


@pytest.mark.parametrize(("count", "size"), [(50, 25), (7, 3), (3, 1), (2, 9)])
def test_batches_cover_every_system_once(count, size):
    members = [batch_members(batch)[1] for batch in plan_batches(7.5, count, size)]
    assert [index for indices in members for index in indices] == list(range(count))
    assert max(map(len, members)) <= size


def test_finished_batches_are_kept_when_the_study_grows_or_the_batch_size_changes():
    finished = [*plan_batches(10, 7, 5), "L20_007-008"]
    assert plan_batches(10, 12, 4, finished) == [
        "L10_000-004",
        "L10_005-006",
        "L10_007-010",
        "L10_011-011",
    ]


def test_auc_is_mann_whitneys_and_the_area_under_the_curve():
    signal, null = np.random.default_rng(0).normal([[1], [0]], 1, (2, 60)).round(1)
    expected = mannwhitneyu(signal, null).statistic / 3600
    false, true = roc_curve(signal, null)
    assert (area_under_roc(signal, null), np.trapezoid(true, false)) == pytest.approx(
        (expected, expected)
    )


def test_a_share_has_wilsons_interval():
    found = share(np.zeros(50, dtype=bool))
    assert (found.low, found.high) == pytest.approx((0, 1 / 51), abs=1e-4)


def test_statistics_count_each_channel_in_its_own_direction_and_a_failed_fit_as_a_miss():
    def row(level, z, **more):
        drift = 0.02 * bool(level)
        truth = {"L": level, "bdot_true": drift, "b2dot_true": drift, "b0_true": 0.3, "snr": 9}
        shape = {"period": 9, "p": 0.1, "a_over_r": 9, "n_transits": 30, "t14_hours": 6}
        fit = {"converged": z is not None, "z_sipva": z, "z_tdv": z}
        return StudiedSystem(system="", target="", simulated=True, **truth, **shape, **fit, **more)

    systems = [
        row(0, 0.1),
        row(0, 3.5),
        row(10, 5, bdot_low=0.01, bdot_high=0.03),
        row(10, -4),
        row(10, None),
    ]
    found = recovery_statistics(systems, seed=1)
    for channel in ("sipva", "tdv"):
        assert found.channels[channel].completeness["10"].count == 1
    assert [found.channels[c].false_positives.count for c in ("sipva", "tdv")] == [1, 0]
    assert found.convergence.systems_converged == 4
    assert found.levels["10"].coverage["bdot"].count == 1

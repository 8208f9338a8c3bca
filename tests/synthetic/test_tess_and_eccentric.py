from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

from sipva.configuration import resolve
from sipva.errors import InputError
from sipva.records.light_curve import new_part
from sipva.records.study import StudiedSystem
from sipva.records.transit import Transit
from sipva.synthetic.injection import batman_transit
from sipva.synthetic.observation import Observed, OffsetPriorSettings, offset_priors
from sipva.synthetic.population import PopulationSettings, draw_system, truth_between
from sipva.synthetic.real_noise import inject_into_star
from sipva.synthetic.recovery import stated_completeness
from sipva.synthetic.tess_hosts import as_sectors, binned, host_system, joined
from sipva.units import LONG_CADENCE

TWO_MINUTES = 120 / 86400


def population(config, study, **changes):
    return PopulationSettings(**config["extended"][study]["population"] | changes, year=365)


def flat(start, days, exposure=TWO_MINUTES, passband="TESS", zero=2457000.0):
    time = np.arange(start, start + days, exposure)
    labels = {"passband": passband, "quarter": -1, "source": "", "zero": zero}
    return new_part(time, np.ones(len(time)), np.full(len(time), 1e-3), exposure=exposure, **labels)


def host(parts, name="TIC1"):
    transit = Transit(f"{name}.01", 0, parts[0].time[0] + 1, "linear")
    return Observed(parts, host_system(name, [[3.0, 2458000.0, 2.0]]), [transit])


@pytest.mark.parametrize("index", range(3))
def test_the_true_duration_rate_of_an_eccentric_orbit_is_that_of_batmans_contacts(config, index):
    settings = population(config, "eccentric_diluted", match_level=False)
    system = draw_system(1, index, settings, seed=1)

    def minutes(epoch):
        shape = {"b": system.impact_parameters(365)[epoch], "u1": 0, "u2": 0, **system.orbit}

        def outside(time):
            return (batman_transit(np.array([time]), **shape)[0] == 1) - 0.5

        return 1440 * (brentq(outside, 0, 1, xtol=1e-9) - brentq(outside, -1, 0, xtol=1e-9))

    rate = (minutes(20) - minutes(3)) / (17 * system.period / 365)
    assert 0 < np.hypot(system.e_cos, system.e_sin) < 0.45
    found = truth_between(system, [3, 4, 20], 365)["duration_rate_true"]
    assert found == pytest.approx(rate, rel=3e-3)


def test_a_bin_is_the_mean_of_consecutive_exposures_and_none_spans_a_gap():
    part = flat(0, 1)
    part = replace(part, flux=1 + part.time**2).select(np.arange(720) != 7)
    found = binned(part, 5)
    assert found.time == pytest.approx(np.delete(5 * np.arange(144) + 2, 1) * TWO_MINUTES)
    assert found.flux - 1 == pytest.approx(found.time**2 + 2 * TWO_MINUTES**2)
    assert (found.error[0], found.exposure * 86400) == pytest.approx((1e-3 / np.sqrt(5), 600))


def test_sectors_are_spread_from_first_to_last_with_the_exposures_in_order():
    def chosen(starts, exposures):
        parts = as_sectors(host([flat(start, 1) for start in starts]), exposures).parts
        return [(round(part.time[0]), round(part.exposure * 86400)) for part in parts]

    assert chosen(range(0, 500, 100), [1800, 600, 120]) == [(0, 1800), (200, 600), (400, 120)]
    assert chosen([0, 700], [1800, 600, 120]) == [(0, 1800), (700, 120)]
    with pytest.raises(InputError, match="120 s data, in a file for each sector"):
        as_sectors(host([flat(0, 60)]), [120])


def test_each_mission_has_its_own_limb_darkening_and_each_sector_its_own_depth(config):
    settings = population(config, "kepler_and_tess", tess_crowding=0.03, tess_max_dilution=0)
    kepler = host([flat(130, 30, LONG_CADENCE, "Kepler", 2454833.0)], "TIC2")
    both = joined(kepler, host([flat(start, 20) for start in range(1400, 3800, 100)]))
    assert both.parts[1].time[0] == both.transits[1].time - 1 == 1400 + 2167
    system = replace(draw_system(0, 0, settings, 1), b0=0.0)
    priors = offset_priors(system, OffsetPriorSettings(**config["synthetic"]["priors"]), None, 1)
    star = inject_into_star(system, priors, both, settings, 1)
    first, *sectors = ((1 - part.flux.min()) / system.p**2 for part in star.parts)
    # The centre of a star is brighter than its mean by 1 / (1 - u1 / 3 - u2 / 6).
    assert first == pytest.approx(1 / (1 - 0.43 / 3 - 0.38 / 6), rel=0.01)
    assert np.mean(sectors) == pytest.approx(1 / (1 - 0.32 / 3 - 0.24 / 6), rel=0.025)
    assert np.std(sectors) / np.mean(sectors) == pytest.approx(0.03, rel=0.45)
    assert len(star.system.siblings) == 2


@pytest.mark.parametrize("needed", [1.0, 1.5])
def test_an_overstated_completeness_is_measured(needed):
    rng = np.random.default_rng(0)
    shape = {"period": 9, "p": 0.1, "a_over_r": 9, "n_transits": 30, "t14_hours": 6, "snr": 9}
    truth = {"system": "", "L": 1, "b0_true": 0, "bdot_true": 0, "b2dot_true": 0, **shape}
    fit = {"converged": True, "duration_rate_detectable": 6.0, "duration_rate_err": 2.0}
    systems = []
    for rate in rng.uniform(-16, 16, 2000):
        verdict = "drift" if abs(rate) / needed + 2 * rng.normal() > 6 else "no drift"
        systems.append(StudiedSystem(**truth, **fit, duration_rate_true=rate, verdict=verdict))
    found = stated_completeness(systems)
    assert found.needed_over_stated_err < 0.04
    assert found.needed_over_stated == pytest.approx(needed, abs=3 * found.needed_over_stated_err)
    assert found.predicted == pytest.approx(10 / 16, abs=0.03)


@pytest.mark.parametrize("changes", [{"paper_chain": True}, {"real_noise": ["10.01"]}])
def test_tess_stars_are_refused_with_the_papers_chain_or_without_a_koi_each(changes):
    with pytest.raises(InputError, match="A study with tess_noise needs"):
        resolve({"extended": {"tess_cadences": changes}})

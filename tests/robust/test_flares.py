"""Flares neither hide nor bend a transit. The stars are simulated, but for the last two."""

import numpy as np
import pytest

import sipva
from flaring import random_flares, with_flares
from sipva.cli import main
from sipva.transits.fates import GLITCH
from stars import TIMES, YEARS, catalog, changed, fit, observe, orbit

RUNS = [(3000.0 + 365 * year, 24.0) for year in range(3)]


def flare_notes(warnings):
    return [warning for warning in warnings if "flare" in warning]


@pytest.mark.parametrize(("minutes", "bdot"), [(5, 0.0), (5, 0.05), (30, 0.0)])
def test_flares_in_transit_and_on_ingress_leave_b_and_its_drift(minutes, bdot):
    planet = orbit(b=0.5 + bdot * YEARS, p=0.06)
    system, transits = catalog(planet)
    calm = observe(planet, RUNS, minutes=minutes, noise=7e-4 / minutes**0.5)
    aimed = [(TIMES[100] - 0.055, 0.01, 0.01), (TIMES[101], 0.01, 0.01), (TIMES[1], 0.003, 0.01)]
    flares = [*random_flares(np.random.default_rng(0), calm, 1, 1e-3), *aimed]
    quiet, active = (fit(with_flares(calm, f, 0.01), system, transits) for f in ([], flares))
    assert not flare_notes(quiet.warnings)
    assert flare_notes(active.warnings)
    assert not any(fate.reason for fate in active.fates)
    assert abs(active.b2dot_robust - 2 * bdot * (0.5 + bdot)) < 3 * active.b2dot_err_robust
    assert active.b2dot_err_robust < 4 * quiet.b2dot_err_robust
    assert abs(active.b0_robust - 0.5) < 3 * active.b0_err_robust
    assert (abs(active.z_robust) > 3) == bool(bdot)


def test_one_great_flare_in_a_quiet_star_s_transit_is_counted():
    planet = orbit()
    parts = with_flares(observe(planet, RUNS, minutes=5), [(TIMES[51], 0.05, 0.007)])
    result = fit(parts, *catalog(planet))
    assert "1 flare was removed from the robust fit's data, touching 1 of" in result.warnings[0]
    assert np.median(result.samples.p) == pytest.approx(0.08, rel=0.02)


def test_a_much_shorter_transit_is_not_taken_for_flares():
    b = np.where(np.arange(len(TIMES)) == 51, 0.7, 0.5)
    planet = orbit(b=b)
    result = fit(observe(planet, RUNS, minutes=5), *catalog(planet))
    assert not flare_notes(result.warnings)
    assert result.transits.epoch[np.argmax(result.transits.b2)] == 51


def test_a_glitch_far_deeper_than_a_weak_planet_costs_one_transit():
    planet = orbit(p=0.02)
    parts = changed(observe(planet), lambda t, f: f - 0.01 * (abs(t - TIMES[52]) < 0.08))
    result = fit(parts, *catalog(planet))
    assert [(fate.epoch, fate.reason) for fate in result.fates if fate.reason] == [(52, GLITCH)]
    assert np.median(result.samples.p) == pytest.approx(0.02, rel=0.15)


def real_fit(files, out, period, t0, hours, *more):
    planet = f"--period={period}", f"--t0={t0}", f"--duration={hours}"
    assert main(["fit", *map(str, files), *planet, *more, "--robust-only", f"--out={out}"]) == 0
    return sipva.load(out).summary


def test_au_mic_b_shows_its_four_transits_among_the_flares(real_mirror, tmp_path):
    files = sorted(real_mirror.glob("lightcurves/TIC441420236/tess2*"))
    summary = real_fit(files, tmp_path / "out", 8.4629991, 2458330.39, 3.5)
    assert (summary["n_used_robust"], summary["verdict"]) == (4, "no drift")
    assert flare_notes(summary["warnings"])
    assert summary["b0_robust"] < 0.6


def test_toi_4495_01_keeps_its_transits_from_its_shallower_sibling(real_mirror, tmp_path):
    files, sibling = [real_mirror / "lightcurves/TIC120826158"], "2.5693728,2459770.010155,2.47"
    summary = real_fit(
        files, tmp_path / "out", 5.1830043, 2459765.914829, 2.78, "--sibling", sibling
    )
    assert summary["n_used_robust"] >= 24
    assert summary["verdict"] == "no drift"

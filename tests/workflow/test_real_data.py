"""Real Kepler and TESS data. The bounds are loose checks against published values."""

import numpy as np
import pytest

from running import Project
from sipva.arrays import distance_to_nearest
from sipva.cli import main
from sipva.prepare.times import TimesSettings, transit_times
from sipva.records.system import System
from sipva.store.formats import read_json, read_record, read_rows
from sipva.store.light_curves import read_light_curve
from sipva.tables.measured_times import read_holczer, read_times_file

pytestmark = pytest.mark.xdist_group("other runs")


@pytest.fixture(scope="module")
def project(tmp_path_factory, real_mirror):
    project = Project(tmp_path_factory.mktemp("real"), mirror=str(real_mirror), offline=True)
    others = (f"results/koi/{koi}/vetting.json" for koi in ("10.01", "12.01", "13.01", "952.01"))
    project.run("kepler", "results/koi/148.02/joint.json", *others)
    return project


def test_the_sample_lists_what_the_mirror_lacks_as_not_run(project):
    rows = read_rows(project.folder / "results/kepler/table1.csv")
    assert len(rows) == 16
    assert [row["target"] for row in rows if row["status"] != "not run"] == [
        "137.02",
        "377.01",
        "377.02",
        "806.01",
    ]
    assert all(row["converged"] for row in rows if row["status"] == "fitted")


def test_kepler_9c_drifts_as_published(project):
    summary = project.summary("377.02")
    assert summary["bdot"] == pytest.approx(0.0101, abs=0.0025)
    assert summary["b0"] == pytest.approx(0.702, abs=0.04)
    assert summary["z_sipva"] > 5
    assert (summary["verdict"], summary["simulated"]) == ("drift", False)


def test_kepler_18d_drifts_as_published_on_mixed_cadences(project):
    summary = project.summary("137.02")
    assert 0 < summary["n_short_cadence"] < summary["n_used"]
    assert summary["b2dot"] == pytest.approx(-0.017, abs=0.005)


def test_kepler_30d_is_fitted_although_its_errors_are_in_another_unit(project):
    summary = project.summary("806.01")
    assert any("point-to-point scatter" in warning for warning in summary["warnings"])
    assert summary["b0"] == pytest.approx(0.398, abs=2 * summary["b0_err"])


def robust_fit(project, koi):
    return read_json(project.folder / f"results/koi/{koi}/vetting.json")["targets"][koi]


def test_kepler_48c_shows_no_drift_by_the_papers_method(project):
    fit = read_json(project.folder / "results/koi/148.02/joint.json")["targets"]["148.02"]
    low, median, high = fit["percentiles"]["bdot"].values()
    assert abs(median) < 3 * max(high - median, median - low)


def test_known_drifts_are_found_and_no_others(project):
    verdicts = {"377.02": "drift", "137.02": "drift", "13.01": "drift"}
    verdicts |= dict.fromkeys(("10.01", "12.01", "952.01"), "no drift")
    assert {koi: robust_fit(project, koi)["verdict"] for koi in verdicts} == verdicts
    assert -0.008 < robust_fit(project, "13.01")["b2dot_robust"] < -0.002


def test_kepler_9b_gets_its_b_from_the_stars_own_density(project):
    summary = project.summary("377.01")
    assert summary["b0_robust"] == pytest.approx(0.585, abs=2 * summary["b0_err_robust"])
    assert "berger" in summary["density_source"]


@pytest.mark.parametrize("koi", ["12.01", "952.01"])
def test_neither_a_fast_rotator_nor_weak_transits_cost_many_of_them(project, koi):
    fit = robust_fit(project, koi)
    lost = [fate for fate in fit["fates"] if fate["reason"] and "sibling" not in fate["reason"]]
    assert fit["converged"]
    assert len(lost) < 0.06 * len(fit["fates"])


def test_kepler_9_is_found_without_its_times_files(project, real_mirror):
    folder = project.folder / "results/koi/377.02"
    planets, parts = (
        read_record(folder / "system.json", System).planets,
        read_light_curve(folder / "light_curve.npz"),
    )
    rows, _ = transit_times(planets, parts, {}, TimesSettings(search=True, min_snr=5))
    for koi in ("377.01", "377.02"):
        published = np.array(read_times_file(real_mirror / f"times/{koi}.txt", koi).times)
        found = np.array([r.time for r in rows if r.planet == koi and r.source == "fitted"])
        assert np.mean(distance_to_nearest(published, found) < 5 / 1440) >= 0.9


def test_holczers_table_is_read_on_its_own_ephemeris(real_mirror):
    table = read_holczer(real_mirror / "catalogs/holczer2016_table3_koi142.01.tsv")["142.01"]
    assert (len(table.times), len(table.flagged)) == (119, 2)
    assert table.times[1] == pytest.approx(133.009, abs=0.01)  # the archive's epoch


def test_sipva_fit_on_kepler_9_agrees_with_the_workflow(project, real_mirror, tmp_path):
    sibling = f"19.2708,182.5436,4.128,{real_mirror}/times/377.01.txt"
    ephemeris = "--period", "38.9079", "--t0", "175.4258", "--duration", "4.527"
    files = f"{real_mirror}/lightcurves/003323887", "--times", f"{real_mirror}/times/377.02.txt"
    assert main(["fit", *files, *ephemeris, "--sibling", sibling, "--out", str(tmp_path)]) == 0
    theirs = project.summary("377.02")
    assert read_json(tmp_path / "summary.json")["b2dot"] == pytest.approx(
        theirs["b2dot"], abs=theirs["b2dot_err"]
    )

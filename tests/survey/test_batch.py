import shutil
from dataclasses import replace

import numpy as np
import pytest

from downloading import client_for
from sipva.archives.mast import fetch_light_curves
from sipva.archives.mirror import Mirror
from sipva.archives.survey_downloads import fetch_batch, survey_client
from sipva.cli import main
from sipva.store.formats import read_json
from sipva.store.robust_files import read_transit_tables
from sipva.store.survey_results import read_drift
from sipva.survey.fitting import load_survey_kernels, with_fit
from sipva.synthetic.demo_star import KIC

ONE = {"kois": "9901.02"}


@pytest.fixture(autouse=True, scope="module")
def _loaded_once():
    """Each child then inherits them."""
    load_survey_kernels()


def test_a_planet_gets_the_answer_of_sipva_fit_and_a_damaged_star_fails_alone(survey, tmp_path):
    survey.add_row("K00001.01", kepid=1)
    (survey.mirror / "lightcurves/000000001").mkdir()
    (survey.mirror / "lightcurves/000000001/cut.fits").write_text("SIMPLE  =")
    survey.plan()
    entries = survey.fit()
    assert entries["1.01"].status == "failed"
    assert "cut.fits is damaged" in entries["1.01"].reason
    assert not survey.try_again

    alone = ["fit", "--koi", "9901.01", "--mirror", str(survey.mirror), "--offline"]
    main([*alone, "--robust-only", "--set", "segments.cadence=long", "--out", str(tmp_path / "a")])
    summary, entry = read_json(tmp_path / "a/summary.json"), entries["9901.01"]
    assert (entry.verdict, entries["9901.02"].verdict) == (summary["verdict"], "no drift")
    for key in ("z_robust", "b2dot_robust", "b2dot_limit", "n_used_robust", "b2dot_detectable"):
        assert getattr(entry, key) == pytest.approx(summary[key], rel=1e-6)

    table = read_transit_tables(tmp_path / "planets/9901.02/transits.csv")["9901.02"]
    assert len(table.time) == entries["9901.02"].n_used_robust
    assert np.isfinite([table.b2_err, table.time_err, table.speed_sensitivity]).all()
    stuck = with_fit(survey.stars[1].targets[0].entry, replace(
        read_drift(tmp_path / "planets", "9901.01"), converged=False
    ))  # fmt: skip
    assert (stuck.status, stuck.b2dot_limit) == ("not converged", None)


def test_only_what_is_new_or_changed_is_fitted(survey):
    survey.plan(select=ONE)
    survey.fit()
    first = survey.written()
    survey.plan()
    survey.fit(discard=True)
    second = survey.written()
    assert first.items() < second.items()

    files = Mirror(survey.mirror).light_curve_files(KIC)
    assert len(files) == 5, "A mirror's files are never discarded."
    files[0].unlink()
    survey.plan(select=ONE)
    survey.fit()
    assert {koi for koi, made in survey.written().items() if made != second[koi]} == {"9901.02"}
    assert survey.progress.is_fitted(survey.stars[0])
    assert not replace(survey.progress, method="another").is_fitted(survey.stars[0])
    with open(survey.mirror / "times/9901.02.txt", "a") as times:
        times.write("# edited\n")
    assert not survey.progress.is_fitted(survey.stars[0])


def test_a_star_over_its_time_limit_is_tried_again_only_under_another(survey):
    survey.plan(limits={"seconds": 1e-6})
    assert {entry.reason[:14] for entry in survey.fit().values()} == {"It took over 1"}
    assert survey.progress.is_fitted(survey.stars[0])
    survey.plan()
    assert not survey.progress.is_fitted(survey.stars[0])


@pytest.fixture
def online(survey, archives):
    shutil.rmtree(survey.mirror / "lightcurves")
    survey.settings["offline"] = False
    survey.downloads |= archives.settings
    survey.plan(select=ONE)

    def fetch():
        progress = survey.progress
        client = survey_client(survey.config)
        return fetch_batch(client, progress.files, survey.stars, progress.is_fitted)

    return fetch


def test_long_cadence_is_fetched_once_and_never_taken_for_the_whole_star(survey, online, archives):
    online()
    assert (archives.count("_lc_Q"), archives.count("lc.fits|_sc_Q")) == (1, 0)
    assert Mirror(survey.folder / "downloads").light_curve_files(KIC) == []
    archives.fail("invoke|columnsconfig", 404, times=9)
    client = client_for(survey.config, survey.folder / "downloads", archives.settings)
    whole = fetch_light_curves(client, 9901, KIC, [])
    assert (len(whole), archives.count("_lc_Q"), archives.count("lc.fits")) == (5, 1, 1)

    # In turn the survey uses that download, and does not discard it.
    shutil.rmtree(survey.folder / "downloads/survey")
    assert survey.fit(discard=True, delivery=online())["9901.02"].status == "fitted"
    assert archives.count("_lc_Q|llc.fits") == 1
    assert all(path.exists() for path in whole)


def test_a_discarded_star_is_fetched_again_only_for_a_new_fit(survey, online, archives):
    entries = survey.fit(discard=True, delivery=online())
    assert list(survey.folder.glob("downloads/**/*.fits")) == []
    assert survey.fit(delivery=online()) == entries
    assert archives.count("_lc_Q|llc.fits") == 1
    survey.plan()
    assert [entry.status for entry in survey.fit().values()] == ["fitted", "not run"]
    online()
    assert archives.count("_lc_Q|llc.fits") == 2


def test_without_published_times_a_star_is_fitted_and_asked_for_again(survey, online, archives):
    archives.fail("asu-tsv", 503)
    entry = survey.fit(discard=True, delivery=online())["9901.02"]
    assert (entry.status, survey.try_again) == ("fitted", True)
    assert "no published times" in entry.warnings
    assert "no published times" not in survey.fit(delivery=online())["9901.02"].warnings
    assert (survey.try_again, archives.count("_lc_Q|llc.fits")) == (False, 1)

"""What commit 2f9de74 stored, for simulated data, opens whole. make_format_1.py wrote it."""

import numpy as np
import pytest

import sipva
from common.gathering import write_page
from released_files import assert_holds, content, unpack
from running import Project
from sipva.provenance import checksums
from sipva.records.study import Statistics, StudiedSystem
from sipva.store.formats import read_record, read_records, read_rows
from sipva.store.result_folder import read_analysis, write_analysis

FOLDERS = ["results/koi/9901.01", "two_missions"]


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    return unpack(tmp_path_factory.mktemp("format_1"), 1)


@pytest.mark.parametrize("folder", FOLDERS)
def test_a_result_loads_prints_and_plots_and_is_left_as_it_was(stored, folder):
    before = checksums((stored / folder).rglob("*"))
    result = sipva.load(stored / folder)
    assert result.summary == content(stored / folder / "summary.json")
    assert result.epochs["used"].sum() == result.summary["n_used"]
    assert np.median(result.samples["bdot"]) == result.summary["bdot"]
    assert f"z_sipva = {result.summary['z_sipva']:+.1f}" in str(result)
    assert all(result.plot(kind).axes for kind in (None, "vetting", "folded", "trends"))
    assert checksums((stored / folder).rglob("*")) == before


@pytest.mark.parametrize("folder", FOLDERS)
def test_loading_loses_no_file_key_or_value(stored, folder, tmp_path):
    write_analysis(tmp_path, read_analysis(stored / folder))
    for path in (stored / folder).rglob("*.*"):
        name = path.relative_to(stored / folder)
        # The first is a copy of the input, which light_curve.npz holds too.
        if path.name not in ("given_arrays.npz", "vetting.json", "transit_measures.csv"):
            assert_holds(content(tmp_path / name), content(path), str(name))
    # Only the earlier estimator wrote those, and they are loaded too.
    result = sipva.load(stored / folder)
    (vetting,) = content(stored / folder / "vetting.json")["targets"].values()
    assert_holds(result.summary, vetting, "vetting.json")
    measures = content(stored / folder / "transit_measures.csv")
    del measures["target"]
    assert_holds(result.transits.to_dict("list"), measures, "transit_measures.csv")
    assert "earlier estimator" in str(result)


def test_tess_is_still_its_own_passband(stored):
    analysis = read_analysis(stored / "two_missions")
    assert [part.instrument.name for part in analysis.light_curve] == ["", "TESS"]
    assert {(s.band, s.instrument.name) for s in analysis.paper.folded} == {(0, ""), (1, "TESS")}


def test_a_study_loads(stored):
    systems = read_records(stored / "results/synthetic/systems.csv", StudiedSystem)
    statistics = read_record(stored / "results/synthetic/statistics.json", Statistics)
    assert [system.L for system in systems] == [0, 30]
    assert statistics.channels["sipva"].false_positives.of == 1


def test_a_folder_that_is_not_a_whole_result_is_named(tmp_path):
    with pytest.raises(sipva.InputError, match="not the folder of a fitted planet"):
        sipva.load(tmp_path)
    (unpack(tmp_path, 1) / "two_missions/posterior.npz").unlink()
    with pytest.raises(sipva.InputError, match=r"posterior\.npz is missing"):
        sipva.load(tmp_path / "two_missions")


@pytest.mark.xdist_group("first run")
def test_the_workflow_carries_on_from_results_and_downloads_without_fetching_again(
    tmp_path, archives
):
    short = {"sampling": {"walkers": 24, "max_steps": 120}}
    project = Project(tmp_path, kois=["9901.01"], downloads=archives.settings, joint=short)
    unpack(project.folder, 1)
    before = project.summary("9901.01")
    # The page of the whole paper is made from them as they are; then the planet is fitted anew.
    write_page(project.folder / "results/report.html")
    assert "earlier estimator" in (project.folder / "results/report.html").read_text()
    project.run("kepler", "--forcerun", "times")
    assert archives.count("lc.fits|c_Q|TAP|invoke|J/ApJS/225/9") == 0
    (row,) = read_rows(project.folder / "results/kepler/table1.csv")
    assert row["bdot"] == pytest.approx(before["bdot"], abs=before["bdot_err"])
    assert row["n_used_robust"] >= before["n_used"]
    assert "Synthetic study" in (project.folder / "results/report.html").read_text()

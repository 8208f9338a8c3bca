"""A user's mistakes, and a machine with no network."""

import shutil
import socket

import numpy as np
import pytest

from running import Project
from sipva.store.formats import read_json, read_rows
from sipva.store.light_curves import read_segments
from standin import loopback_settings

pytestmark = pytest.mark.xdist_group("other runs")


def errors(printed):
    return [line for line in printed.splitlines() if line.startswith(("Error:", "Error for"))]


def test_a_misspelt_key_stops_at_once_with_one_sentence(tmp_path):
    printed = Project(tmp_path, offline=True).run("--config", "miror=x", fails=True)
    assert errors(printed) == ["Error: The configuration has no key miror; did you mean mirror?"]
    assert "Traceback" not in printed


def test_bad_targets_are_each_named_and_the_good_ones_finish(tmp_path, mirror):
    own = shutil.copytree(mirror, tmp_path / "project_data")
    catalog = own / "catalogs/simulated_kois.csv"
    row = catalog.read_text().splitlines()[1]
    with open(catalog, "a") as file:
        file.write(row.replace("99000001", "841").replace("K09901.01", "K00841.10") + "\n")
    (own / "lightcurves/000000841").mkdir()
    whole = min((own / "lightcurves/099000001").iterdir())
    (own / "lightcurves/000000841/cut.fits").write_bytes(whole.read_bytes()[:50_000])
    (own / "targets.csv").write_text(
        "name,files,period,t0,duration,times,fit\n"
        "<b>Mine</b> & c_d,lightcurves/099000001,23.417,140.2,4.2,,\n"
        "outer,lightcurves/099000001,48.312,152.9,5.7,times/9901.02.txt,no\n"
        f"short,lightcurves/099000001/{whole.name},48.312,152.9,5.7,,\n"
    )
    project = Project(tmp_path)
    # Relative paths count from where the user stands, even with --directory.
    settings = "mirror=../project_data", "targets=../project_data/targets.csv", "offline=true"
    kois = "kois=9999.01,841.10,103.01"
    printed = project.run("kepler", "targets", "--config", *settings, kois, fails=True)

    sentences = dict(line.removeprefix("Error for ").split(": ", 1) for line in errors(printed))
    assert set(sentences) == {"9999.01", "841.10", "short"}
    assert "is in no catalog" in sentences["9999.01"]
    assert "cut.fits is damaged" in sentences["841.10"]
    assert "a drift needs 3" in sentences["short"]
    assert "Traceback" not in printed
    assert "Traceback" in (project.folder / "results/koi/841.10/logs/light_curve.log").read_text()

    table = read_rows(project.folder / "results/kepler/table1.csv")
    assert [row["status"] for row in table] == ["failed", "failed", "not run"]
    assert table[2]["paper_bdot"] == -0.126
    good, bad = read_rows(project.folder / "results/targets.csv")
    assert (good["verdict"], bad["reason"]) == ("drift", sentences["short"])
    assert good["b2dot"] == pytest.approx(0.0235, abs=3 * good["b2dot_err"])
    page = (project.folder / "results/report.html").read_text()
    assert "&lt;b&gt;Mine&lt;/b&gt; &amp; c_d" in page
    assert "<b>Mine" not in page

    # A failure stays one, however it is asked for, and only what failed is tried again.
    for wanted in ("kepler", "results/kepler/table1.csv"):
        assert project.planned(wanted, "--config", *settings, kois)["light_curve"] == 2
    assert project.planned("results/targets.csv", "--config", *settings, kois)["vet"] == 1


def test_unreachable_archives_are_named_once_and_the_rest_still_runs(tmp_path):
    batch = "results/synthetic/batches/L30_000-000/segments.npz"
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        downloads = loopback_settings(unused.getsockname()[1]) | {"backoff": 0}
        project = Project(tmp_path, kois=["377.02", "137.02"], downloads=downloads)
        (sentence,) = errors(project.run("kepler", batch, fails=True))
    assert all(
        word in sentence for word in ("377.02", "137.02", "cannot be reached", "mirror", "offline")
    )
    assert (project.folder / batch).exists()
    assert {row["status"] for row in read_rows(project.folder / "results/kepler/table1.csv")} == {
        "failed"
    }


def test_a_stop_in_the_papers_chain_still_gives_the_answer(tmp_path, mirror):
    settings = {"mirror": str(mirror), "offline": True, "segments": {"min_core_points": 5000}}
    project = Project(tmp_path, kois=["9901.01"], **settings)
    assert "The paper's method stopped: Only 0 of" in project.run("kepler")
    (row,) = read_rows(project.folder / "results/kepler/table1.csv")
    assert (row["verdict"], row["z_sipva"]) == ("drift", None)
    assert "gravity and radius" in project.summary("9901.01")["density_source"]
    assert "joint" not in project.planned("kepler", "--forceall", robust_only=True)


def test_a_failed_run_fails_again_until_it_is_mended(tmp_path):
    project = Project(tmp_path, kois=["9999.01"], offline=True)
    for _ in range(2):
        assert "is in no catalog" in errors(project.run("kepler", fails=True))[0]
    project.run("kepler", kois=["103.01"])
    assert project.planned("kepler", kois=["103.01"]) == {}


def test_a_star_that_joins_the_mirror_during_a_run_waits_for_the_next(tmp_path, mirror):
    growing = shutil.copytree(mirror, tmp_path / "mirror", ignore=shutil.ignore_patterns("0990*"))
    project = Project(tmp_path, kois=["9901.01"], offline=True, mirror=str(growing))
    # The copy happens once the plan is made, and before any job starts.
    copy = f"shutil.copytree({str(mirror)!r}, {str(growing)!r}, dirs_exist_ok=True)"
    ending = project.source / "workflow/rules/ending.smk"
    ending.write_text(
        ending.read_text().replace("onstart:", f"onstart:\n    import shutil; {copy}")
    )
    project.run("kepler")
    (row,) = read_rows(project.folder / "results/kepler/table1.csv")
    assert row["status"] == "not run"
    assert project.planned("kepler")["joint"] == 1


def test_transits_are_searched_for_while_vizier_is_down_and_it_is_asked_again(tmp_path, archives):
    project = Project(tmp_path, downloads=archives.settings | {"backoff": 0})
    wanted = "results/koi/9901.02/times.csv"

    def sources():
        project.run(wanted)
        return {row["source"] for row in read_rows(project.folder / wanted)}

    archives.fail("asu-tsv", 503, times=99)
    assert "fitted" in sources() - {"holczer"}
    record = read_json(project.folder / "results/koi/9901.02/records/times.json")
    assert "VizieR" in record["warnings"]["9901.02"][0]
    archives.faults.clear()
    assert "holczer" in sources()
    assert project.planned(wanted) == {}


def test_a_system_of_one_name_has_other_noise_in_each_study(tmp_path):
    project = Project(tmp_path, offline=True, extended={"twin": {}})
    batch = "synthetic/batches/L10_000-000/segments.npz"
    paths = [f"results/{batch}", f"results/extended/twin/{batch}"]
    project.run(*paths)
    paper, twin = (read_segments(project.folder / path)["L10_000"][0].flux for path in paths)
    assert abs(np.corrcoef(np.diff(paper), np.diff(twin))[0, 1]) < 0.3


@pytest.mark.parametrize("target", ["demo", "extended"])
def test_the_other_targets_can_be_planned_offline(tmp_path, target):
    jobs = Project(tmp_path, offline=True).planned(target)
    assert jobs["joint"] > 2
    assert not any(name.startswith("download") or name == "inject_real" for name in jobs)


def test_a_progress_bar_replaces_the_schedulers_messages_but_not_its_errors(tmp_path):
    project = Project(tmp_path, kois=["9999.01"], offline=True, progress="bar")
    batch = "results/synthetic/batches/L30_000-000/segments.npz"
    printed = project.run(batch, "results/koi/9999.01/system.json", fails=True)
    assert "| 2 of 3 jobs" in printed and "Error in rule catalog" in printed
    assert "rule inject:" not in printed
    (log,) = project.folder.glob(".snakemake/log/*")
    assert "rule inject:" in log.read_text()

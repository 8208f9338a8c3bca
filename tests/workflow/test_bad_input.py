"""A user's mistakes, and a machine with no network."""

import shutil
import socket

import pytest

from running import Project
from sipva.io.store import read_rows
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


@pytest.mark.parametrize("target", ["demo", "extended"])
def test_the_other_targets_can_be_planned_offline(tmp_path, target):
    jobs = Project(tmp_path, offline=True).planned(target)
    assert jobs["joint"] > 2
    assert not any(name.startswith("download") or name == "inject_real" for name in jobs)

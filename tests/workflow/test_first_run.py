"""A user with a network runs everything once, then comes back to it."""

import csv
import os
import signal
import subprocess
import time
from contextlib import contextmanager

import pytest

import sipva
from running import Project, numbers
from sipva.provenance import file_checksum
from sipva.store.formats import read_json, read_rows
from sipva.synthetic.demo_star import KIC

pytestmark = pytest.mark.xdist_group("first run")

STUDY = {"levels": [30], "systems_per_level": 2, "nulls": 1, "population": {"baseline_days": 600}}
TABLES = {"sample", "page", "all"}
PLOTS = {"data_figures", "chain_figures", "vet_figure", "summary"}
STUDY_RESULTS = {"batch_summary", "study", "study_figures", "comparison"}
PAPER_FITS = {"epochs", "fold", "regress", "joint"}
FITS = {*PAPER_FITS, "noise", "vet"}
PROMISED = [
    "format_version",
    "target",
    "n_candidate",
    "n_used",
    "converged",
    "b0",
    "b0_err",
    "bdot",
    "bdot_err",
    "z_sipva",
    "b2dot",
    "b2dot_err",
    "z_b2",
    "slope_if",
    "slope_if_err",
    "z_if",
    "z_tdv",
    "warnings",
    "b2dot_err_robust",
    "z_robust",
    "fap",
    "verdict",
]


@pytest.fixture(scope="module")
def project(tmp_path_factory, module_archives):
    settings = {"kois": ["9901.01"], "downloads": module_archives.settings, "synthetic": STUDY}
    project = Project(tmp_path_factory.mktemp("first"), **settings)
    assert set(project.planned("download")) == {
        "download", "download_catalogs", "download_holczer", "download_light_curves",
        "download_star",
    }  # fmt: skip
    module_archives.stars[KIC] = 1.0, 1.0
    module_archives.fail("_lc_Q", 503)
    project.printed = project.run()
    return project


@contextmanager
def edited(path, addition="EDITED = True"):
    original = path.read_text()
    path.write_text(original + f"\n{addition}\n")
    try:
        yield
    finally:
        path.write_text(original)


def test_one_command_recovers_the_drift_and_labels_it_simulated(project):
    summary = project.summary("9901.01")
    assert set(PROMISED) <= set(summary)
    assert summary["bdot"] == pytest.approx(0.02, abs=3 * summary["bdot_err"])
    assert (summary["verdict"], summary["converged"], summary["simulated"]) == ("drift", True, True)
    assert summary["bdot_robust"] == pytest.approx(0.02, abs=3 * summary["bdot_err_robust"])
    assert "Berger et al. 2020" in summary["density_source"]
    assert sipva.load(project.folder / "results/koi/9901.01").summary == summary
    assert "simulated" in project.printed
    assert "simulated" in (project.folder / "results/report.html").read_text()
    epochs = read_rows(project.folder / "results/koi/9901.01/epochs.csv")
    assert len(epochs) == summary["n_candidate"]
    assert all(row["used"] != bool(row["reason"]) for row in epochs)
    assert {row["cadence"] for row in epochs if row["used"]} == {"long", "short"}
    times = read_rows(project.folder / "results/koi/9901.01/times.csv")
    assert {("9901.01", "fitted"), ("9901.02", "holczer")} <= {
        (r["planet"], r["source"]) for r in times
    }


def test_the_study_has_the_promised_columns(project):
    with open(project.folder / "results/synthetic/systems.csv") as file:
        rows = list(csv.DictReader(file))
    truth = ["system", "L", "period", "p", "a_over_r", "n_transits", "snr", "b0_true", "bdot_true"]
    assert {*PROMISED, *truth} <= set(rows[0])
    assert [row["system"] for row in rows] == ["L0_000", "L30_000", "L30_001"]


def test_a_result_records_its_code_settings_seed_and_inputs(project):
    provenance = project.summary("9901.01")["provenance"]
    assert provenance["joint"]["settings"]["seed"] == 1
    assert all(record["code"] and record["libraries"]["numba"] for record in provenance.values())
    downloaded = {file_checksum(path) for path in project.folder.glob("downloads/lightcurves/*/*")}
    assert len(downloaded) == 5
    assert downloaded <= set(provenance["light_curve"]["inputs"].values())


def test_nothing_reruns_after_a_touch_or_a_setting_that_changes_no_result(project):
    assert project.planned() == {}
    for path in [*project.source.glob("workflow/sipva/**/*.py"), *project.source.glob("config/*")]:
        path.touch()
    patient = project.config["downloads"] | {"attempts": 9}
    assert project.planned(offline=True, downloads=patient, year=365.0, cores=1) == {}


def test_nothing_reruns_after_an_edit_of_a_comment_or_a_docstring(project):
    library, script = (
        project.source / "workflow" / p for p in ("sipva/units.py", "scripts/joint.py")
    )
    library.write_text(library.read_text().replace('"""Constants.', '"""Reworded.'))
    with edited(library, "# A comment."), edited(script, "# Another."):
        assert project.planned() == {}


@pytest.mark.parametrize(
    ("module", "reruns"),
    [
        ("figures/chains.py", {"chain_figures", "summary", *TABLES}),
        (
            "model/occultation.py",
            {"kernels", "informed", "batch_vet", *FITS, *PLOTS, *TABLES, *STUDY_RESULTS},
        ),
        ("archives/mast.py", set()),
    ],
)
def test_a_changed_module_reruns_exactly_what_it_affects(project, module, reruns):
    with edited(project.source / "workflow/sipva" / module):
        assert set(project.planned()) == reruns


@pytest.mark.parametrize(
    ("change", "reruns"),
    [
        (
            {"vet": {"sigma": 4}},
            {"vet", "batch_vet", "vet_figure", "summary", *TABLES, *STUDY_RESULTS},
        ),
        (
            {"detrend": {"clip_sigma": 4}},
            {"detrend", "segments", "priors", *PAPER_FITS, *PLOTS, *TABLES} - {"vet_figure"},
        ),
        ({"curved": {"enabled": True}}, {"curved", "vet_figure", "summary", *TABLES}),
    ],
)
def test_a_changed_setting_reruns_exactly_what_it_affects(project, change, reruns):
    assert set(project.planned(**change)) == reruns


def test_adding_a_koi_or_more_systems_leaves_the_rest_alone(project):
    jobs = project.planned(kois=["9901.01", "9901.02"], synthetic=STUDY | {"systems_per_level": 3})
    assert (jobs["catalog"], jobs["population"], jobs["joint"]) == (1, 1, 2)
    assert not any(name.startswith("download") for name in jobs)


def test_a_forced_and_killed_koi_finishes_with_the_same_numbers_on_one_core(
    project, module_archives
):
    before, koi = project.summary("9901.01"), project.folder / "results/koi/9901.01"
    study = (project.folder / "results/synthetic/systems.csv").stat().st_mtime_ns
    module_archives.requests.clear()
    command = project.command("results/koi/9901.01/summary.json", "--forceall")
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, cwd=project.source, start_new_session=True, **quiet) as run:
        while (koi / "epoch_fits.csv").exists():
            assert run.poll() is None
            time.sleep(0.05)
        time.sleep(1)
        os.killpg(run.pid, signal.SIGKILL)
    assert not (koi / "epoch_fits.csv").exists()

    project.run("--unlock")
    assert set(project.planned()) <= {*FITS, *PLOTS, *TABLES, "priors"}
    project.run(cores=1)
    assert project.summary("9901.01") == before
    assert module_archives.requests == []
    assert (project.folder / "results/synthetic/systems.csv").stat().st_mtime_ns == study


def test_a_system_is_the_same_in_a_batch_of_its_own(project, tmp_path):
    alone = Project(tmp_path, offline=True, synthetic=STUDY | {"batch_size": 1})
    path = "results/synthetic/batches/L30_{}-001/summaries.json"
    alone.run(path.format("001"), cores=1)
    single = read_json(alone.folder / path.format("001"))["targets"]["L30_001"]
    assert numbers(single) == read_json(project.folder / path.format("000"))["targets"]["L30_001"]


def test_snakemakes_own_report_works(project):
    project.run("--report", "made.html")
    assert "vetting.png" in (project.folder / "made.html").read_text()

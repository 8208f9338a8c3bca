"""What releases stored in format 2 or later, for simulated data, opens whole.

A new fit may give other numbers, and more keys, but no fewer.
"""

from itertools import product

import pytest
from astropy.table import Table

import sipva
from released_files import assert_holds, content, unpack
from running import Project
from sipva.cli import main
from sipva.figures.report import render_report
from sipva.provenance import checksums
from sipva.records.study import Statistics, StudiedSystem
from sipva.records.summary import Outcome
from sipva.store.explanation_files import read_explanation, write_explanation
from sipva.store.formats import read_record, read_records, read_rows, to_plain
from sipva.store.recognition import looks_like_product
from sipva.store.result_folder import read_analysis, write_analysis
from sipva.store.survey_results import read_drift, read_planet
from standin_missions import Missions

VERSIONS = [2, 3]
TOIS = "3_tois"  # what version 0.4.0 added to format 3
FOLDERS = ["results/koi/9901.01", "fitted"]
NAMED = "results/planets/Simulated-1_b"
RESULTS = [(3, NAMED), (TOIS, "fitted"), *product(VERSIONS, FOLDERS)]
EXPLANATIONS = [(TOIS, "explained"), *product(VERSIONS, ["results/explain/9901", "explained"])]


@pytest.fixture
def stored(version, tmp_path_factory):
    return unpack(tmp_path_factory.mktemp("stored"), version)


def without_figures(folder, version):
    """The figures and pages that an archive holds emptied would pass for a user's changes."""
    for path in unpack(folder, version).rglob("*"):
        if path.suffix in (".png", ".pdf", ".html") and not path.stat().st_size:
            path.unlink()
    return folder


def products(folder):
    return [path for path in folder.glob("[!.]*") if path.suffix in (".json", ".csv", ".npz")]


def keys(path):
    """A file's keys, columns or arrays, with those of each target and the names of its checks."""
    whole = content(path)
    parts = [whole, *whole.get("targets", {}).values()]
    return {key for part in parts for key in (*part, *part.get("checks", ()))}


def assert_keeps_names_and_keys(new, old):
    assert [p for p in old.rglob("*.*") if not (new / p.relative_to(old)).exists()] == []
    for path in products(old):
        assert keys(path) <= keys(new / path.name), path.name


@pytest.mark.parametrize(("version", "folder"), RESULTS)
def test_a_result_loads_prints_plots_and_explains_and_is_left_as_it_was(stored, version, folder):
    before = checksums((stored / folder).rglob("*"))
    result = sipva.load(stored / folder)
    assert result.summary == content(stored / folder / "summary.json")
    assert len(result.transits) == result.summary["n_used_robust"]
    assert f"{abs(result.summary['z_robust']):.1f} sigma" in str(result)
    assert all(result.plot(path.stem).axes for path in (stored / folder).glob("figures/*.png"))
    assert ("the duration changes by" if version != 2 else "b² changes by") in str(result)
    assert result.plot("timing").axes
    (planet,) = sipva.explain(result, star_mass=(1, 0.05)).summary["planets"]
    assert planet["verdict"] == result.summary["verdict"]
    assert checksums((stored / folder).rglob("*")) == before


@pytest.mark.parametrize(("version", "folder"), RESULTS)
def test_loading_a_result_loses_no_file_key_or_value(stored, folder, tmp_path):
    write_analysis(tmp_path, read_analysis(stored / folder))
    for path in products(stored / folder):
        old = content(path)
        if path.name == "system.json":  # the workflow keeps the star apart, and loading joins them
            old["star"] = content(path.with_name("star.json"))["star"]
        assert_holds(content(tmp_path / path.name), old, path.name)


@pytest.mark.parametrize(("version", "folder"), EXPLANATIONS)
def test_loading_an_explanation_loses_no_key_or_value(stored, folder, tmp_path):
    write_explanation(tmp_path, *read_explanation(stored / folder))
    name = "explanation.json"
    assert_holds(content(tmp_path / name), content(stored / folder / name), name)


@pytest.mark.parametrize("version", [*VERSIONS, TOIS])
def test_a_result_and_its_explanation_are_made_again_in_place(
    stored, version, tmp_path, monkeypatch
):
    monkeypatch.chdir(without_figures(tmp_path, version))
    ephemeris = ["--period", "3", "--t0", "1"]
    main(["simulate", "--out", "simulated.csv", *ephemeris, "--days", "26"])
    fit = ["fit", "simulated.csv", *ephemeris, "--duration", "2.45", "--robust-only"]
    assert main([*fit, "--out", "fitted"]) == 0
    assert main(["explain", "fitted", "--star-mass", "1,0.05", "--out", "explained"]) == 0
    for folder in ("fitted", "explained"):
        assert_keeps_names_and_keys(tmp_path / folder, stored / folder)


@pytest.mark.parametrize(
    ("version", "names"), [*product(VERSIONS, [("9901.01", "9901.02")]), (TOIS, ["TOI-9999.01"])]
)
def test_a_surveys_planets_load_whole(stored, names):
    (planets,) = stored.glob("results/survey*/planets")
    for name in names:
        old = content(planets / name / "result.json")
        assert_holds(to_plain(read_planet(planets, name)), old, name)
    fit, samples = read_drift(planets, names[0]), content(planets / names[0] / "samples.npz")
    assert (fit.verdict, fit.samples.bdot.tolist()) == ("drift", *samples["bdot"])


def assert_keeps_survey(new, old, survey="survey", planets=2):
    new, old = new / "results" / survey, old / "results" / survey
    assert [row["status"] for row in read_rows(new / "catalog.csv")] == ["fitted"] * planets
    assert (new / "report.html").stat().st_size
    assert_keeps_names_and_keys(new, old)
    columns, released = (Table.read(folder / "catalog.ecsv").columns for folder in (new, old))
    assert all(columns[name].unit == column.unit for name, column in released.items())


@pytest.mark.parametrize("version", [2])
def test_the_workflow_carries_on_from_a_survey(stored, version, mirror, tmp_path):
    project = Project(tmp_path, mirror=str(mirror), offline=True)
    without_figures(project.folder, version)
    project.run("survey")
    assert_keeps_survey(project.folder, stored)


@pytest.mark.parametrize("version", [3])
def test_the_workflow_carries_on_from_downloads_and_fetches_nothing(stored, version, tmp_path):
    with Missions(tmp_path / "nothing", {}) as archives:
        asked = {"kois": ["9901.01"], "planets": ["Simulated-1 b"], "downloads": archives.settings}
        project = Project(tmp_path, **asked)
        downloaded = checksums(without_figures(project.folder, version).glob("downloads/*s/**/*.*"))
        wanted = ["survey", f"{NAMED}/light_curve.npz", f"{FOLDERS[0]}/times.csv"]
        project.run(*wanted, "--forcerun", "planet", "catalog", "survey_selection")
        assert archives.requests == []
    assert checksums(downloaded) == downloaded
    assert_keeps_survey(project.folder, stored)
    for folder in (NAMED, FOLDERS[0]):
        old, new = (read_analysis(each / folder) for each in (stored, project.folder))
        assert [len(part.time) for part in new.light_curve] == [
            len(part.time) for part in old.light_curve
        ]


@pytest.mark.parametrize("version", [TOIS])
def test_a_survey_of_tois_carries_on_from_its_downloads(stored, version, tmp_path):
    with Missions(tmp_path / "nothing", {}) as archives:
        project = Project(tmp_path, downloads=archives.settings)
        without_figures(project.folder, version)
        project.run("survey_toi", "--forcerun", "survey_toi_selection")
        assert archives.requests == []
    assert_keeps_survey(project.folder, stored, "survey_toi", planets=1)


@pytest.mark.parametrize("version", VERSIONS)
def test_the_workflow_knows_every_stored_product_for_its_own(stored):
    kinds = (".json", ".csv", ".npz", ".html", ".png", ".pdf")
    found = [p for p in stored.glob("results/**/*") if p.suffix in kinds and p.stat().st_size]
    assert len(found) > 50
    assert [path for path in found if not looks_like_product(path)] == []


@pytest.mark.parametrize("version", [3])
def test_a_study_loads_whole(stored):
    study = stored / "results/synthetic"
    assert [system.L for system in read_records(study / "systems.csv", StudiedSystem)] == [0, 30]
    statistics = to_plain(read_record(study / "statistics.json", Statistics))
    assert_holds(statistics, content(study / "statistics.json"), "statistics.json")


def test_a_report_of_earlier_results_gives_the_rate_of_b2(tmp_path):
    folders = [tmp_path / folder for folder in FOLDERS]
    without_figures(tmp_path, 2)
    page = render_report(
        [(Outcome("planet", "fitted", "", read_analysis(each).summary), each) for each in folders]
    )
    assert "b² changes by" in page
    assert ">None<" not in page

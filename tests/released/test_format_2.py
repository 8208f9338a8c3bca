"""What commit 4019e7d stored, for simulated data, opens whole. make_format_2.py wrote it.

A new fit may give other numbers, and more keys, but no fewer.
"""

import pytest
from astropy.table import Table

import sipva
from released_files import assert_holds, content, unpack
from running import Project
from sipva.cli import main
from sipva.figures.report import render_report
from sipva.provenance import checksums
from sipva.records.summary import Outcome
from sipva.store.explanation_files import read_explanation, write_explanation
from sipva.store.formats import read_rows, to_plain
from sipva.store.result_folder import read_analysis, write_analysis
from sipva.store.survey_results import read_drift, read_planet

FOLDERS = ["results/koi/9901.01", "fitted"]


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    return unpack(tmp_path_factory.mktemp("format_2"), 2)


def without_figures(folder):
    """The archive's figures and pages are emptied, so they would pass for a user's changes."""
    for path in unpack(folder, 2).rglob("*"):
        if path.suffix in (".png", ".pdf", ".html"):
            path.unlink()
    return folder


def products(folder):
    return [path for path in folder.iterdir() if path.suffix in (".json", ".csv", ".npz")]


def keys(path):
    """A file's keys, columns or arrays, with those of each target and the names of its checks."""
    whole = content(path)
    parts = [whole, *whole.get("targets", {}).values()]
    return {key for part in parts for key in (*part, *part.get("checks", ()))}


def assert_keeps_names_and_keys(new, old):
    assert [p for p in old.rglob("*.*") if not (new / p.relative_to(old)).exists()] == []
    for path in products(old):
        assert keys(path) <= keys(new / path.name), path.name


@pytest.mark.parametrize("folder", FOLDERS)
def test_a_result_loads_prints_plots_and_explains_and_is_left_as_it_was(stored, folder):
    before = checksums((stored / folder).rglob("*"))
    result = sipva.load(stored / folder)
    assert result.summary == content(stored / folder / "summary.json")
    assert len(result.transits) == result.summary["n_used_robust"]
    assert f"{abs(result.summary['z_robust']):.1f} sigma" in str(result)
    assert all(result.plot(path.stem).axes for path in (stored / folder).glob("figures/*.png"))
    assert "b² changes by" in str(result)
    assert result.plot("timing").axes
    (planet,) = sipva.explain(result, star_mass=(1, 0.05)).summary["planets"]
    assert planet["verdict"] == result.summary["verdict"]
    assert checksums((stored / folder).rglob("*")) == before


@pytest.mark.parametrize("folder", FOLDERS)
def test_loading_a_result_loses_no_file_key_or_value(stored, folder, tmp_path):
    write_analysis(tmp_path, read_analysis(stored / folder))
    for path in products(stored / folder):
        old = content(path)
        if path.name == "system.json":  # the workflow keeps the star apart, and loading joins them
            old["star"] = content(path.with_name("star.json"))["star"]
        assert_holds(content(tmp_path / path.name), old, path.name)


@pytest.mark.parametrize("folder", ["results/explain/9901", "explained"])
def test_loading_an_explanation_loses_no_key_or_value(stored, folder, tmp_path):
    write_explanation(tmp_path, *read_explanation(stored / folder))
    name = "explanation.json"
    assert_holds(content(tmp_path / name), content(stored / folder / name), name)


def test_a_result_and_its_explanation_are_made_again_in_place(stored, tmp_path, monkeypatch):
    monkeypatch.chdir(without_figures(tmp_path))
    ephemeris = ["--period", "3", "--t0", "1"]
    main(["simulate", "--out", "simulated.csv", *ephemeris, "--days", "26"])
    fit = ["fit", "simulated.csv", *ephemeris, "--duration", "2.45", "--robust-only"]
    assert main([*fit, "--out", "fitted"]) == 0
    assert main(["explain", "fitted", "--star-mass", "1,0.05", "--out", "explained"]) == 0
    for folder in ("fitted", "explained"):
        assert_keeps_names_and_keys(tmp_path / folder, stored / folder)


def test_a_surveys_planets_load_whole(stored):
    planets = stored / "results/survey/planets"
    for name in ("9901.01", "9901.02"):
        old = content(planets / name / "result.json")
        assert_holds(to_plain(read_planet(planets, name)), old, name)
    fit, samples = read_drift(planets, "9901.01"), content(planets / "9901.01/samples.npz")
    assert (fit.verdict, fit.samples.bdot.tolist()) == ("drift", *samples["bdot"])


def test_the_workflow_carries_on_from_a_survey(stored, mirror, tmp_path):
    project = Project(tmp_path, mirror=str(mirror), offline=True)
    new, old = without_figures(project.folder) / "results/survey", stored / "results/survey"
    project.run("survey")
    assert [row["status"] for row in read_rows(new / "catalog.csv")] == ["fitted"] * 2
    assert (new / "report.html").stat().st_size
    assert_keeps_names_and_keys(new, old)
    columns, released = (Table.read(folder / "catalog.ecsv").columns for folder in (new, old))
    assert all(columns[name].unit == column.unit for name, column in released.items())


def test_a_report_of_earlier_results_gives_the_rate_of_b2(tmp_path):
    folders = [tmp_path / folder for folder in FOLDERS]
    without_figures(tmp_path)
    page = render_report(
        [(Outcome("planet", "fitted", "", read_analysis(each).summary), each) for each in folders]
    )
    assert "b² changes by" in page
    assert ">None<" not in page

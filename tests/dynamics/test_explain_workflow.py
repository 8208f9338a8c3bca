"""The `explain` target."""

from running import Project
from sipva.store.formats import read_json


def test_kois_are_explained_with_the_catalog_star_and_shown_in_the_report(tmp_path, mirror):
    project = Project(tmp_path, mirror=str(mirror), offline=True, kois=["9901.01"])
    project.run("explain", explain={"planet_masses": {9901.02: [30, 3]}})
    results = project.folder / "results"
    explanation = read_json(results / "explain/9901/explanation.json")
    star = read_json(results / "koi/9901.01/star.json")["star"]
    assert explanation["assumptions"]["star_mass"] == star["mass"]
    assert {"value": 30, "error": 3} in [planet["mass"] for planet in explanation["known"]]
    assert "9901.01: cause and future" in (results / "report.html").read_text()

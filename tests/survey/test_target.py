import json
import re

from running import Project
from sipva.store.formats import read_rows
from sipva.synthetic.demo_star import KIC


def test_a_first_survey_states_its_size_outlasts_an_outage_and_then_is_done(archives, tmp_path):
    archives.stars[KIC] = 1.0, 1.0
    project = Project(tmp_path, downloads=archives.settings | {"backoff": 0, "attempts": 1})
    results = project.folder / "results/survey"

    archives.fail("_lc_Q|llc.fits", 503, times=2)
    printed = project.run("results/survey/catalog.csv")
    assert printed.index("download 1 star: up to 7 MB") < printed.index("2 not run")
    assert "That takes 2 requests" in printed
    assert "Not run: MAST's file server did not deliver" in printed
    assert all("HTTP 503" in row["reason"] for row in read_rows(results / "catalog.csv"))

    assert "1 candidate: 9901.01. Its data are simulated." in project.run("survey")
    drifting, steady = read_rows(results / "catalog.csv")
    # The demo's planet has b = 0.55 + 0.02 × years.
    assert abs(drifting["b2dot_robust"] - 0.0236) < 3 * drifting["b2dot_err_robust"]
    assert (steady["verdict"], steady["q_value"] > 0.05) == ("no drift", True)
    assert "Berger" in (results / "planets/9901.01/fit.json").read_text()
    assert (archives.count("TAP"), archives.count("slc.fits")) == (2, 0)

    page = (results / "report.html").read_text()
    data = json.loads(re.search(r"^const data = (.*);$", page, re.M)[1])
    assert (len(data["rows"]), list(data["figures"])) == (2, ["9901.01"])
    assert len(data["figures"]["9901.01"]) == 3
    assert "http" not in re.sub(r'base64,[^"]*|"data":"[^"]*', "", page)
    assert project.planned("survey") == {}


def test_a_throttled_download_says_when_to_come_back_and_resumes_then(archives, tmp_path):
    project = Project(tmp_path, downloads=archives.settings)
    archives.fail("lightcurves", (429, {"Retry-After": "86400"}))
    for _ in range(2):
        printed = project.run("survey_download")
        assert re.search(r"1 star not downloaded: MAST .* run again after 2\d{3}-.* UTC", printed)
        assert archives.count("lightcurves|invoke") == 1

    (wait,) = project.folder.glob("downloads/receipts/.waits/*/*")
    wait.rename(wait.with_name(str(int(wait.name) - 86400 * 1000)))  # a day passes
    assert "not downloaded" not in project.run("survey_download")
    assert len(list(project.folder.glob("downloads/survey/lightcurves/*/*.fits"))) == 4

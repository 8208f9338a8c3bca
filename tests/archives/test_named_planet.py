"""A simulated planet by its name alone, through the stand-in and with no mirror."""

import numpy as np
import pytest

from made_up_tables import confirmed, toi
from running import Project, numbers
from sipva.cli import main
from sipva.model.geometry import total_duration
from sipva.store.formats import read_json
from sipva.store.light_curves import read_light_curve
from sipva.synthetic.injection import batman_transit
from sipva.tables.stars import read_star_tables
from standin_missions import write_product

T0, PERIOD, SHAPE, EPIC = 2457001.0, 3.0, {"a_over_r": 10.0, "p": 0.07}, 299000001
FOLDER = "results/planets/Simulated-1_b"


def observe(server, author, visit, start, b, of=None):
    is_k2 = "K2" in author
    exposure = {"SPOC": 120, "K2": 1765.46, "K2SFF": 1765.46}.get(author, 600) / 86400
    time = start + np.arange(0, 25 if is_k2 else 10, exposure)
    offset = (time - T0 + PERIOD / 2) % PERIOD - PERIOD / 2
    flux = batman_transit(
        offset, period=PERIOD, **SHAPE, u1=0.4, u2=0.25, b=b, exposure=exposure, samples=7
    )
    flux += 1e-4 * np.random.default_rng(visit).normal(size=len(time))
    number, zero = (EPIC, 2454833) if is_k2 else (77, 2457000)
    write_product(server.light_curves, author, number, visit, time - zero, flux, 1e-4, of)


@pytest.fixture
def star(missions):
    """b goes from 0.3 to 0.5. Every file that must not be used has 0.9."""
    missions.tables["ps"] = [confirmed("Simulated-1 b", 77, PERIOD, T0)]
    missions.tables["toi"], missions.tables["k2pandc"] = (
        [toi("9999.01", 77, PERIOD, T0 + 2100)],
        [confirmed("Simulated-2 b", 5, 9.0, T0, epic_candname="EPIC 299000002.01")],
    )
    missions.systems["Simulated-1"].append(f"EPIC {EPIC}")
    observe(missions, "K2SFF", 5, 2457140, 0.3)
    observe(missions, "K2", 5, 2457140, 0.9)
    observe(missions, "SPOC", 30, 2459120, 0.5)
    observe(missions, "QLP", 30, 2459120, 0.9)
    observe(missions, "SPOC", 31, 2459150, 0.9, of=78)
    observe(missions, "TESS-SPOC", 31, 2459150, 0.5)
    return missions


def test_the_command_fits_it_through_outages_and_again_from_its_downloads(
    star, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    for pattern, how in [
        ("from toi", 502), ("aliaslookup", "drop"), ("Caom.Filtered", (429, {"Retry-After": "0"})),
        ("Caom.Products", "cut"), ("k2sff.*fits", "cut"), ("Filtered.Tic", 500), ("table25", 503),
    ]:  # fmt: skip
        star.fail(pattern, how)
    settings = [
        f"--set=downloads.{k}={v}" for k, v in (star.settings | {"backoff": 0}).items() if v
    ]
    assert main(["fit", "BD+99 1 b", "--robust-only", "--quiet", *settings]) == 0
    assert not any(fault["left"] for fault in star.faults)
    summary = read_json(tmp_path / FOLDER / "summary.json")
    early, late = (1440 * total_duration(PERIOD, **SHAPE, b=b) for b in (0.3, 0.5))
    assert summary["duration_rate"] == pytest.approx((late - early) / (1988 / 365), rel=0.15)
    parts = read_light_curve(tmp_path / FOLDER / "light_curve.npz")
    assert {(part.pipeline, part.quarter) for part in parts} == {
        ("K2SFF", 5), ("SPOC", 30), ("TESS-SPOC", 31)
    }  # fmt: skip

    (tmp_path / "downloads").rename("copied")
    offline = ["--mirror", "copied", "--offline", "--out", "again"]
    assert main(["fit", "TOI-9999.01", "--robust-only", "--quiet", *offline]) == 0
    again = read_json(tmp_path / "again/summary.json")
    assert numbers(again) | {"warnings": []} == numbers(summary) | {"warnings": []}


def test_the_workflow_asks_again_after_an_outage_and_for_a_new_sector(star, tmp_path):
    star.tic[77]["KIC"] = 5
    project = Project(tmp_path, planets=["TOI-9999.01"], missions=["TESS"])
    project.config["downloads"] = star.settings | {"backoff": 0}
    star.fail("Filtered.Tic", 500, times=3)
    assert "the next run asks again" in project.run("planets_download")
    assert read_json(project.folder / FOLDER / "system.json")["star"] is None

    project.run("planets_download")
    density = read_json(project.folder / FOLDER / "system.json")["star"]["density"]["value"]
    assert density == pytest.approx(1.76 * 1.41, rel=1e-3)
    # As another run's mirror, the TIC's row must not be taken for one of Berger's logarithms.
    (table,) = read_star_tables([project.folder / "downloads/stars/TIC77.csv"], [])
    assert table.star(5, []).density.value == density
    assert not project.planned("planets_download")

    observe(star, "SPOC", 32, 2459180, 0.5)
    star.requests.clear()
    project.run("planets_download", downloads=project.config["downloads"] | {"refresh": True})
    assert len(read_json(project.folder / FOLDER / "inputs/light_curves.json")["files"]) == 3
    assert (star.count("s0032.*fits"), star.count("s0030.*fits|tess-spoc.*fits")) == (1, 0)

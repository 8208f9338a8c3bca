"""A named planet's files, from a mirror and from the stand-in. Every star here is simulated."""

import json
import os
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

from downloading import checksums, offer
from sipva.archives.outages import Outage, Throttled
from sipva.archives.planet_files import alias_file, light_curves, planet_tables, star_tables
from sipva.archives.planning import Planner
from sipva.errors import InputError
from sipva.store.formats import read_json
from sipva.synthetic.demo_star import KIC

EPIC, ANY_FILE = 299000001, r"lc\.fits"


@pytest.fixture
def planner(config, missions, tmp_path):
    def build(mirror=None, offline=False, folder="downloads", **changes):
        quick = {"folder": str(tmp_path / folder), "backoff": 0}
        downloads = config["downloads"] | missions.settings | quick | changes
        return Planner(config | {"downloads": downloads, "offline": offline}, mirror)

    return build


def tess(planner, notes=None, tic=77):
    found = light_curves(planner, {"TIC": tic}, ["TESS"], [] if notes is None else notes)
    return checksums(found[0].files) if found else {}


def test_each_mission_has_the_mirrors_folder_of_the_first_number_with_data(
    planner, missions, tmp_path
):
    for folder in ("TIC12", "TIC13", "EPIC201000001", "000000012"):
        (tmp_path / "lightcurves" / folder).mkdir(parents=True)
        (tmp_path / "lightcurves" / folder / "flux.csv").touch()
    star = {"TIC": [11, 12, 13], "EPIC": 201000001, "KIC": 12}
    found = light_curves(planner(tmp_path), star, ["TESS", "K2"], [])
    assert [(each.mission, each.number, each.files[0].parent.name) for each in found] == [
        ("TESS", 12, "TIC12"),
        ("K2", 201000001, "EPIC201000001"),
    ]
    assert missions.requests == []


def test_only_the_best_product_of_each_visit_is_fetched_and_recorded(planner, missions, tmp_path):
    best = [*offer(missions, "SPOC", 77, 1), *offer(missions, "SPOC fast", 77, 1, 2)[1:]]
    best += [*offer(missions, "TESS-SPOC", 77, 1, 3)[1:], *offer(missions, "QLP", 77, 1, 3, 4)[2:]]
    offer(missions, "SPOC", 770, 1, 5)
    offer(missions, "K2", EPIC, 5, 6, 111, 112)
    corrected = offer(missions, "K2SFF", EPIC, 5, 111, 112)
    missions.busy, missions.page_size = 1, 5
    star, names, notes = {"TIC": [76, 77], "EPIC": EPIC, "KIC": KIC}, ["Kepler", "K2", "TESS"], []
    found = light_curves(planner(), star, names, notes)
    wanted = {"TESS": best, "K2": corrected, "Kepler": missions.files(f"{KIC:09d}")}
    assert {each.mission: checksums(each.files) for each in found} == {
        mission: checksums(files) for mission, files in wanted.items()
    }
    assert missions.count(ANY_FILE) - missions.count("kplr.*fits") == len(best + corrected)
    assert notes == [
        "Downloaded for TIC 77: SPOC 120 s (sector 1); SPOC 20 s (sector 2); TESS-SPOC (sector 3); "
        "QLP (sector 4). Passed over: SPOC 20 s (sector 1); TESS-SPOC (sector 1); "
        "QLP (sectors 1, 3).",
        f"Downloaded for EPIC {EPIC}: K2SFF (campaigns 5, 11a, 11b). "
        "Passed over: K2 (campaigns 5, 11a, 11b).",
        f"K2 was passed over for campaign 6 of EPIC {EPIC} (not corrected for the roll), and it "
        "has no other.",
    ]
    record = read_json(tmp_path / "downloads/provenance/TIC77_light_curves.json")
    keys = ("sector", "pipeline", "version", "exposure_s")
    assert sorted(tuple(entry[key] for key in keys) for entry in record["files"].values()) == [
        (1, "SPOC", "spoc-5.0.1", 120), (2, "SPOC", "spoc-5.0.1", 20),
        (3, "TESS-SPOC", "spoc-5.0.1", 1800), (4, "QLP", "v01", 1800),
    ]  # fmt: skip
    assert len(record["passed_over"]) == 4

    missions.requests.clear()
    for again in (planner(), planner(offline=True)):
        assert light_curves(again, star, names, repeated := []) == found
        assert repeated == notes
    mirrored = light_curves(planner(tmp_path / "downloads", folder="other"), star, names, [])
    assert [set(each.files) for each in mirrored] == [set(each.files) for each in found]
    assert missions.requests == []


def test_the_fast_cadence_is_taken_if_asked_for(planner, missions, tmp_path):
    usual, fast = offer(missions, "SPOC", 77, 1, 2), offer(missions, "SPOC fast", 77, 1)
    assert tess(planner()) == checksums(usual)
    assert tess(planner(tess_cadence=20)) == checksums([*fast, usual[1]])
    assert missions.count(ANY_FILE) == 3
    mirrored = planner(tmp_path / "downloads", offline=True, folder="other", tess_cadence=20)
    assert tess(mirrored) == checksums([*fast, usual[1]])


@pytest.mark.parametrize(
    ("fault", "reason", "is_asked_again"),
    [
        ("neighbour", "it is of TIC 78", False),
        (404, "HTTP 404", False),
        (503, "HTTP 503", True),
        (lambda body: body[:9000] + bytes(500) + body[9500:], "fails its checksum", True),
    ],
)
def test_a_product_that_cannot_be_had_gives_way_to_the_next(
    planner, missions, tmp_path, fault, reason, is_asked_again
):
    best = offer(missions, "SPOC", 77, 1, of=78 if fault == "neighbour" else None)
    second, _ = offer(missions, "TESS-SPOC", 77, 1), offer(missions, "QLP", 77, 1)
    if fault != "neighbour":
        missions.fail("-s_lc.fits", fault, times=99)
    assert tess(planner(), notes := []) == checksums(second)
    assert reason in " ".join(notes)
    assert checksums((tmp_path / "downloads").rglob("*.fits")) == checksums(second)
    missions.faults.clear()
    assert tess(planner()) == checksums(best if is_asked_again else second)


def test_an_outage_leaves_no_folder_and_the_next_run_resumes(planner, missions, tmp_path):
    files = offer(missions, "SPOC", 77, 1, 2, 3)
    missions.fail("s0001", "cut")
    missions.fail("s0003.*fits", 503, times=99)
    with pytest.raises(Outage, match="HTTP 503"):
        tess(planner())
    assert tess(planner(offline=True)) == {}
    missions.faults.clear()
    missions.requests.clear()
    assert tess(planner()) == checksums(files)
    assert missions.count(ANY_FILE) == 1


def test_the_file_server_stands_in_for_the_portal(planner, missions):
    files = offer(missions, "SPOC", 77, 1) + offer(missions, "QLP", 77, 2)
    missions.fail("Download/file", 500, times=99)
    assert tess(planner()) == checksums(files)


def test_a_wait_that_mast_asks_for_binds_all_its_services(planner, missions):
    offer(missions, "SPOC", 77, 1)
    offer(missions, "QLP", 77, 1)
    missions.fail(ANY_FILE, (429, {"Retry-After": "3600"}))
    with pytest.raises(Throttled):
        tess(planner())
    assert missions.count(ANY_FILE) == 1
    star_tables(planner(), {"TIC": 77}, notes := [])
    assert "MAST has asked for a pause" in notes[0]
    assert missions.count("Filtered.Tic") == 0


def test_a_new_sector_is_fetched_on_request_and_none_is_lost(planner, missions):
    first = checksums(old := offer(missions, "SPOC", 77, 1, 2))
    assert tess(planner()) == first
    old[0].unlink()
    new = checksums(offer(missions, "SPOC", 77, 3))
    assert tess(planner()) == first
    missions.requests.clear()
    assert tess(planner(refresh=True)) == first | new
    assert missions.count(ANY_FILE) == 1
    missions.fail("invoke", 503, times=99)
    assert tess(planner(refresh=True), notes := []) == first | new
    assert "only the earlier downloads of TIC 77 were used" in notes[0]


def test_a_file_damaged_since_is_fetched_again_or_refused_offline(planner, missions, tmp_path):
    files = offer(missions, "QLP", 77, 1, 2)  # which have no checksums of their own
    tess(planner())
    path = tmp_path / "downloads/lightcurves/TIC77" / files[0].name
    path.write_bytes(path.read_bytes()[:9000] + bytes(500) + path.read_bytes()[9500:])
    with pytest.raises(InputError, match="has changed"):
        tess(planner(offline=True))
    assert tess(planner()) == checksums(files)
    assert missions.count(ANY_FILE) == 3


def test_an_empty_search_is_told_and_is_not_final(planner, missions):
    assert light_curves(planner(), {"TIC": 77, "KIC": 5}, ["Kepler", "TESS"], notes := []) == []
    assert notes == [
        "MAST lists no Kepler light curves of KIC 5.",
        "MAST lists no TESS light curves of TIC 77.",
    ]
    files = offer(missions, "SPOC", 77, 1)
    assert tess(planner()) == checksums(files)


def test_two_planets_of_a_star_fetch_it_once(planner, missions):
    files = offer(missions, "SPOC", 77, 1, 2)
    with ThreadPoolExecutor() as pool:
        assert list(pool.map(tess, [planner(), planner()])) == [checksums(files)] * 2
    assert missions.count(ANY_FILE) == 2


def test_only_the_tables_that_a_mirror_lacks_are_fetched(planner, missions, tmp_path):
    missions.fail("from toi", lambda _: b"<html>Down for maintenance</html>")
    missions.fail("from ps", lambda body: body[:-40])
    files = {path.name: path for path in planet_tables(planner(), [])}
    names = {f"all_{name}.csv" for name in ("cumulative", "dr25", "toi", "ps", "k2pandc")}
    assert set(files) == names
    assert (missions.count("from toi"), missions.count("from ps")) == (2, 2)
    assert "9999.10,77," in files["all_toi.csv"].read_text()

    (mirror := tmp_path / "mirror/catalogs").mkdir(parents=True)
    for name in ("all_k2pandc.csv", "all_toi.csv", "all_cumulative.csv"):
        shutil.copy(files[name], mirror)
    missions.requests.clear()
    assert len(planet_tables(planner(mirror.parent, folder="other"), [])) == 4
    assert (missions.count("from ps"), len(missions.requests)) == (1, 1)
    assert len(planet_tables(planner(mirror.parent), [], beyond_mirror=True)) == 8

    missions.tables["toi"].append({"toi": "9999.11", "tid": 77})
    os.utime(files["all_toi.csv"], (0, 0))
    missions.requests.clear()
    planet_tables(planner(refresh=True), [])
    assert len(missions.requests) == 1
    assert "9999.11" in files["all_toi.csv"].read_text()


def test_aliases_are_kept_and_an_outage_is_not_an_unknown_name(planner, missions, tmp_path):
    path = alias_file(planner(), "BD+99 1 b", notes := [])
    assert json.loads(path.read_text())["manifest"]["resolved_name"] == "Simulated-1 b"
    assert alias_file(planner(), "BD-99 1 b", notes) is None
    assert notes == []
    missions.fail("aliaslookup", 502, times=99)
    assert alias_file(planner(tmp_path / "downloads", folder="other"), "bd+99 1b", notes) == path
    assert alias_file(planner(), "TIC 77", notes) is None
    assert "HTTP 502" in notes[0]


def test_the_stars_tables_follow_an_outage_and_then_serve_as_a_mirror(planner, missions, tmp_path):
    star, missions.stars[KIC] = {"TIC": 77, "KIC": KIC}, (1.0, 1.0)
    missions.fail("Filtered.Tic", 500, times=3)
    assert len(star_tables(planner(), star, notes := [])) == 3
    assert "the row of TIC 77 was not used" in notes[0]
    files = star_tables(planner(), star, notes := [])
    assert (len(files), notes) == (4, [])
    missions.requests.clear()
    assert set(star_tables(planner(tmp_path / "downloads", folder="other"), star, [])) == set(files)
    assert missions.requests == []

"""VizieR's tables are optional: its faults cost a warning, and are never kept."""

from dataclasses import replace

import numpy as np
import pytest

from downloading import client_for
from sipva.archives.client import DownloadSettings
from sipva.archives.ledger import Ledger
from sipva.archives.vizier import fetch_holczer, fetch_star, holczer_is_settled, vizier_sites
from sipva.store.formats import write_text
from sipva.synthetic.demo_star import HOST, KIC
from sipva.tables.measured_times import read_holczer
from sipva.tables.stars import read_star_tables
from standin import VIZIER_HEAD, Archives, holczer_rows

KOIS = ["9901.01", "9901.02"]


def page(text):
    return lambda body: text.encode()


OUTAGES = {
    "503": 503,
    "403": 403,
    "no connection": "drop",
    "error VOTable": page('<?xml version="1.0"?><VOTABLE>VizieR: no connection'),
    "error line": page(f"{VIZIER_HEAD}#INFO\tError=no connection\n"),
    "no database": page(f"{VIZIER_HEAD}#The database is not currently reachable.\n"),
    "empty catalog": page(VIZIER_HEAD),
}


def timed(files):
    return {koi for path in files for koi in read_holczer(path) or {}}


@pytest.mark.parametrize("outage", OUTAGES)
def test_an_outage_is_a_warning_and_the_next_run_asks_again(client, archives, outage):
    archives.fail("asu-tsv", OUTAGES[outage], times=99)
    notes = []
    assert fetch_holczer(client, HOST, KOIS, notes) == []
    assert notes[0].endswith("used for 9901.01, 9901.02; the next run asks again.")
    assert not Ledger(client.folder, "holczer", HOST).path.exists()

    archives.faults.clear()
    assert timed(fetch_holczer(client, HOST, KOIS, notes)) == {"9901.02"}
    assert len(notes) == 1
    assert holczer_is_settled(client.folder, HOST)


@pytest.mark.parametrize("outage", ["no connection", "no database", "empty catalog"])
def test_a_mirror_stands_in_without_a_wait(config, archives, tmp_path, waits, outage):
    with Archives(tmp_path, {}, {}) as broken:
        broken.fail("", OUTAGES[outage], times=99)
        mirror = archives.settings["vizier"]
        client, notes = client_for(config, tmp_path, broken.settings, vizier_mirrors=[mirror]), []
        assert timed(fetch_holczer(client, HOST, KOIS, notes)) == {"9901.02"}
    assert (notes, waits, broken.count("9901.02")) == ([], [], 0)
    assert all(origin.startswith(mirror) for origin in Ledger(tmp_path, "holczer", HOST).origins())


def test_public_mirrors_follow_only_a_public_site(config):
    default, own = DownloadSettings(**config["downloads"]), "http://127.0.0.1:1"
    assert len(vizier_sites(default)) == 3
    assert vizier_sites(replace(default, vizier=own)) == [own]
    assert vizier_sites(replace(default, vizier_mirrors=[])) == [default.vizier]


@pytest.mark.parametrize("outage", ["no connection", "no database"])
def test_later_stars_pay_one_request_for_an_outage(config, archives, tmp_path, waits, outage):
    archives.fail("", OUTAGES[outage], times=99)
    client, notes = client_for(config, tmp_path, archives.settings, backoff=1), []
    fetch_holczer(client, 1, ["1.01"], notes)
    waits.clear()
    archives.requests.clear()
    fetch_holczer(client, 2, ["2.01", "2.02"], notes)
    assert (waits, len(archives.requests), len(notes)) == ([], 1, 2)


def test_times_that_arrived_before_an_outage_are_used_then_and_later(client, archives):
    archives.fail("9901.01", 503, times=99)
    for _ in range(2):
        notes = []
        assert timed(fetch_holczer(client, HOST, KOIS[::-1], notes)) == {"9901.02"}
        assert "used for 9901.01;" in notes[0]
        archives.fail("", 503, times=99)


def test_a_planet_that_holczer_lacks_is_confirmed_once(client, archives):
    for _ in range(2):
        assert timed(fetch_holczer(client, HOST, ["9901.01"], [])) == set()
    assert archives.count("KOI=142.01") == 1


def test_a_single_empty_reply_is_not_believed(client, archives):
    archives.fail("asu-tsv", OUTAGES["empty catalog"])
    assert timed(fetch_holczer(client, HOST, ["9901.02"], [])) == {"9901.02"}


def test_an_empty_reply_kept_unchecked_by_an_earlier_version_is_asked_again(client):
    path = client.folder / "catalogs/K09901.02_holczer_table2.tsv"
    write_text(path, VIZIER_HEAD)
    Ledger(client.folder, "holczer", HOST).record(
        {path: "?-source=J/ApJS/225/9/table2&KOI=9901.02"}
    )
    assert not holczer_is_settled(client.folder, HOST)
    client.offline = True
    assert fetch_holczer(client, HOST, ["9901.02"], []) == [path]
    client.offline = False
    assert timed(fetch_holczer(client, HOST, ["9901.02"], [])) == {"9901.02"}


def test_a_damaged_table_is_not_used_during_an_outage(client, archives):
    table = fetch_holczer(client, HOST, ["9901.02"], [])[1]
    table.write_text(table.read_text()[:-50])
    archives.fail("", 503, times=99)
    assert table not in fetch_holczer(client, HOST, ["9901.02"], [])
    assert not holczer_is_settled(client.folder, HOST)


def test_all_of_more_than_fifty_transit_times_arrive(client, archives):
    times = 130 + 10.953 * np.arange(121) + 0.4 * np.sin(np.arange(121) / 9)
    archives.holczer["9901.01"] = holczer_rows("9901.01", times, 10.953)
    archives.fail("table3", lambda body: b"\n".join(body.split(b"\n")[:56]))
    table = read_holczer(fetch_holczer(client, HOST, ["9901.01"], [])[1])["9901.01"]
    assert table.times == pytest.approx(times, abs=1e-5)
    assert archives.count("table3") == 2


@pytest.mark.parametrize("outage", ["no connection", "no database", "empty catalog"])
def test_a_star_is_asked_for_again_after_an_outage_and_then_kept(client, archives, outage):
    archives.stars[KIC] = 0.9, 0.8
    archives.fail("asu-tsv", OUTAGES[outage], times=99)
    notes = []
    assert fetch_star(client, HOST, KIC, notes) == []
    assert "the next run asks again" in notes.pop()
    assert not list(client.folder.glob("[ps]*/*"))

    archives.faults.clear()
    files = fetch_star(client, HOST, KIC, notes)
    star = read_star_tables(files, notes)[0].star(KIC, notes)
    assert star.density.value == pytest.approx(1.41 * 0.9 / 0.8**3, rel=0.003)
    assert (star.source, notes) == ("Berger et al. 2020 (099000001_berger2020.tsv)", [])
    archives.requests.clear()
    assert (fetch_star(client, HOST, KIC, notes), archives.requests) == (files, [])


def test_a_star_that_berger_lacks_is_confirmed_once(client, archives):
    notes = []
    for _ in range(2):
        assert read_star_tables(fetch_star(client, HOST, KIC, notes), notes) == []
    assert (archives.count("KIC=11446443"), notes) == (1, [])

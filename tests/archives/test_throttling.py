"""An archive that asks for a pause gets all of it, from every route, job and run."""

from datetime import UTC, datetime

import pytest

from downloading import checksums, client_for, served
from sipva.archives import client as client_module
from sipva.archives.kepler_names import find_koi
from sipva.archives.ledger import Ledger
from sipva.archives.mast import fetch_light_curves
from sipva.archives.outages import Throttled
from sipva.archives.planning import Planner
from sipva.archives.tables import fetch_koi_rows
from sipva.archives.throttling import Embargo, asked_wait
from sipva.archives.vizier import fetch_holczer, fetch_star
from sipva.synthetic.demo_star import HOST, KIC
from standin import Archives

NOON = "Sun, 06 Nov 1994 12:00:00 GMT"


def pause(seconds, status=429):
    return status, {"Retry-After": str(seconds)}


def new_run(config, client):
    Planner(config | {"downloads": {"folder": client.folder}}, None).forget_outages()
    return client_module.Client(client.settings, offline=False)


@pytest.mark.parametrize(
    ("header", "seconds"),
    [
        (" 120 ", 120),
        ("1.5", 1.5),
        ("Sun, 06 Nov 1994 13:00:00 GMT", 3600),
        ("Sunday, 06-Nov-94 12:02:00 GMT", 120),
        ("Sun Nov  6 12:00:45 1994", 45),
        ("Sun, 06 Nov 1994 11:00:00 GMT", 0),
        *((nonsense, None) for nonsense in ("", "soon", "-5", "nan", "²")),
    ],
)
def test_retry_after_is_seconds_or_a_date_on_the_servers_clock(header, seconds):
    assert asked_wait({"Retry-After": header, "Date": NOON}) == seconds


@pytest.mark.parametrize("route", ["Mast.Caom.Filtered", "Mast.Caom.Products", "_lc_Q", "slc.fits"])
@pytest.mark.parametrize(
    "reply",
    [pause(200), (503, {"Retry-After": "Sun, 06 Nov 1994 12:03:20 GMT", "Date": NOON})],
    ids=["429, seconds", "503, date"],
)
def test_a_wait_is_sat_out_in_full_before_any_route_is_asked(client, archives, waits, route, reply):
    archives.fail(route, reply)
    take_fault, moments = archives.take_fault, []
    archives.take_fault = lambda request: moments.append(sum(waits)) or take_fault(request)
    notes = []
    assert checksums(fetch_light_curves(client, HOST, KIC, notes)) == served(archives)
    throttled = next(i for i, request in enumerate(archives.requests) if route in request)
    assert 200 <= moments[throttled + 1] == sum(waits) < 201
    assert notes == []


def test_a_long_wait_binds_later_runs_and_then_the_download_resumes(
    config, client, archives, waits
):
    archives.fail("slc.fits", pause(7200))
    with pytest.raises(Throttled, match="MAST has asked for a pause") as error:
        fetch_light_curves(client, HOST, KIC, [])
    said = datetime.fromisoformat(str(error.value).split("after ")[1][:19]).replace(tzinfo=UTC)
    assert 7200 <= said.timestamp() - client_module.time.time() < 7202
    assert waits == []

    archives.requests.clear()
    waits.append(3600)
    with pytest.raises(Throttled):
        fetch_light_curves(new_run(config, client), HOST, KIC, [])
    assert archives.requests == []
    assert len(fetch_koi_rows(client, HOST, [])) == 2, "other archives are still asked"

    waits.append(3500)
    files = fetch_light_curves(new_run(config, client), HOST, KIC, [])
    assert checksums(files) == served(archives)
    assert (waits[2:], archives.count("_lc_Q|llc")) == ([pytest.approx(100, abs=0.01)], 0)


@pytest.mark.parametrize(("reply", "gaps"), [(pause(40), [40, 40]), (429, [1, 2])])
def test_once_a_job_has_waited_in_vain_the_others_ask_nothing(
    config, archives, tmp_path, waits, reply, gaps
):
    archives.fail("", reply, times=99)
    for host in range(1, 5):
        with pytest.raises(Throttled):
            fetch_koi_rows(client_for(config, tmp_path, archives.settings, backoff=1), host, [])
    assert (len(archives.requests), waits) == (3, pytest.approx(gaps, abs=0.01))


def test_a_shorter_wait_never_replaces_a_longer_one(tmp_path):
    for end in (500, 900, 700):
        Embargo(tmp_path).extend(end)
    assert Embargo(tmp_path).end() == 900


def test_an_absurd_wait_is_still_reported(client, archives):
    archives.fail("", pause("9" * 400))
    with pytest.raises(Throttled, match="after 9999-"):
        fetch_koi_rows(client, HOST, [])


def test_a_wait_binds_a_search_by_name_but_not_another_address(config, client, archives):
    archives.fail("", pause(7200))
    with pytest.raises(Throttled):
        fetch_koi_rows(client, HOST, [])
    planner = Planner(config | {"downloads": vars(client.settings)}, None)
    with pytest.raises(Throttled):
        find_koi("Kepler-9 c", planner)
    assert len(archives.requests) == 1
    with Archives(archives.light_curves, archives.tables, {}) as other:
        assert fetch_koi_rows(client_for(config, client.folder, other.settings), HOST, [])


def test_a_throttling_vizier_is_a_warning_and_its_mirror_is_used(config, client, archives, waits):
    archives.fail("", pause(7200, 503))
    notes = []
    assert fetch_holczer(client, HOST, ["9901.02"], notes) == []
    assert fetch_star(client, HOST, KIC, notes) == []
    assert ["run again after" in note for note in notes] == [True, True]
    with Archives(archives.light_curves, {}, archives.holczer) as other:
        mirrors = [other.settings["vizier"]]
        client = client_for(config, client.folder, archives.settings, vizier_mirrors=mirrors)
        assert len(fetch_holczer(client, HOST, ["9901.02"], [])) == 2
    assert Ledger(client.folder, "holczer", HOST).origins()[0].startswith(mirrors[0])
    assert (len(archives.requests), waits) == (1, [])

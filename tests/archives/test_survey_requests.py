"""How much a survey asks of the archives, when they work and when they do not."""

from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import numpy as np
import pytest

from downloading import client_for
from sipva.archives.mast import fetch_light_curves
from sipva.archives.mirror import Mirror
from sipva.archives.outages import Throttled
from sipva.archives.survey_downloads import fetch_batch, survey_client
from sipva.archives.survey_files import SurveyFiles
from sipva.archives.vizier import fetch_holczer
from sipva.configuration import resolve
from sipva.synthetic.demo_star import HOST, KIC
from sipva.tables.measured_times import read_holczer
from standin import VIZIER_HEAD, holczer_rows

HOSTS = range(1, 33)
WHOLE = r"table\d&-out"


def true_times(host):
    return 130 + 7 * np.arange(60) + host / 100


@pytest.fixture
def survey(archives, tmp_path):
    """Simulated stars, of which the odd ones have a first planet in Holczer's table."""
    archives.holczer |= {f"{h}.01": holczer_rows(f"{h}.01", true_times(h), 7) for h in HOSTS[::2]}
    downloads = archives.settings | {"folder": str(tmp_path), "backoff": 0}
    config = resolve({"downloads": downloads})
    files = SurveyFiles(config, None)

    def fetch(hosts=HOSTS, times=True, light_curves=False):
        stars = [
            SimpleNamespace(
                host=host,
                kic=KIC,
                light_curves=[] if light_curves else ["in the mirror"],
                kois_to_time=[f"{host}.01", f"{host}.02"] if times else [],
            )
            for host in hosts
        ]
        return fetch_batch(survey_client(config), files, stars, lambda star: False)

    def check_times():
        for host in HOSTS:
            tables = [read_holczer(path) or {} for path in files.downloaded_times(host)]
            found = {koi: rows.times for table in tables for koi, rows in table.items()}
            expected = {f"{host}.01": pytest.approx(true_times(host), abs=1e-5)}
            assert tables and found == (expected if host % 2 else {})

    return SimpleNamespace(fetch=fetch, check_times=check_times, files=files)


def test_a_star_takes_two_requests_and_its_download_is_a_mirror(survey, archives):
    survey.fetch([HOST], light_curves=True)
    assert (archives.count("lightcurves"), len(archives.requests)) == (2, 4)
    mirror = Mirror(survey.files.own)
    assert len(mirror.light_curve_files(KIC)) == 4
    assert (mirror.catalogs.timed, mirror.catalogs.unreadable) == ({"9901.02"}, {})


def test_parallel_batches_fetch_holczers_tables_once(survey, archives):
    with ThreadPoolExecutor(3) as pool:
        deliveries = list(pool.map(survey.fetch, (HOSTS[i::4] for i in range(4))))
    survey.fetch()
    survey.check_times()
    assert (len(archives.requests), [each.warnings for each in deliveries]) == (2, [{}] * 4)


@pytest.mark.parametrize("folder", ["own", "shared"])
def test_times_that_were_fetched_by_koi_are_not_fetched_again(config, survey, archives, folder):
    client = client_for(config, getattr(survey.files, folder), archives.settings)
    files = fetch_holczer(client, 1, ["1.01", "1.02"], [])
    archives.requests.clear()
    survey.fetch([1])
    assert (archives.requests, survey.files.downloaded_times(1)) == ([], files)


def without_last(lines):
    return lambda body: b"\n".join(body.rstrip().split(b"\n")[:-lines]) + b"\n"


@pytest.mark.parametrize(
    ("table", "fault"),
    [
        ("table2", without_last(1)),
        ("table2", without_last(9)),
        ("table3", without_last(200)),
        ("table3", lambda body: VIZIER_HEAD.encode()),
        ("table3", 413),
    ],
)
def test_a_whole_table_that_is_short_or_refused_gives_way_to_single_kois(
    survey, archives, table, fault
):
    archives.fail(f"{table}&-out", fault, times=99)
    assert survey.fetch(HOSTS[:2]).warnings == {}
    asked = archives.count(WHOLE)
    assert survey.fetch().warnings == {}
    survey.check_times()
    assert archives.count(WHOLE) == asked


def test_a_koi_whose_rows_are_cut_short_is_asked_for_alone(survey, archives):
    archives.fail("table3&-out", without_last(3))
    survey.fetch([*HOSTS, HOST])
    times = read_holczer(survey.files.downloaded_times(HOST)[-1])["9901.02"].times
    assert (len(times), archives.count("KOI=")) == (len(archives.holczer["9901.02"]), 2)


@pytest.mark.parametrize(
    ("fault", "most"),
    [
        ((429, {"Retry-After": "3600"}), 1),
        ((503, {"Retry-After": "3600"}), 1),
        ((429, {"Retry-After": "45"}), 3),
        (429, 3),
    ],
)
def test_a_throttled_survey_stops_asking_in_every_batch(
    config, survey, archives, waits, fault, most
):
    archives.fail("", fault, times=999)
    for _ in range(3):
        delivery = survey.fetch(light_curves=True)
        assert len(delivery.problems) == len(delivery.warnings) == len(HOSTS)
        assert all("run again after" in why for why in delivery.problems.values())
    with pytest.raises(Throttled):
        fetch_light_curves(client_for(config, survey.files.shared, archives.settings), 1, KIC, [])
    assert archives.count("asu-tsv") == most
    assert len(archives.requests) == 2 * most


@pytest.mark.parametrize("status", [403, 503])
def test_a_batch_stops_at_a_server_that_serves_nothing(survey, archives, status):
    archives.fail("", status, times=999)
    delivery = survey.fetch(light_curves=True)
    assert len(delivery.problems) == len(delivery.warnings) == len(HOSTS)
    assert len(archives.requests) <= 3 + 2 * 6, "VizieR's tries, and two stars' on two routes"

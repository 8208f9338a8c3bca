"""Downloads, with the real client libraries, against a stand-in on loopback."""

import shutil
import socket
import threading
from dataclasses import replace

import numpy as np
import pytest
from astropy.io import fits

from builders import planet
from sipva.archives.client import Client, DownloadSettings, Outage
from sipva.archives.lookup import look_up
from sipva.archives.mast import fetch_light_curves
from sipva.archives.mirror import Mirror
from sipva.archives.phoenix import fetch_limb_darkening
from sipva.archives.tables import fetch_holczer, fetch_koi_rows
from sipva.errors import InputError
from sipva.io.measured_times import read_holczer
from sipva.io.store import read_json
from sipva.provenance import file_checksum
from sipva.records.planet import Measured
from sipva.synthetic.demo_star import HOST, KIC
from standin import VIZIER_HEAD, holczer_rows, loopback_settings

ANY_FILE = r"lc\.fits"


def client_for(config, folder, addresses, offline=False, **changes):
    quick = {"folder": str(folder), "read_timeout": 0.5, "backoff": 0}
    settings = DownloadSettings(**config["downloads"] | addresses | quick | changes)
    return Client(settings, offline=offline)


@pytest.fixture
def client(config, archives, tmp_path):
    return client_for(config, tmp_path / "downloads", archives.settings)


def checksums(paths):
    return {path.name: file_checksum(path) for path in paths}


def served(archives):
    return checksums(archives.files(f"{KIC:09d}"))


def test_a_download_is_a_mirror_with_checksums_and_is_not_repeated(client, archives):
    notes = []
    fetch_koi_rows(client, HOST, notes)
    fetch_holczer(client, HOST, ["9901.01", "9901.02"])
    files = fetch_light_curves(client, HOST, KIC, notes)
    assert notes == []
    assert any("_slc" in path.name for path in files)
    mirror = Mirror(client.folder)
    assert checksums(mirror.light_curve_files(mirror.kic("9901.01"))) == served(archives)
    assert (mirror.has_times("9901.01"), mirror.has_times("9901.02")) == (False, True)
    entry = read_json(client.folder / "provenance/K09901_light_curves.json")["files"]
    entry = entry[f"lightcurves/{KIC:09d}/{files[0].name}"]
    assert entry["sha256"] == served(archives)[files[0].name]
    assert "/Download/file?uri=" in entry["origin"]

    archives.requests.clear()
    client.offline = True
    assert fetch_light_curves(client, HOST, KIC, notes) == files
    assert len(fetch_koi_rows(client, HOST, notes)) == 2
    assert archives.requests == []


def zeroed(body):
    return body[:20000] + bytes(3000) + body[23000:]


def another_star(body):
    # Swapping two aligned words of the number keeps the checksum right.
    place = body.index(b"99000001", body.index(b"KEPLERID"))
    return body[:place] + b"00019900" + body[place + 8 :]


FAULTS = {
    "503": (503, "HTTP 503"),
    "stall": ("stall", "timed out"),
    "broken transfer": ("cut", "cut short"),
    "truncated file": (lambda body: body[:-2880], "cut short"),
    "zeroed rows": (zeroed, "checksum"),
    "wrong star": (another_star, f"not KIC {KIC}"),
    "empty reply": (lambda body: b"", "empty"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_passing_fault_is_retried(client, archives, fault):
    archives.fail(ANY_FILE, FAULTS[fault][0], times=2)
    assert checksums(fetch_light_curves(client, HOST, KIC, [])) == served(archives)
    assert archives.count(ANY_FILE) == len(served(archives)) + 2


@pytest.mark.parametrize("fault", FAULTS)
def test_a_lasting_fault_is_named_leaves_no_partial_star_and_can_be_resumed(
    client, archives, fault
):
    last = max(served(archives))
    archives.fail(last, FAULTS[fault][0], times=6)
    with pytest.raises(Outage, match=FAULTS[fault][1]):
        fetch_light_curves(client, HOST, KIC, [])
    assert archives.count(last) == 6  # three tries on each of two routes
    assert not (client.folder / "lightcurves").exists()

    shutil.rmtree(client.folder / "receipts", ignore_errors=True)
    archives.requests.clear()
    assert checksums(fetch_light_curves(client, HOST, KIC, [])) == served(archives)
    assert archives.count(ANY_FILE) == 1


def test_an_empty_search_is_an_error_and_never_becomes_a_cone_search(client, archives):
    with pytest.raises(Outage, match="the search found nothing"):
        fetch_light_curves(client, 7, 1234567, [])
    assert archives.count("Mast.Caom.Filtered") == 3
    assert not list(client.folder.glob("provenance/*"))


@pytest.mark.parametrize("how", [503, "stall"])
def test_the_file_server_stands_in_for_the_portal_and_that_is_recorded(client, archives, how):
    archives.fail("/api/", how, times=99)
    notes = []
    assert checksums(fetch_light_curves(client, HOST, KIC, notes)) == served(archives)
    assert "file server" in notes[0]
    fetch_light_curves(client, HOST, KIC, notes)
    assert notes[1] == notes[0], "the warning outlives the download"


def test_a_file_damaged_later_is_fetched_again_alone(client, archives):
    first = fetch_light_curves(client, HOST, KIC, [])[0]
    first.write_bytes(zeroed(first.read_bytes()))
    archives.requests.clear()
    assert checksums(fetch_light_curves(client, HOST, KIC, [])) == served(archives)
    assert archives.count(ANY_FILE) == 1


def test_a_lightkurve_cache_is_reused_except_for_its_half_written_file(config, archives, tmp_path):
    cache = tmp_path / f"cache/mastDownload/Kepler/kplr{KIC:09d}_lc_Q1"
    shutil.copytree(archives.light_curves / f"{KIC:09d}", cache)
    half = min(cache.iterdir())
    half.write_bytes(half.read_bytes()[:9000])
    client = client_for(
        config, tmp_path / "d", archives.settings, lightkurve_cache=str(tmp_path / "cache")
    )
    assert checksums(fetch_light_curves(client, HOST, KIC, [])) == served(archives)
    assert (archives.count(ANY_FILE), archives.count(half.name)) == (1, 1)


def test_a_koi_missing_from_dr25_takes_its_cumulative_row(client):
    files = fetch_koi_rows(client, HOST, [])
    assert "(DR25)" in look_up("9901.01", files)[0].target.source
    assert "(cumulative)" in look_up("9901.02", files)[0].target.source


@pytest.mark.parametrize(
    "how",
    [
        503,
        lambda body: b"",
        lambda body: b"<html>Down for maintenance</html>",
        lambda body: body[:-40],
        lambda body: body.replace(b"K09901", b"K09902"),
    ],
)
def test_a_catalog_outage_is_never_read_as_no_rows(client, archives, how):
    archives.fail("/TAP/", how, times=3)
    with pytest.raises(Outage, match=r"Exoplanet Archive .* mirror .* offline"):
        fetch_koi_rows(client, HOST, [])
    assert not list(client.folder.rglob("*.csv"))
    assert len(fetch_koi_rows(client, HOST, [])) == 2


def test_a_table_that_tap_refuses_comes_from_the_older_api(client, archives):
    archives.fail("TAP.*dr25", 400)
    notes = []
    assert "(DR25)" in look_up("9901.01", fetch_koi_rows(client, HOST, notes))[0].target.source
    assert "older API" in notes[0]


def test_all_of_more_than_fifty_transit_times_arrive(client, archives):
    times = 130 + 10.953 * np.arange(121) + 0.4 * np.sin(np.arange(121) / 9)
    archives.holczer["9901.01"] = holczer_rows("9901.01", times, 10.953)
    archives.fail("table3", lambda body: b"\n".join(body.split(b"\n")[:56]))
    table = read_holczer(fetch_holczer(client, HOST, ["9901.01"])[1])["9901.01"]
    assert table.times == pytest.approx(times, abs=1e-5)
    assert archives.count("table3") == 2


@pytest.mark.parametrize(
    "page",
    [
        '<?xml version="1.0"?><VOTABLE>VizieR: no connection',
        f"{VIZIER_HEAD}#INFO\tError=no connection\n",
    ],
)
def test_a_vizier_error_page_is_not_an_empty_table(client, archives, page):
    archives.fail("asu-tsv", lambda body: page.encode(), times=3)
    with pytest.raises(Outage, match="error page"):
        fetch_holczer(client, HOST, ["9901.02"])


def test_an_unreachable_archive_is_tried_for_one_star_only(config, tmp_path, capsys):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        client = client_for(config, tmp_path, loopback_settings(unused.getsockname()[1]))
        for host in (1, 2):
            with pytest.raises(Outage, match=r"cannot be reached .* mirror .* offline"):
                fetch_koi_rows(client, host, [])
    assert capsys.readouterr().out.count("Attempt") == 3


def test_offline_asks_nobody(client, archives):
    client.offline = True
    with pytest.raises(InputError, match="offline is true"):
        fetch_koi_rows(client, HOST, [])
    assert archives.requests == []


def write_atmospheres(folder, u1, u2):
    """Files in PHOENIX's layout for a simulated star whose darkening is known."""
    mu = np.geomspace(0.002, 1, 78)
    # A spherical model goes dark just inside its outermost ray, which is how LDTk finds the limb.
    plane = np.sqrt(np.clip((mu**2 - 0.03**2) / (1 - 0.03**2), 0, 1))
    for teff in range(5600, 6001, 100):
        for logg in (4.0, 4.5, 5.0):
            for metal in ("-1.0", "-0.0", "+0.5"):
                darker = u1 - 1e-4 * (teff - 5800) + 0.02 * float(metal) + 0.02 * (logg - 4.5)
                profile = (1 - darker * (1 - plane) - u2 * (1 - plane) ** 2) * np.where(
                    plane > 0, 1, 1e-3
                )
                spectra = fits.PrimaryHDU(np.outer(profile, np.ones(60)).astype("f4"))
                spectra.header.update(CRVAL1=4000.0, CDELT1=100.0)
                name = f"lte{teff:05d}-{logg:.2f}{metal}.PHOENIX-ACES-AGSS-COND-SPECINT-2011.fits"
                path = (
                    folder
                    / "SpecInt50FITS/PHOENIX-ACES-AGSS-COND-SPECINT-2011"
                    / f"Z{metal}"
                    / name
                )
                path.parent.mkdir(parents=True, exist_ok=True)
                fits.HDUList([spectra, fits.ImageHDU(mu)]).writeto(path)


def test_ldtk_priors_come_from_the_model_atmospheres(config, tmp_path, monkeypatch):
    monkeypatch.setenv("LDTK_ROOT", str(tmp_path / "ldtk"))
    pytest.importorskip("ldtk", reason="the optional extra ldtk is not installed")
    from pyftpdlib.authorizers import DummyAuthorizer
    from pyftpdlib.handlers import FTPHandler
    from pyftpdlib.servers import FTPServer

    write_atmospheres(tmp_path / "server", 0.45, 0.2)
    handler = type("Handler", (FTPHandler,), {"authorizer": DummyAuthorizer()})
    handler.authorizer.add_anonymous(str(tmp_path / "server"))
    server = FTPServer(("127.0.0.1", 0), handler)
    threading.Thread(target=server.serve_forever, kwargs={"timeout": 0.05}, daemon=True).start()
    client = client_for(
        config, tmp_path / "d", loopback_settings(server.address[1]), read_timeout=5
    )
    star = {
        "teff": Measured(5800, 50),
        "logg": Measured(4.5, 0.05),
        "metallicity": Measured(0, 0.05),
    }
    try:
        priors = read_json(fetch_limb_darkening(client, 1, replace(planet(), **star))[0])
    finally:
        server.close_all()
    assert priors["q1"]["value"] == pytest.approx(0.65**2, abs=0.04)
    assert priors["q2"]["value"] == pytest.approx(0.45 / 1.3, abs=0.04)
    assert 0 < priors["q1"]["error"] < 0.1
    with pytest.raises(InputError, match="Teff"):
        fetch_limb_darkening(client, 2, planet())

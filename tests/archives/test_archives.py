"""Downloads, with the real client libraries, against a stand-in on loopback."""

import json
import re
import shutil
import threading
from dataclasses import replace

import numpy as np
import pytest
from astropy.io import fits

from builders import planet
from downloading import checksums, client_for, closed_port, served
from sipva.archives.lookup import look_up
from sipva.archives.mast import fetch_light_curves
from sipva.archives.mirror import Mirror
from sipva.archives.outages import Outage
from sipva.archives.phoenix import fetch_limb_darkening
from sipva.archives.tables import fetch_koi_rows
from sipva.archives.vizier import fetch_holczer
from sipva.errors import InputError
from sipva.records.planet import Measured
from sipva.store.formats import read_json
from sipva.synthetic.demo_star import HOST, KIC
from standin import loopback_settings

ANY_FILE = r"lc\.fits"
SUN_LIKE = replace(
    planet(), teff=Measured(5800, 50), logg=Measured(4.5, 0.05), metallicity=Measured(0, 0.05)
)


def test_a_download_is_a_mirror_with_checksums_and_is_not_repeated(client, archives):
    notes = []
    fetch_koi_rows(client, HOST, notes)
    fetch_holczer(client, HOST, ["9901.01", "9901.02"], notes)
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
    archives.has_tars = False
    archives.fail(ANY_FILE, FAULTS[fault][0], times=2)
    assert checksums(fetch_light_curves(client, HOST, KIC, [])) == served(archives)
    assert archives.count(ANY_FILE) == len(served(archives)) + 2


@pytest.mark.parametrize("fault", FAULTS)
def test_a_lasting_fault_is_named_leaves_no_partial_star_and_can_be_resumed(
    client, archives, fault
):
    archives.has_tars, last = False, max(served(archives))
    archives.fail(last, FAULTS[fault][0], times=6)
    with pytest.raises(Outage, match=FAULTS[fault][1]):
        fetch_light_curves(client, HOST, KIC, [])
    assert archives.count(last) == 6  # three tries on each of two routes
    assert not (client.folder / "lightcurves").exists()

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


def with_more_products(rename):
    """A change of the portal's reply that lists each product again, under another name."""

    def change(body):
        reply = json.loads(body)
        reply["data"] += [json.loads(rename(json.dumps(row))) for row in reply["data"]]
        return json.dumps(reply).encode()

    return change


@pytest.mark.parametrize(
    "rename",
    [
        lambda row: row.replace(f"{KIC:09d}", "099000002"),
        lambda row: re.sub(
            r'(provenance_name": ")Kepler',
            r"\1KBONUS-BKG",
            re.sub(r"kplr(\d{9})-", r"hlsp_kbonus-bkg_kplr\1-", row),
        ),
    ],
    ids=["a neighbouring star", "another author"],
)
def test_only_the_stars_own_mission_files_are_taken_from_a_search(client, archives, rename):
    archives.fail("Mast.Caom", with_more_products(rename), times=2)
    notes = []
    assert checksums(fetch_light_curves(client, HOST, KIC, notes)) == served(archives)
    assert (archives.count("Download/file"), notes) == (2, []), "a tar, and the one short month"


def test_a_file_damaged_later_is_fetched_again_alone(client, archives):
    first = fetch_light_curves(client, HOST, KIC, [])[0]
    first.write_bytes(zeroed(first.read_bytes()))
    archives.requests.clear()
    assert checksums(fetch_light_curves(client, HOST, KIC, [])) == served(archives)
    assert (archives.count(ANY_FILE), archives.count(r"\.tar")) == (1, 0)


def test_a_lightkurve_cache_is_reused_except_for_its_half_written_file(config, archives, tmp_path):
    cache = tmp_path / f"cache/mastDownload/Kepler/kplr{KIC:09d}_lc_Q1"
    shutil.copytree(archives.light_curves / f"{KIC:09d}", cache)
    half = min(cache.iterdir())
    half.write_bytes(half.read_bytes()[:9000])
    client = client_for(
        config, tmp_path / "d", archives.settings, lightkurve_cache=str(tmp_path / "cache")
    )
    assert checksums(fetch_light_curves(client, HOST, KIC, [])) == served(archives)
    assert (archives.count("Download/file"), archives.count(half.name)) == (1, 1)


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
    try:
        priors = read_json(fetch_limb_darkening(client, 1, SUN_LIKE)[0])
    finally:
        server.close_all()
    assert priors["q1"]["value"] == pytest.approx(0.65**2, abs=0.04)
    assert priors["q2"]["value"] == pytest.approx(0.45 / 1.3, abs=0.04)
    assert 0 < priors["q1"]["error"] < 0.1
    with pytest.raises(InputError, match="Teff"):
        fetch_limb_darkening(client, 2, planet())


def test_ldtk_with_no_network_and_no_cache_says_so_and_keeps_nothing(config, tmp_path, monkeypatch):
    monkeypatch.setenv("LDTK_ROOT", str(tmp_path / "ldtk"))
    pytest.importorskip("ldtk", reason="the optional extra ldtk is not installed")
    with closed_port() as port:
        client = client_for(config, tmp_path / "d", loopback_settings(port))
        with pytest.raises(Outage, match=r"PHOENIX server cannot be reached .* offline"):
            fetch_limb_darkening(client, 1, SUN_LIKE)
    client.offline = True
    with pytest.raises(InputError, match="lacks the limb darkening"):
        fetch_limb_darkening(client, 1, SUN_LIKE)
    assert not [*client.folder.rglob("*.json"), *client.folder.rglob("*.pkl")]

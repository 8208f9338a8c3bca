"""A network that drops, is absent, or shows a certificate that nobody trusts."""

import ssl
import subprocess

import pytest

from downloading import checksums, client_for, closed_port, served
from sipva.archives.mast import fetch_light_curves
from sipva.archives.outages import Outage
from sipva.archives.tables import fetch_koi_rows
from sipva.archives.vizier import fetch_holczer
from sipva.synthetic.demo_star import HOST, KIC
from standin import Archives, loopback_settings


@pytest.fixture
def patient(config, archives, tmp_path):
    """A client with the default waits."""
    return client_for(config, tmp_path, archives.settings, backoff=config["downloads"]["backoff"])


@pytest.mark.parametrize("seconds", [3.5, 60])
def test_a_drop_of_up_to_a_minute_fails_nothing(patient, archives, waits, seconds):
    archives.take_fault = lambda request: "drop" if sum(waits) < seconds else None
    notes = []
    assert len(fetch_koi_rows(patient, HOST, notes)) == 2
    waits.clear()
    assert len(fetch_holczer(patient, HOST, ["9901.02"], notes)) == 2
    waits.clear()
    assert checksums(fetch_light_curves(patient, HOST, KIC, notes)) == served(archives)
    assert notes == []


def test_with_no_network_one_star_waits_a_minute_and_the_rest_ask_once(
    config, tmp_path, waits, capsys
):
    with closed_port() as port:
        client = client_for(config, tmp_path, loopback_settings(port), backoff=1)
        for host in range(1, 6):
            with pytest.raises(Outage, match=r"cannot be reached .* mirror .* offline"):
                fetch_koi_rows(client, host, [])
    assert waits == [1, 2, 4, 8, 16, 30]
    assert capsys.readouterr().out.count("Attempt 1 ") == 5


def test_a_download_works_as_soon_as_the_network_is_back(patient, archives, waits):
    archives.fail("", "drop", times=7)
    with pytest.raises(Outage, match="no connection"):
        fetch_koi_rows(patient, HOST, [])
    assert len(fetch_koi_rows(patient, HOST, [])) == 2
    archives.fail("", "drop", times=4)
    assert len(fetch_koi_rows(patient, HOST + 1, [])) == 2, "the next drop is ridden out again"


@pytest.mark.parametrize(
    ("fault", "attempts", "backoff", "expected"),
    [(503, 4, 2, [2, 4, 8]), ("drop", 1, 1, []), ("drop", 3, 0, [0, 0])],
)
def test_attempts_and_backoff_set_the_waits(
    config, archives, tmp_path, waits, fault, attempts, backoff, expected
):
    archives.fail("", fault, times=99)
    client = client_for(config, tmp_path, archives.settings, attempts=attempts, backoff=backoff)
    with pytest.raises(Outage):
        fetch_koi_rows(client, HOST, [])
    assert waits == expected


def test_a_portal_that_drops_downloads_is_not_asked_for_every_file(client, archives):
    archives.fail("Download/file", "drop", times=99)
    assert checksums(fetch_light_curves(client, HOST, KIC, [])) == served(archives)
    assert archives.count("Download/file") == 1


def test_an_untrusted_certificate_is_named_and_the_advice_works(
    config, archives, tmp_path, waits, monkeypatch
):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    command = (
        "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=stand-in "
        "-addext subjectAltName=IP:127.0.0.1"
    )
    files = ["-keyout", key, "-out", certificate]
    subprocess.run([*command.split(), *files], check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate, key)
    named = r"certificate that cannot be verified; .* REQUESTS_CA_BUNDLE"
    with Archives(archives.light_curves, archives.tables, archives.holczer, tls) as server:
        client, notes = client_for(config, tmp_path / "d", server.settings, read_timeout=5), []
        with pytest.raises(Outage, match=f"^The Exoplanet Archive .*{named}"):
            fetch_koi_rows(client, HOST, notes)
        with pytest.raises(Outage, match=f"^MAST has .*{named}"):
            fetch_light_curves(client, HOST, KIC, notes)
        assert fetch_holczer(client, HOST, ["9901.02"], notes) == []
        assert "REQUESTS_CA_BUNDLE" in notes.pop()
        assert waits == []

        monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(certificate))
        assert checksums(fetch_light_curves(client, HOST, KIC, notes)) == served(archives)
        assert notes == []

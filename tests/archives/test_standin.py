"""The stand-in is only worth something if the archives' own client libraries accept it."""

import csv
import gzip
import json
import re

import lightkurve
import pytest
from astroquery.ipac.nexsci.nasa_exoplanet_archive import conf, core
from astroquery.mast import Catalogs, Observations
from astroquery.mast.discovery_portal import PortalAPI

from downloading import client_for, offer
from sipva.archives import portal
from standin_missions import PS, TOI


@pytest.fixture
def redirected(missions, monkeypatch):
    """The libraries' addresses are fixed at import, so each is moved by hand."""
    address = missions.settings["mast"]
    for name in ("MAST_REQUEST_URL", "COLUMNS_CONFIG_URL", "MAST_DOWNLOAD_URL"):
        moved = re.sub("^https://[^/]+", address, getattr(PortalAPI, name))
        monkeypatch.setattr(PortalAPI, name, moved)
    monkeypatch.setattr(core.NasaExoplanetArchiveClass, "URL_TAP", f"{address}/TAP")
    lookup = f"{address}/cgi-bin/Lookup/nph-aliaslookup.py?objname="
    lightkurve.search_lightcurve.cache_clear()
    with conf.set_temp("url_tap", f"{address}/TAP"), conf.set_temp("url_aliaslookup", lookup):
        yield missions
    lightkurve.search_lightcurve.cache_clear()


def last_request(server):
    return json.loads(server.requests[-1].partition("request=")[2])


def test_lightkurve_finds_every_product_of_the_star_alone(redirected, tmp_path):
    for author in ("SPOC", "SPOC fast", "TESS-SPOC", "QLP"):
        offer(redirected, author, 77, 30)
    offer(redirected, "SPOC", 78, 30)
    offer(redirected, "K2", 299000001, 5)
    (corrected,) = offer(redirected, "K2SFF", 299000001, 5)
    redirected.busy, redirected.page_size = 1, 3
    assert len(Observations.query_criteria(target_name="77")) == 4
    redirected.page_size = 100  # astroquery reads only the first page of a list of files
    tess = lightkurve.search_lightcurve("TIC 77")
    assert sorted(zip(tess.author, tess.exptime.value, strict=True)) == [
        ("QLP", 1800), ("SPOC", 20), ("SPOC", 120), ("TESS-SPOC", 1800)
    ]  # fmt: skip
    assert set(tess.mission) == {"TESS Sector 30"}
    (row,) = lightkurve.search_lightcurve("EPIC 299000001", author="K2SFF").table
    Observations._download_file(
        f"{PortalAPI.MAST_DOWNLOAD_URL}?uri={row['dataURI']}", tmp_path / "k2.fits", verbose=False
    )
    assert (tmp_path / "k2.fits").read_bytes() == corrected.read_bytes()
    assert lightkurve.read(tmp_path / "k2.fits").meta["AUTHOR"] == "K2SFF"


def test_we_ask_mast_what_astroquery_asks(redirected, config, tmp_path):
    offer(redirected, "SPOC", 77, 30, 31)
    client = client_for(config, tmp_path, redirected.settings)

    def both_ask(theirs, ours):
        answer, asked = theirs(), last_request(redirected)
        own_answer = ours()
        for key in ("service", "params", "format", "pagesize", "page"):
            assert last_request(redirected)[key] == asked[key]
        return answer, own_answer

    star, text = both_ask(
        lambda: Catalogs.query_criteria(catalog="Tic", ID=77), lambda: portal.tic_table(client, 77)
    )
    assert star["rho"][0] == float(next(csv.DictReader(text.splitlines()))["rho"]) == 1.76
    kinds = ["cube", "timeseries"]
    table, rows = both_ask(
        lambda: Observations.query_criteria(target_name=77, project="TESS", dataproduct_type=kinds),
        lambda: portal.observations(client, "TESS", 77),
    )
    both_ask(
        lambda: Observations.get_product_list(table[:1]),
        lambda: portal.light_curve_products(client, rows[:1]),
    )


def test_astroquery_reads_the_tables_and_the_aliases(redirected):
    archive = core.NasaExoplanetArchiveClass()
    assert list(archive.query_criteria("toi", select="tid,pl_orbper")["tid"]) == [77]
    with pytest.raises(core.InvalidQueryError):
        archive.query_criteria("toi", select="pl_trandur")
    assert archive.query_aliases("tic 77 B")[0] == "Simulated-1 b"
    assert "TIC 77" in archive.query_aliases("Simulated-1")
    with pytest.warns(core.NoResultsWarning):
        assert archive.query_aliases("Simulated-2") == []


def test_its_columns_are_those_of_the_archives_exports(real_mirror):
    def headings(pattern):
        with gzip.open(next(real_mirror.glob(pattern)), "rt") as file:
            return set(next(line for line in file if line[0] != "#").strip().split(","))

    assert set(TOI) == headings("catalogs/toi_*")
    documented = {"default_flag", "pl_refname", "pl_tsystemref", "pl_pubdate"}
    assert set(PS) - headings("replies/pscomppars_*") - headings("catalogs/ps_*") == documented

import csv
import shutil
import time
from types import SimpleNamespace

import pytest

from downloading import client_for
from standin_missions import Missions


@pytest.fixture
def client(config, archives, tmp_path):
    return client_for(config, tmp_path / "downloads", archives.settings)


@pytest.fixture
def waits(monkeypatch):
    """The seconds of each wait between tries. They pass at once, on the client's own clock."""
    waited = []
    clock = SimpleNamespace(sleep=waited.append, monotonic=lambda: 1 + sum(waited))
    started = time.time()
    clock.time = lambda: started + sum(waited)
    monkeypatch.setattr("sipva.archives.client.time", clock)
    return waited


@pytest.fixture
def missions(mirror, tmp_path):
    """The whole stand-in, with the demo's Kepler star and a simulated row in each table."""
    with open(mirror / "catalogs/simulated_kois.csv") as file:
        kois = list(csv.DictReader(file))
    planet = {"pl_name": "Simulated-1 b", "pl_orbper": 3.5, "tic_id": "TIC 77"}
    tables = {"cumulative": kois, "q1_q17_dr25_koi": kois, "ps": [planet]}
    tables["toi"] = [{"toi": "9999.10", "tid": 77, "pl_orbper": 3.5}]
    tables["k2pandc"] = [planet | {"epic_candname": "EPIC 299000001.01"}]
    shutil.copytree(mirror / "lightcurves", tmp_path / "served")
    with Missions(tmp_path / "served", tables) as server:
        server.tic[77] = {"mass": 0.9, "rad": 0.8, "rho": 1.76, "e_rho": 0.3}
        server.systems["Simulated-1"] = ["TIC 77", "BD+99 1"]
        yield server

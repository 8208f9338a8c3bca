import time
from types import SimpleNamespace

import pytest

from downloading import client_for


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

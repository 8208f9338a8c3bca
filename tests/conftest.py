import ipaddress
import os
import socket
from pathlib import Path

import pytest
from hypothesis import settings

from sipva.configuration import resolve

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def only_loopback():
    """No test may look up or reach another machine."""
    real = socket.getaddrinfo

    def guarded(host, *args, **kwargs):
        if host != "localhost" and not (
            host[0].isdigit() and ipaddress.ip_address(host).is_loopback
        ):
            raise AssertionError(f"A test tried to reach {host}.")
        return real(host, *args, **kwargs)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(socket, "getaddrinfo", guarded)
        yield


@pytest.fixture(scope="session")
def config():
    return resolve()


@pytest.fixture(scope="session")
def real_mirror():
    if not os.environ.get("SIPVA_MIRROR"):
        pytest.skip("needs real Kepler data: set SIPVA_MIRROR to a mirror (docs/development.md)")
    return Path(os.environ["SIPVA_MIRROR"]).resolve()

"""What the tests of downloads share."""

import socket
from contextlib import contextmanager

from sipva.archives.client import Client, DownloadSettings
from sipva.provenance import file_checksum
from sipva.synthetic.demo_star import KIC


def client_for(config, folder, addresses, offline=False, **changes):
    quick = {"folder": str(folder), "read_timeout": 0.5, "backoff": 0}
    settings = DownloadSettings(**config["downloads"] | addresses | quick | changes)
    return Client(settings, offline=offline)


@contextmanager
def closed_port():
    """A loopback port of ours on which nothing listens."""
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        yield unused.getsockname()[1]


def checksums(paths):
    return {path.name: file_checksum(path) for path in paths}


def served(archives):
    return checksums(archives.files(f"{KIC:09d}"))

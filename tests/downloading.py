"""What the tests of downloads share."""

import socket
from contextlib import contextmanager

import numpy as np

from sipva.archives.client import Client, DownloadSettings
from sipva.provenance import file_checksum
from sipva.synthetic.demo_star import KIC
from standin_missions import write_product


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


def offer(server, author, number, *visits, of=None):
    """Put a short, flat, simulated light curve of each visit on the stand-in."""
    step = {"SPOC": 120, "SPOC fast": 20}.get(author, 1765.46 if "K2" in author else 1800) / 86400
    flux = 1 + 1e-3 * np.random.default_rng(0).normal(size=300)
    times = {visit: 2000 + 30 * (visit % 50) + step * np.arange(300) for visit in visits}
    root = server.light_curves
    return [write_product(root, author, number, v, times[v], flux, of=of) for v in visits]

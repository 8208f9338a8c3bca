"""Limb darkening from PHOENIX model atmospheres, through the optional package LDTk."""

import fcntl
import ftplib
import importlib.util
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from sipva.archives.client import Client
from sipva.archives.ledger import Ledger
from sipva.errors import InputError
from sipva.model.geometry import q_from_u
from sipva.records.planet import Planet
from sipva.store.formats import write_json

_PROFILES, _STEPS = 500, 20_000


def _compute_priors(client: Client, star: list[tuple[float, float]], cache: Path) -> dict[str, Any]:
    import ldtk

    def connect(_: str) -> ftplib.FTP:
        """LDTk's own connection has a fixed address and no time-out."""
        host, _, port = client.settings.phoenix.partition(":")
        connection = ftplib.FTP(timeout=client.settings.read_timeout)
        connection.connect(host, int(port or 21), client.settings.connect_timeout)
        return connection

    # LDTk takes any file in its cache for whole, and an interrupted transfer leaves a part.
    for path in cache.glob("*/*.fits"):
        if path.stat().st_size % 2880 or not path.stat().st_size:
            path.unlink()
    # It draws from numpy's global generator. The result is a property of the star, so no run's
    # seed belongs in it.
    np.random.seed(0)  # noqa: NPY002
    own_connection, ldtk.client.FTP = ldtk.client.FTP, connect
    try:
        creator = ldtk.LDPSetCreator(*star, [ldtk.kepler], cache=str(cache))
    finally:
        ldtk.client.FTP = own_connection
    chain = creator.create_profiles(_PROFILES).coeffs_qd(
        do_mc=True, n_mc_samples=_STEPS, return_cm=True
    )
    u1, u2 = np.random.multivariate_normal(chain[0][0], chain[1][0], _STEPS).T  # noqa: NPY002
    q1, q2 = q_from_u(u1, u2)
    return {name: {"value": q.mean(), "error": q.std()} for name, q in (("q1", q1), ("q2", q2))}


def fetch_limb_darkening(client: Client, host: int, planet: Planet) -> list[Path]:
    """q1 and q2 in Kepler's passband, with LDTk's own errors."""
    ledger = Ledger(client.folder, "limb_darkening", host)
    if (files := ledger.files()) is not None:
        return files
    if importlib.util.find_spec("ldtk") is None:
        raise InputError("priors.limb_darkening is ldtk, which needs `pip install ldtk`.")
    values = (planet.teff, planet.logg, planet.metallicity)
    star = [(value.value, value.error) for value in values if value and value.error]
    if len(star) < len(values):
        raise InputError(
            f"LDTk needs Teff, log g and [Fe/H] with errors, which {planet.name} lacks."
        )
    cache = client.folder / "phoenix"
    cache.mkdir(parents=True, exist_ok=True)
    with open(cache / "lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # stars share model files
        wanted = f"the limb darkening of {planet.name}"
        priors = client.retry(
            wanted, {"The PHOENIX server": partial(_compute_priors, client, star, cache)}
        )
    path = client.folder / "limb_darkening" / f"K{host:05d}.json"
    write_json(path, priors)
    return ledger.record({path: f"LDTk, from ftp://{client.settings.phoenix}"})

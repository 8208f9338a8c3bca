"""From a planet's Kepler name, such as Kepler-9 c, to its KOI."""

from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path

from sipva.archives.mirror import Catalogs
from sipva.archives.planning import Planner
from sipva.errors import InputError
from sipva.records.koi import kepler_name, koi_name
from sipva.tables.folders import data_files
from sipva.tables.koi_catalog import CatalogRow, read_koi_rows


def _kois_by_name(hosts: Mapping[int, Iterable[CatalogRow]], star: str) -> dict[str, str]:
    rows = (row for own in hosts.values() for row in own)
    named = ((row.kepler_name or "", row.koi) for row in rows)
    return {name: koi for name, koi in named if name.startswith(f"{star} ")}


def _check_reply(path: Path) -> None:
    if read_koi_rows(path) is None:
        raise InputError("the reply is not a KOI table")


def _fetch_rows(planner: Planner, star: str, path: Path) -> None:
    from sipva.archives.fetching import client_for

    client = client_for(planner.config)
    query = {
        "query": f"select * from cumulative where kepler_name like '{star} %'",
        "format": "csv",
    }
    address = f"{client.settings.exoplanet_archive}/TAP/sync"
    download = partial(client.download, address, query, path, _check_reply)
    client.retry(f"the KOIs of {star}", {"The Exoplanet Archive": download})


def find_koi(text: object, planner: Planner) -> str:
    """The KOI that `text` names, by number or by Kepler name.

    A name is sought in the mirror, then among earlier downloads, then in the Exoplanet Archive.
    """
    if not (name := kepler_name(text)):
        try:
            return koi_name(text)
        except InputError:
            raise InputError(
                f"{text!r} is neither a KOI such as 377.02 nor a name such as 'Kepler-9 c'."
            ) from None
    star, offline = name.split()[0], planner.config["offline"]
    reply = planner.downloads / "names" / f"{star}.csv"
    known = _kois_by_name(planner.mirror.catalogs.rows, star)
    if name not in known:
        earlier = [*data_files(planner.downloads / "catalogs"), *filter(Path.exists, [reply])]
        known |= _kois_by_name(Catalogs.read(earlier).rows, star)
    if name not in known and not offline:
        _fetch_rows(planner, star, reply)
        known |= _kois_by_name(read_koi_rows(reply) or {}, star)
    if name not in known:
        hint = f"that star has only {', '.join(sorted(known))}" if known else "give its KOI number"
        raise InputError(f"{name} is in no KOI catalog{' at hand' if offline else ''}; {hint}.")
    return known[name]

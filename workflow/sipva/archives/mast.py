"""Kepler light curves from MAST: found through lightkurve, fetched and verified here."""

import re
import shutil
import warnings
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from requests import Response
from requests.adapters import HTTPAdapter

from sipva.archives.client import Client, Result
from sipva.archives.ledger import Ledger
from sipva.archives.outages import Outage, Throttled
from sipva.archives.survey_files import BOTH_CADENCES, LONG_ONLY, SURVEY_FOLDER
from sipva.archives.tar_files import unpack
from sipva.errors import InputError
from sipva.readers.fits_check import check_fits
from sipva.store.formats import atomic

_PORTAL = "https://mast.stsci.edu"
FILE_SERVER = "MAST's file server"

_Getter = Callable[[str, Mapping[str, str] | None], Result]


class Listing(NamedTuple):
    """A star's files, each with its MAST URI if the portal listed it."""

    files: dict[str, str]
    tars: dict[str, str]  # one for each cadence, of all its files


def _tar_pattern(kic: int) -> str:
    """The digits count the files of each quarter, so the name cannot be known without a listing."""
    return rf"kplr{kic:09d}_[ls]c_Q\d{{17,18}}\.tar"


def _file_pattern(kic: int) -> str:
    return rf"kplr{kic:09d}-\d{{13}}_[ls]lc\.fits"


def _static_folder(client: Client, kic: int) -> str:
    number = f"{kic:09d}"
    return f"{client.settings.mast_files}/missions/kepler/lightcurves/{number[:4]}/{number}/"


class _PortalAdapter(HTTPAdapter):
    """Gives astroquery's requests a time-out and our address for MAST; it offers neither."""

    def __init__(self, client: Client) -> None:
        super().__init__()
        self.client = client

    def send(self, request: Any, *arguments: Any, **options: Any) -> Response:
        request.url = self.client.settings.mast + request.url.removeprefix(_PORTAL)
        options["timeout"] = self.client.timeout
        response = super().send(request, *arguments, **options)
        response.raise_for_status()  # astroquery would not always pass on a Retry-After
        is_answer = request.url.endswith("/invoke") and response.status_code == 200
        reply = response.json() if is_answer else {}
        # After an empty search, lightkurve would take whatever lies nearby on the sky.
        if reply.get("status") == "COMPLETE" and not reply.get("data"):
            raise LookupError("the search found nothing")
        return response


def search_portal(client: Client, kic: int) -> Listing:
    with warnings.catch_warnings(action="ignore"):
        import lightkurve
        from astroquery.mast import Observations  # type: ignore[import-untyped]

        # lightkurve remembers answers, wrong ones included, so a retry would learn nothing.
        lightkurve.search_lightcurve.cache_clear()
        Observations._session.mount(f"{_PORTAL}/", _PortalAdapter(client))
        try:
            table = lightkurve.search_lightcurve(
                f"KIC {kic}", mission="Kepler", author="Kepler"
            ).table
        finally:
            Observations._session.adapters.pop(f"{_PORTAL}/").close()
    names = {str(row["productFilename"]): str(row["dataURI"]) for row in table}
    found = {name: uri for name, uri in names.items() if re.fullmatch(_file_pattern(kic), name)}
    if not found:
        # Every KOI was observed, so this is a fault and never an answer.
        raise LookupError("the search found nothing")
    # An observation is named as its tar, which lies beside its files.
    folder = next(iter(found.values())).rpartition("/")[0]
    tars = {f"{row['obs_id']}.tar" for row in table}
    return Listing(found, {t: f"{folder}/{t}" for t in tars if re.fullmatch(_tar_pattern(kic), t)})


def list_static_folder(client: Client, kic: int) -> Listing:
    page = client.get(_static_folder(client, kic)).text
    names, tars = re.findall(_file_pattern(kic), page), re.findall(_tar_pattern(kic), page)
    if not names:
        raise LookupError("the listing is empty")
    return Listing(dict.fromkeys(names, ""), dict.fromkeys(tars, ""))


def _search(client: Client, kic: int, notes: list[str]) -> Listing:
    routes = {
        "MAST": partial(search_portal, client, kic),
        FILE_SERVER: partial(list_static_folder, client, kic),
    }
    listed = client.retry(f"the light curves of KIC {kic}", routes)
    if not any(listed.files.values()):
        notes.append("MAST's search failed, so the light curves were listed from its file server.")
    return listed


def _is_sound(path: Path, kic: int) -> bool:
    try:
        check_fits(path, {"KIC": kic})
    except InputError:
        return False
    return True


def _in_lightkurve_cache(client: Client, kic: int) -> dict[str, Path]:
    cache = client.settings.lightkurve_cache
    if cache == "auto":
        import lightkurve

        cache = lightkurve.config.get_cache_dir()
    pattern = f"mastDownload/Kepler/kplr{kic:09d}*/*.fits"
    return {path.name: path for path in Path(cache).expanduser().glob(pattern)} if cache else {}


def _fetch(client: Client, kic: int, name: str, uri: str, get: _Getter[Result]) -> Result:
    """Call `get` with an address of the file and its query, by either of MAST's servers."""
    portal = f"{client.settings.mast}/api/v0.1/Download/file"
    routes = {"MAST": partial(get, portal, {"uri": uri})} if uri else {}
    routes[FILE_SERVER] = partial(get, _static_folder(client, kic) + name, None)
    return client.retry(name, routes)


def _download(
    client: Client, kic: int, listing: Listing, missing: list[str], staging: Path, notes: list[str]
) -> dict[str, str]:
    """Fetch the `missing` files, and say whence. A cadence that lacks most comes as one tar."""
    origins: dict[str, str] = {}
    check = partial(check_fits, identifiers={"KIC": kic})
    for tar, uri in sorted(listing.tars.items()):
        ending = "_llc.fits" if "_lc_" in tar else "_slc.fits"
        names = [name for name in missing if name.endswith(ending)]
        if len(names) <= max(1, sum(name.endswith(ending) for name in listing.files) / 2):
            continue
        try:
            origins |= _fetch(client, kic, tar, uri, partial(unpack, client, names, staging, check))
            problem = f"{tar} was incomplete or damaged"
        except Throttled:
            raise
        except Outage as outage:
            problem = outage.problem
        if left := [name for name in names if name not in origins]:
            notes.append(f"{problem}, so {len(left)} of its files had to be fetched singly.")
    for name in missing:
        if name not in origins:
            get = partial(client.download, path=staging / name, verify=check)
            origins[name] = _fetch(client, kic, name, listing.files[name], get)
    return origins


def _collect(
    client: Client, kic: int, listing: Listing, other_downloads: Path, notes: list[str]
) -> dict[Path, str | None]:
    """Copy or download each file, and say whence. The star's folder appears when all are there."""
    final, staging = (client.folder / name / f"{kic:09d}" for name in ("lightcurves", "partial"))
    cached = _in_lightkurve_cache(client, kic)
    names, origins = sorted(listing.files), dict[str, str | None]()
    for name in names:
        copies = {
            "an earlier download": other_downloads / "lightcurves" / final.name / name,
            "lightkurve's cache": cached.get(name),
        }
        sound = (place for place, path in copies.items() if path and _is_sound(path, kic))
        if _is_sound(final / name, kic) or _is_sound(staging / name, kic):
            origins[name] = None
        elif place := next(sound, None):
            with atomic(staging / name) as temporary:
                shutil.copyfile(str(copies[place]), temporary)
            origins[name] = f"{place}: {copies[place]}"
    missing = [name for name in names if name not in origins]
    origins |= _download(client, kic, listing, missing, staging, notes)

    final.parent.mkdir(parents=True, exist_ok=True)
    if final.exists():  # a repair
        for path in staging.glob("kplr*"):
            path.replace(final / path.name)
    else:
        staging.rename(final)
    return {final / name: origins[name] for name in names}


def fetch_light_curves(client: Client, host: int | str, kic: int, notes: list[str]) -> list[Path]:
    """Every file of both cadences. Those that a survey has fetched are copied."""
    ledger = Ledger(client.folder, BOTH_CADENCES, host)
    if (files := ledger.files(notes)) is not None:
        return files
    listed = _search(client, kic, notes)
    return ledger.record(_collect(client, kic, listed, client.folder / SURVEY_FOLDER, notes), notes)


def fetch_survey_light_curves(
    client: Client, host: int, kic: int, other_downloads: Path, long_only: bool
) -> list[Path]:
    """The same for a survey, which asks the file server first: that takes one request, not four."""
    routes = {
        FILE_SERVER: partial(list_static_folder, client, kic),
        "MAST": partial(search_portal, client, kic),
    }
    listed = client.retry(f"the light curves of KIC {kic}", routes)
    wanted = {name: uri for name, uri in listed.files.items() if not long_only or "_llc" in name}
    if not wanted:
        raise InputError(f"MAST listed no long cadence of KIC {kic}.")
    ledger = Ledger(client.folder, LONG_ONLY if long_only else BOTH_CADENCES, host)
    notes: list[str] = []
    origins = _collect(client, kic, Listing(wanted, listed.tars), other_downloads, notes)
    return ledger.record(origins, notes)

"""Optional tables from VizieR and its mirrors. An outage is a warning, and is not recorded."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

from sipva.archives.client import Client, DownloadSettings, Result
from sipva.archives.ledger import ALL_STARS, Ledger
from sipva.archives.outages import Outage, Provisional, Throttled, Untrusted
from sipva.errors import InputError
from sipva.tables.text_table import read_table, read_text

_PUBLIC_SITES = (
    "https://vizier.cds.unistra.fr",
    "https://vizier.cfa.harvard.edu",
    "https://vizier.idia.ac.za",
)
_HOLCZER_SUMMARY = "J/ApJS/225/9/table2&KOI="
_HOLCZER_TIMES = "J/ApJS/225/9/table3&KOI="
_BERGER_TABLE = "J/AJ/159/280/table2"
_BERGER = f"{_BERGER_TABLE}&KIC="
_BERGER_COLUMNS = "KIC,Mass,E_Mass,e_Mass,Rad,E_Rad,e_Rad,rho,E_rho,e_rho"
# Known to be in those catalogs: Kepler-88 b and TrES-2.
KOI_IN_HOLCZER, _KIC_IN_BERGER = "142.01", "11446443"
CONFIRMED = " (no rows, while a control query had some)"
_ERROR_MARKS = ("#INFO\tError", "QUERY_STATUS=ERROR", "not currently reachable")


class Selection(NamedTuple):
    paper: str
    query: str
    columns: tuple[str, ...]  # that SIPVA reads, in lower case


LIMB_DARKENING = {
    "Kepler": Selection("Sing (2010)", "J/A+A/510/A21/table2", ("teff", "logg", "a", "b")),
    "TESS": Selection("Claret (2017)", "J/A+A/600/A30/table25", ("teff", "logg", "alsm", "blsm")),
}
# Each table that is used, with rows that it is known to have.
CONTROLS = [
    Selection("Holczer et al. (2016)", _HOLCZER_TIMES + KOI_IN_HOLCZER, ("koi", "n", "tn", "o-c")),
    Selection("Berger et al. (2020)", _BERGER + _KIC_IN_BERGER, ("kic", "mass", "rad", "rho")),
    *LIMB_DARKENING.values(),
]


def vizier_sites(settings: DownloadSettings) -> list[str]:
    """In the order tried. Whoever names a server of their own is not sent on to public ones."""
    mirrors = settings.vizier_mirrors
    if mirrors is None:
        mirrors = _PUBLIC_SITES if settings.vizier in _PUBLIC_SITES else ()
    return list(dict.fromkeys([settings.vizier, *mirrors]))


def count_rows(reply: str) -> int:
    """VizieR reports its outages with status 200, and omits a table that has no matching rows."""
    if not reply.startswith("#") or "VizieR" not in reply or any(m in reply for m in _ERROR_MARKS):
        raise InputError("the reply is an error page")
    lines = [line for line in reply.split("\n") if line and not line.startswith("#")]
    # Names, units and dashes come first. A row that was cut short does not count.
    return sum(line.count("\t") == lines[0].count("\t") for line in lines[3:])


def require_rows(least: int, path: Path) -> None:
    if (count := count_rows(read_text(path))) < least:
        raise InputError(f"the reply has {count} of its {least} rows")


def require_columns(columns: Sequence[str], path: Path) -> None:
    require_rows(1, path)
    table = read_table(path, lambda names: names.issuperset(columns))
    if not (table and table.headings):
        raise InputError(f"the reply lacks one of the columns {', '.join(columns)}")


def table_query(selection: str, rows: int | str = "unlimited") -> str:
    # Without -out.max, VizieR stops silently at 50 rows.
    return f"-source={selection.replace('+', '%2B')}&-out.all&-out.max={rows}"


def download_or_confirm_empty(
    client: Client, selection: str, control: str, path: Path, url: str
) -> str:
    """Whole catalogs have come back empty for days, so "no rows" needs a `control` that has one."""
    origin = client.download(url, table_query(selection), path, partial(require_rows, 0))
    if count_rows(read_text(path)):
        return origin
    path.unlink()
    if not count_rows(client.get(url, table_query(control)).text):
        raise LookupError("its catalog is empty for now")
    # The catalog may have come back between the two requests.
    origin = client.download(url, table_query(selection), path, partial(require_rows, 0))
    return origin if count_rows(read_text(path)) else origin + CONFIRMED


def from_any_site(client: Client, wanted: str, download: Callable[[str], Result]) -> Result:
    routes = {
        f"VizieR at {urlsplit(site).netloc}": partial(download, f"{site}/viz-bin/asu-tsv")
        for site in vizier_sites(client.settings)
    }
    return client.retry(wanted, routes, optional=True)


def outage_warning(outage: Outage, consequence: str) -> str:
    """`consequence` is a clause, such as "no published times were used"."""
    has_advice = isinstance(outage, Untrusted | Throttled)
    advice = outage.advice if has_advice else "the next run asks again"
    return Provisional(f"{outage.problem}, so {consequence}; {advice}.")


def holczer_is_settled(folder: Path, host: int) -> bool:
    """Whether the downloads `folder` holds VizieR's answer for a star, so none need ask again.

    Earlier versions kept empty replies unchecked. They stand only if a sibling's had rows.
    """
    origins = Ledger(folder, "holczer", host).origins()
    return any("table3" in origin or CONFIRMED in origin for origin in origins)


def holczer_path(client: Client, koi: str, table: int) -> Path:
    return client.folder / f"catalogs/K{koi:0>8}_holczer_table{table}.tsv"


def download_holczer(client: Client, koi: str) -> dict[Path, str]:
    wanted = f"the transit times of KOI {koi}"
    summary, times = holczer_path(client, koi, 2), holczer_path(client, koi, 3)
    selection, control = _HOLCZER_SUMMARY + koi, _HOLCZER_SUMMARY + KOI_IN_HOLCZER
    download = partial(download_or_confirm_empty, client, selection, control, summary)
    origins = {summary: from_any_site(client, wanted, download)}
    table = read_table(summary, lambda names: {"koi", "nt"} <= names)
    if table and table.headings:
        check = partial(require_rows, int(sum(n for n in table.numbers(["nt"])[0] if n > 0)))
        query = table_query(_HOLCZER_TIMES + koi)
        origins[times] = from_any_site(
            client, wanted, lambda url: client.download(url, query, times, check)
        )
    return origins


def fetch_holczer(
    client: Client,
    host: int,
    kois: Sequence[str],
    notes: list[str],
    download: Callable[[Client, str], dict[Path, str]] = download_holczer,
) -> list[Path]:
    """Tables 2 and 3 of Holczer et al. (2016) for each of the `kois` of the star `host`.

    `download` gets one KOI's, and gives their origins.
    After an outage it returns the files at hand, adds a warning to `notes` and leaves no ledger.
    """
    ledger = Ledger(client.folder, "holczer", host)
    files = ledger.files()
    if client.offline or (files is not None and holczer_is_settled(client.folder, host)):
        return files or []
    ledger.discard()
    origins: dict[Path, str] = {}
    try:
        for koi in kois:
            origins |= download(client, koi)
    except Outage as outage:
        lacking = ", ".join(koi for koi in kois if not holczer_path(client, koi, 3).exists())
        if lacking:
            notes.append(outage_warning(outage, f"no published times were used for {lacking}"))
        paths = (holczer_path(client, koi, table) for koi in kois for table in (2, 3))
        return [path for path in paths if path.exists()]
    return ledger.record(origins)


def fetch_star(client: Client, host: int | str, kic: int, notes: list[str]) -> list[Path]:
    """The star's row of Berger et al. (2020, table 2), as a table that may have no rows.

    After an outage it returns nothing, adds a warning to `notes` and leaves no ledger.
    """
    ledger = Ledger(client.folder, "star", host)
    files = ledger.files()
    if client.offline or files is not None:
        return files or []
    ledger.discard()
    path = client.folder / f"stars/{kic:09d}_berger2020.tsv"
    selection, control = f"{_BERGER}{kic}", _BERGER + _KIC_IN_BERGER
    download = partial(download_or_confirm_empty, client, selection, control, path)
    try:
        return ledger.record(
            {path: from_any_site(client, f"the properties of KIC {kic}", download)}
        )
    except Outage as outage:
        notes.append(outage_warning(outage, "Berger et al. (2020) was not used for the star"))
        return []


def _require_control_star(path: Path) -> None:
    """The table is in order of KIC number, and this star is near its end."""
    require_rows(1, path)
    if not re.search(rf"^\s*{_KIC_IN_BERGER}\t", read_text(path), re.MULTILINE):
        raise InputError("the reply lacks some of its rows")


def fetch_all_stars(client: Client, notes: list[str]) -> list[Path]:
    """Every star's mass, radius and density from the same table; nothing after an outage."""
    ledger = Ledger(client.folder, "star", ALL_STARS)
    if (files := ledger.files()) is not None:
        return files
    ledger.discard()
    path = client.folder / f"stars/{ALL_STARS}_berger2020.tsv"
    query = f"-source={_BERGER_TABLE}&-out={_BERGER_COLUMNS}&-out.max=unlimited"
    download = partial(client.download, query=query, path=path, verify=_require_control_star)
    try:
        return ledger.record({path: from_any_site(client, "the stars' properties", download)})
    except Outage as outage:
        notes.append(outage_warning(outage, "Berger et al. (2020) was not used"))
        return []


def fetch_limb_darkening_grid(client: Client, passband: str, notes: list[str]) -> list[Path]:
    """A passband's table of LIMB_DARKENING; nothing after an outage."""
    grid = LIMB_DARKENING[passband]
    name = f"{passband.lower()}_limb_darkening"
    ledger = Ledger(client.folder, name, ALL_STARS)
    if files := ledger.files():
        return files
    path = client.folder / "stars" / f"{re.sub(r'[ ()]', '', grid.paper.lower())}_{name}.tsv"
    query, check = table_query(grid.query), partial(require_columns, grid.columns)
    download = partial(client.download, query=query, path=path, verify=check)
    try:
        return ledger.record(
            {path: from_any_site(client, f"{passband}'s limb darkening", download)}
        )
    except Outage as outage:
        notes.append(outage_warning(outage, f"{grid.paper} was not used"))
        return []

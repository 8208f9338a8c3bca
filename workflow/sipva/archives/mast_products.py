"""TESS and K2 light curves from MAST: the best product that can be had of each visit."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import Any

from sipva.archives import portal
from sipva.archives.client import Client
from sipva.archives.ledger import Ledger
from sipva.archives.mast import FILE_SERVER
from sipva.archives.outages import Outage, Refused
from sipva.errors import InputError
from sipva.photometry.instruments import pipeline_named
from sipva.readers.fits_check import check_fits, is_mission_file
from sipva.readers.fits_files import read_fits_parts
from sipva.readers.read_settings import ReadSettings
from sipva.records.mission import PIPELINES, Mission
from sipva.units import SECONDS_PER_DAY

_NEVER_FETCHED = {"K2": "not corrected for the roll", "K2SC": "not readable by SIPVA"}
_READING = ReadSettings(
    flux_column="pdcsap_flux", quality_bitmask="default", time_system="auto", flux_unit="auto"
)
_FIELDS = ("productFilename", "dataURI", "provenance_name", "sequence_number")
_OUTRANKED = "a better product was used"


@dataclass(frozen=True)
class Product:
    """One light-curve file that MAST lists."""

    name: str
    uri: str
    pipeline: str
    seconds: int  # the cadence, where each of a pipeline's is a product of its own; else 0
    visit: tuple[int, str]  # with "a" or "b" for a half of one of K2's split campaigns

    @classmethod
    def of(cls, name: str, uri: str, author: str, number: int | None) -> "Product":
        name, pipeline = Path(name).name, pipeline_named(author)
        # The listed exposure has been wrong, and pipelines list split campaigns in different ways.
        seconds = (min if "fast-lc" in name else max)(pipeline.cadences, default=0)
        visit = int(number or 0), ""
        if half := re.search(r"-c0?(9|10|11)([12])_", name):
            visit = int(half[1]), "ab"[int(half[2]) - 1]
        return cls(name, uri, pipeline.name, seconds, visit)

    @property
    def label(self) -> str:
        return f"{self.pipeline} {self.seconds} s" if self.seconds else self.pipeline

    @property
    def visit_name(self) -> str:
        return "".join(map(str, self.visit))


def _ranked(products: Iterable[Product], seconds: int) -> list[Product]:
    """By visit, and then best first. Of one pipeline's files, the latest version is the best."""
    order = [pipeline.name for pipeline in PIPELINES]
    known = {product.name: product for product in products if product.pipeline in order}
    latest_first = [known[name] for name in sorted(known, reverse=True)]
    return sorted(
        latest_first, key=lambda p: (p.visit, order.index(p.pipeline), p.seconds != seconds)
    )


def addresses(client: Client, product: Product) -> dict[str, tuple[str, dict[str, str] | None]]:
    """A file's address and query at each of MAST's servers that has it."""
    found: dict[str, tuple[str, dict[str, str] | None]] = {
        "MAST": (f"{client.settings.mast}/api/v0.1/Download/file", {"uri": product.uri})
    }
    place = re.sub(r"^mast:\w+/url/", "/", re.sub(r"^mast:HLSP/", "/hlsps/", product.uri))
    if own := re.match(r"mast:TESS/product/\w+-(s\d{4})-(\d{4})(\d{4})(\d{4})(\d{4})-", place):
        place = f"/missions/tess/tid/{'/'.join(own.groups())}/{product.name}"
    if place.startswith("/"):
        found[FILE_SERVER] = client.settings.mast_files + place, None
    return found


def _describe(path: Path, mission: Mission, number: int) -> dict[str, Any]:
    """What to record of a file. Raises `InputError` unless it is the star's, and has data."""
    header = check_fits(path)
    found = next((str(header[key]).strip() for key in mission.id_keywords if key in header), "")
    if found.lstrip("0") != str(number):
        whose = f"{mission.catalog} {found}" if found else "no named star"
        raise InputError(f"it is of {whose}")
    if not (parts := read_fits_parts(path, _READING, [])):
        raise InputError("it has no usable points")
    named = re.search(r"_(v[\d.]+)_", path.name)
    return {
        "version": parts[0].pipeline_version or (named[1] if named else ""),
        "exposure_s": round(parts[0].exposure * SECONDS_PER_DAY),
    }


class _StarDownload:
    """One star's files. They gather in partial/, so that its folder appears only when whole."""

    def __init__(self, client: Client, mission: Mission, number: int, ledger: Ledger) -> None:
        self.client, self.mission, self.number, self.ledger = client, mission, number, ledger
        name = mission.folder.format(number)
        self.final, self.staging = (client.folder / k / name for k in ("lightcurves", "partial"))
        self.altered = ledger.altered()
        self.origins: dict[Path, str | None] = {}
        self.details: dict[Path, dict[str, Any]] = {}
        self.passed_over: dict[Product, str] = {}
        self.used: list[Product] = []
        self.outages: list[Outage] = []

    def _take(self, product: Product) -> None:
        final, staged = self.final / product.name, self.staging / product.name
        path, origin = final if final.exists() and final not in self.altered else staged, None
        if not path.exists():
            routes = {
                server: partial(self.client.download, url, query, staged, check_fits)
                for server, (url, query) in addresses(self.client, product).items()
            }
            origin = self.client.retry(product.name, routes)
        try:
            about = _describe(path, self.mission, self.number)
        except InputError as error:
            staged.unlink(missing_ok=True)
            if origin:
                raise InputError(str(error).replace(str(path), "it").rstrip(".")) from error
            self.altered.append(final)  # damaged since an earlier run, so fetch it afresh
            return self._take(product)
        about |= {self.mission.visit: product.visit[0], "pipeline": product.pipeline}
        self.origins[final], self.details[final] = origin, about | {"uri": product.uri}
        return self.used.append(product)

    def take_best(self, products: Sequence[Product]) -> None:
        """The first of one visit's products that can be had. If MAST is down, raise `Outage`."""
        is_taken, down = False, None
        for product in products:
            if is_taken or product.pipeline in _NEVER_FETCHED:
                self.passed_over[product] = _NEVER_FETCHED.get(product.pipeline, _OUTRANKED)
                continue
            try:
                self._take(product)
                is_taken = True
            except Outage as outage:
                # A status may be this file's alone; silence, or a request to wait, is not.
                if outage.is_server_wide and outage.status is None:
                    raise
                down = outage if outage.is_server_wide else down
                self.outages.append(outage)
                self.passed_over[product] = outage.problem
            except InputError as error:
                self.passed_over[product] = str(error)
        if down and not is_taken:
            raise down

    def _listed(self, products: Iterable[Product]) -> str:
        """Such as "SPOC 120 s (sectors 7, 8); QLP (sector 34)"."""
        visits: dict[str, dict[str, None]] = {}
        for product in products:
            visits.setdefault(product.label, {})[product.visit_name] = None
        return "; ".join(
            f"{label} ({self.mission.visit}{'s' * (len(names) > 1)} {', '.join(names)})"
            for label, names in visits.items()
        )

    def _notes(self) -> list[str]:
        star, noun = f"{self.mission.catalog} {self.number}", self.mission.visit
        if not (self.used or self.passed_over):
            return [f"MAST lists no {self.mission.name} light curves of {star}."]
        covered, notes = {product.visit for product in self.used}, list[str]()
        routine = []
        for product, why in self.passed_over.items():
            if product.visit in covered and why in (_OUTRANKED, *_NEVER_FETCHED.values()):
                routine.append(product)
                continue
            result = "the next best was used" if product.visit in covered else "it has no other"
            notes.append(
                f"{product.label} was passed over for {noun} {product.visit_name} of {star} "
                f"({why}), and {result}."
            )
        if routine:
            passed = f"Passed over: {self._listed(routine)}."
            notes.insert(0, f"Downloaded for {star}: {self._listed(self.used)}. {passed}")
        return notes

    def finish(self) -> None:
        if self.outages and not self.used:
            raise self.outages[0]
        self.final.parent.mkdir(parents=True, exist_ok=True)
        if self.used and not self.final.exists():
            self.staging.rename(self.final)
        for path in self.origins:
            if (self.staging / path.name).exists():
                (self.staging / path.name).replace(path)
        self.ledger.record(
            self.origins,
            self._notes(),
            self.details,
            passed_over={product.name: why for product, why in self.passed_over.items()},
            provisional=not self.used or any(_may_pass(outage) for outage in self.outages),
        )


def _may_pass(outage: Outage) -> bool:
    return outage.is_server_wide or not isinstance(outage, Refused)


def list_products(
    client: Client, mission: str, number: int, **filters: Sequence[str]
) -> list[Product]:
    """One try."""
    found = portal.observations(client, mission, number, **filters)
    return [
        Product.of(*(row[key] for key in _FIELDS))
        for row in portal.light_curve_products(client, found)
    ]


def fetch_products(client: Client, mission: Mission, number: int, ledger: Ledger) -> None:
    """Search, fetch what is not at hand, and write the `ledger`."""
    wanted = f"the light curves of {mission.catalog} {number}"
    listed = client.retry(wanted, {"MAST": partial(list_products, client, mission.name, number)})
    # Searches have come back short, and that must not cost a sector that is at hand.
    entries = ledger.entries().items()
    held = [Product.of(p.name, e["uri"], e["pipeline"], e[mission.visit]) for p, e in entries]
    ranked = _ranked([*held, *listed], client.settings.tess_cadence)
    download = _StarDownload(client, mission, number, ledger)
    for _, products in groupby(ranked, lambda product: product.visit):
        download.take_best(list(products))
    download.finish()


def with_cadence(paths: Sequence[Path], seconds: int) -> list[Path]:
    """A mirror's files, without SPOC's others of a sector that it has at this cadence."""
    spoc = {}
    for path in paths:
        if ".fit" in path.name.lower() and is_mission_file(header := check_fits(path)):
            spoc[path] = header.get("SECTOR"), round(header.get("TIMEDEL", 0) * SECONDS_PER_DAY)
    outranked = {
        path
        for path, (sector, cadence) in spoc.items()
        if cadence != seconds and (sector, seconds) in spoc.values()
    }
    return [path for path in paths if path not in outranked]

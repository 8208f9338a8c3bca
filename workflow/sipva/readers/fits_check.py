"""Is a FITS file whole? astropy and lightkurve load cut or zeroed files without complaint."""

import io
import warnings
from collections import ChainMap
from pathlib import Path
from typing import Any

import numpy as np

from sipva.errors import InputError
from sipva.readers.star_identity import Identifiers, numbered
from sipva.records.mission import (
    MISSIONS,
    passbands,
)
from sipva.tables.text_table import read_bytes

_ALL_ONES = 0xFFFFFFFF


def is_mission_file(primary: Any) -> bool:
    """Whether a primary header is that of a light curve from a mission's own pipeline."""
    creator, origin = (str(primary.get(key)).lower() for key in ("CREATOR", "ORIGIN"))
    made_by_pipeline = "fluxexporter" in creator or "lightcurve" in creator
    # Community products copy a mission's cards, and then sign their own work.
    is_signed = "EVEREST" in str(primary.get("COMMENT")) or not origin.startswith(("nasa", "sipva"))
    return made_by_pipeline and not is_signed and primary.get("TELESCOP") in passbands()


def _check_number(path: Path, primary: Any, identifiers: Identifiers) -> None:
    """Kepler and K2 share a keyword, and tables may give one star several numbers in a catalog."""
    for passband, mission in passbands().items():
        catalogs = [each.catalog for each in MISSIONS.values() if each.passband == passband]
        own = [(c, n) for c, n in numbered(identifiers) if c in catalogs]
        if not own or primary.get("TELESCOP", passband) != passband:
            continue
        key = next((key for key in mission.id_keywords if key in primary), mission.id_keywords[0])
        stated = str(primary.get(key)).strip()
        # Community products may leave the number out.
        if not stated.isdecimal() and not is_mission_file(primary):
            continue
        if stated.lstrip("0") not in (str(number) for _, number in own):
            star = " or ".join(f"{catalog} {number}" for catalog, number in own)
            raise InputError(f"{path} has {key} {stated}, so it is not {star}.")


def check_fits(path: Path, identifiers: Identifiers | None = None) -> Any:
    """The first two headers as one, once lengths, checksums and the star's number are right."""
    from astropy.io import fits

    content = read_bytes(path)
    try:
        with warnings.catch_warnings(action="ignore"), fits.open(io.BytesIO(content)) as file:
            units = [(unit.header, unit.fileinfo()) for unit in file]
    except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError(f"{path} is damaged: it cannot be opened as a FITS file.") from error
    primary = units[0][0]
    is_missions = is_mission_file(primary)
    # Files made from a mission's may promise extensions that they do not hold.
    promised = primary.get("NEXTEND", 1) if is_missions else 1
    ends = [place["datLoc"] + place["datSpan"] for _, place in units]
    if len(units) == 1 and primary.get("NAXIS") and ends[-1] <= len(content):
        raise InputError(f"{path} holds an image, not a light curve.")
    if ends[-1] > len(content) or len(units) <= promised:
        raise InputError(f"{path} is damaged: it is cut short at {len(content)} bytes.")
    for (header, place), end in zip(units, ends, strict=True):
        # astropy's own check reformats the header first, and so rejects intact Kepler files.
        words = np.frombuffer(content, ">u4", (end - place["hdrLoc"]) // 4, place["hdrLoc"])
        # Other products copy a mission's header, with a checksum that no longer holds.
        if is_missions and "CHECKSUM" in header and int(words.sum(dtype=np.uint64)) % _ALL_ONES:
            name = header.get("EXTNAME", "primary")
            raise InputError(f"{path} is damaged: its {name} extension fails its checksum.")
    _check_number(path, primary, identifiers or {})
    return ChainMap(primary, *(header for header, _ in units[1:2]))

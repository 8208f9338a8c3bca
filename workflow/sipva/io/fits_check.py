"""Is a FITS file whole? astropy and lightkurve load cut or zeroed files without complaint."""

import io
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from sipva.errors import InputError
from sipva.io.text_table import read_bytes

_ALL_ONES = 0xFFFFFFFF


def is_exported(header: Any) -> bool:
    """Whether lightkurve wrote the file, rather than a mission's pipeline."""
    return "lightkurve" in str(header.get("CREATOR")).lower()


def check_fits(path: Path, kic: int | None = None) -> Any:
    """The primary header, once lengths, checksums and the star's number are found right."""
    from astropy.io import fits

    content = read_bytes(path)
    try:
        with warnings.catch_warnings(action="ignore"), fits.open(io.BytesIO(content)) as file:
            units = [(unit.header, unit.fileinfo()) for unit in file]
    except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError(f"{path} is damaged: it cannot be opened as a FITS file.") from error
    primary = units[0][0]
    # lightkurve's exports promise an aperture that they do not hold.
    promised = 1 if is_exported(primary) else primary.get("NEXTEND", 1)
    ends = [place["datLoc"] + place["datSpan"] for _, place in units]
    if ends[-1] > len(content) or len(units) <= promised:
        raise InputError(f"{path} is damaged: it is cut short at {len(content)} bytes.")
    for (header, place), end in zip(units, ends, strict=True):
        # astropy's own check reformats the header first, and so rejects intact Kepler files.
        words = np.frombuffer(content, ">u4", (end - place["hdrLoc"]) // 4, place["hdrLoc"])
        if "CHECKSUM" in header and int(words.sum(dtype=np.uint64)) % _ALL_ONES:
            name = header.get("EXTNAME", "primary")
            raise InputError(f"{path} is damaged: its {name} extension fails its checksum.")
    if kic is not None and primary.get("TELESCOP") != "TESS" and primary.get("KEPLERID") != kic:
        raise InputError(f"{path} has KEPLERID {primary.get('KEPLERID')}, so it is not KIC {kic}.")
    return primary

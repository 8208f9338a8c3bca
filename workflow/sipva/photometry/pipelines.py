"""The pipelines that make Kepler's, K2's and TESS's light curves: what differs between them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from sipva.photometry.instruments import instrument_name
from sipva.records.light_curve import K2, KEPLER, TESS
from sipva.units import SECONDS_PER_DAY

SCATTERED_LIGHT = 2**11 | 2**12  # TESS's flags, which lightkurve's default mask lets through
_ADDED_BITS = ~0xFFFF  # above TESS's own sixteen
_ANY_BIT = ~0
_EVEREST_NO_DATA = 2**23  # its flag 24; its flags for outliers can mark transits
_LONGEST_TARGET_CADENCE = 150 / SECONDS_PER_DAY  # full frames take 200 s or more


@dataclass(frozen=True)
class Pipeline:
    name: str  # as MAST and lightkurve give the author
    mission: str = ""
    cadences: tuple[int, ...] = ()  # seconds, best first, where each is a product of its own
    # By lightkurve's name of the column: the bits that mark bad points, beyond the usual mask.
    flags: Mapping[str, int] = field(default_factory=dict)
    flux_unit: str = ""
    flattened: str = ""  # lightkurve's choice of flux, if it was flattened with the transits in it
    unflattened: tuple[str, ...] = ()  # the columns to read in its place, best first
    takes_bitmask: bool = True  # whether lightkurve's reader does
    alias: str = ""

    @property
    def passband(self) -> str:
        return instrument_name(self.mission)


# Best first. Any other pipeline comes after these.
PIPELINES = (
    Pipeline("SPOC", TESS, cadences=(120, 20)),
    Pipeline("TESS-SPOC", TESS),
    # QLP's own flag is 2^12 before sector 56, and 2^30 from then on.
    Pipeline("QLP", TESS, flags={"quality": SCATTERED_LIGHT | _ADDED_BITS}),
    Pipeline(
        "TGLC",
        TESS,
        flags={"quality": SCATTERED_LIGHT, "tglc_flags": _ANY_BIT},
        flattened="cal_psf_flux",
        # The depth of a transit in its PSF flux can differ twofold between sectors.
        unflattened=("aperture_flux", "psf_flux"),
    ),
    Pipeline(
        "eleanor", TESS, flags={"quality": SCATTERED_LIGHT | _ADDED_BITS}, alias="GSFC-ELEANOR-LITE"
    ),
    Pipeline("TASOC", TESS, flux_unit="ppm"),
    Pipeline("PATHOS", TESS, flags={"dquality": SCATTERED_LIGHT}),
    Pipeline("CDIPS", TESS, flux_unit="mag"),
    # These three correct for K2's roll, which the mission's own flux keeps.
    Pipeline("K2SFF", K2, flags={"moving": _ANY_BIT}, takes_bitmask=False),
    Pipeline("EVEREST", K2, flags={"quality": _EVEREST_NO_DATA}),
    Pipeline("K2SC", K2),
    Pipeline("K2", K2),
    Pipeline("Kepler", KEPLER),
    Pipeline("KEPSEISMIC", KEPLER, flux_unit="ppm", takes_bitmask=False),
)


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", name).casefold()


_BY_NAME = {_letters(name): each for each in PIPELINES for name in (each.name, each.alias) if name}


def pipeline_named(name: str) -> Pipeline:
    """However it is typed. One that is not listed has its name and nothing else."""
    return _BY_NAME.get(_letters(name), Pipeline(name))


def header_pipeline(author: str, header: Mapping[str, Any]) -> Pipeline:
    """The listed pipeline that `author` means, if any.

    Each mission's two kinds of file are told apart by the header, since lightkurve calls K2's
    Kepler's, and knows TESS-SPOC's only by the file's name.
    """
    pipeline, cadence = pipeline_named(author), header.get("TIMEDEL")
    if pipeline.name in ("SPOC", "TESS-SPOC") and isinstance(cadence, float):
        return pipeline_named("TESS-SPOC" if cadence > _LONGEST_TARGET_CADENCE else "SPOC")
    if pipeline.name == KEPLER and (header.get("MISSION") == K2 or "CAMPAIGN" in header):
        return pipeline_named(K2)
    return pipeline if pipeline.mission else Pipeline("")

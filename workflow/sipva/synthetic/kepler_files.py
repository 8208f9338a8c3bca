"""Write simulated observations in Kepler's FITS layout, marked as simulated."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
from astropy.io import fits

from sipva.store.formats import atomic
from sipva.synthetic.star import Observation
from sipva.units import BKJD_ZERO, is_long_cadence

_BKJD_ZERO_DATE = datetime(2009, 1, 1, 12)


def _units(kic: int, observation: Observation) -> fits.HDUList:
    primary = fits.PrimaryHDU()
    primary.header.update(
        NEXTEND=1,
        ORIGIN="SIPVA",
        CREATOR="SIPVA simulated lightcurve",
        TELESCOP="Kepler",
        MISSION="Kepler",
        OBJECT=f"KIC {kic}",
        KEPLERID=kic,
        CHANNEL=1,
        QUARTER=observation.quarter,
        OBSMODE="long cadence" if is_long_cadence(observation.exposure) else "short cadence",
        SIMDATA=(True, "simulated, not observed"),
    )
    columns = [
        fits.Column("TIME", "D", "BJD - 2454833", array=observation.time),
        fits.Column("CADENCENO", "J", array=np.arange(len(observation.time))),
        *(
            fits.Column(f"{kind}_FLUX{suffix}", "E", "e-/s", array=values)
            for kind in ("SAP", "PDCSAP")
            for suffix, values in (("", observation.flux), ("_ERR", observation.error))
        ),
        fits.Column("SAP_QUALITY", "J", array=observation.quality),
    ]
    table = fits.BinTableHDU.from_columns(columns, name="LIGHTCURVE")
    table.header.update(TELAPSE=float(np.ptp(observation.time)))
    table.header.update(
        TIMESYS="TDB", BJDREFI=int(BKJD_ZERO), BJDREFF=0.0, TIMEDEL=observation.exposure
    )
    return fits.HDUList([primary, table])


def write_kepler_files(mirror: Path, kic: int, observations: Iterable[Observation]) -> list[Path]:
    """Write the files where a mirror keeps them, and return their paths."""
    paths = []
    for observation in observations:
        stamp = (_BKJD_ZERO_DATE + timedelta(days=observation.time[-1])).strftime("%Y%j%H%M%S")
        kind = "llc" if is_long_cadence(observation.exposure) else "slc"
        paths.append(mirror / "lightcurves" / f"{kic:09d}" / f"kplr{kic:09d}-{stamp}_{kind}.fits")
        units = _units(kic, observation)
        for unit in units:
            # The default comment holds the date, which would make each writing differ.
            unit.add_checksum(when="checksum")
        with atomic(paths[-1]) as temporary:
            units.writeto(temporary)
    return paths

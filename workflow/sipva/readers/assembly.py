"""A star's light curves from its files: on one clock, each exposure once, by instrument."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from sipva.arrays import white_noise
from sipva.errors import InputError
from sipva.photometry.cadences import is_continuous
from sipva.photometry.clocks import on_one_clock
from sipva.photometry.instruments import (
    mission_of,
)
from sipva.photometry.interpolated_flux import without_interpolated
from sipva.photometry.repeats import without_repeats
from sipva.photometry.rounded_times import check_rounding
from sipva.readers.fits_check import check_fits
from sipva.readers.fits_files import is_fits, read_fits_parts
from sipva.readers.points import check_point_count, smallest_noise
from sipva.readers.read_settings import ReadSettings, covering_key
from sipva.readers.star_identity import Identifiers, check_one_star
from sipva.readers.text_files import read_table_parts
from sipva.records.light_curve import LightCurve
from sipva.records.mission import (
    MISSIONS,
    catalog_mission,
    passband_dates,
    passbands,
)
from sipva.records.planet import Planet
from sipva.records.system import System
from sipva.spans import first_file
from sipva.tables.time_systems import LEAST_MJD


def _evident_passband(part: LightCurve, listing: str) -> str:
    """That of a mission with a cadence of its own: by that, or by being alone in space then."""
    date, continuous = part.time[0] + part.zero, is_continuous(part.time)  # the date may be NaN
    dates = {name: passband_dates(name) for name in passbands()}
    in_space = [name for name, (first, last) in dates.items() if first < date < last]
    for name in (name for name in dates if MISSIONS[name].unique_cadences):
        by_cadence = mission_of(part.exposure) == name and not date > dates[name][1]
        if (by_cadence and (name == listing or continuous)) or (in_space == [name] and continuous):
            return name
    return ""


def _with_missions_named(parts: Sequence[LightCurve], planet: Planet) -> list[LightCurve]:
    listing = catalog_mission(planet.t0_zero)
    names = [part.instrument.name or _evident_passband(part, listing) for part in parts]
    # Among nothing but themselves, a user's unlabelled data need no name.
    if not listing and len(set(names)) == 1 and not any(p.instrument.name for p in parts):
        return list(parts)
    return list(map(LightCurve.named, parts, names))


def _without_wrong_errors(parts: Sequence[LightCurve], notes: list[str]) -> list[LightCurve]:
    """Errors in another unit than the flux would flatten the trend, so they are set aside."""
    checked, wrong = [], {}
    for part in parts:
        ratio = np.median(part.error) / max(white_noise(part.flux), 1e-7)
        # Variability only adds to the scatter, so small errors get more room than large ones.
        too_small = 0 < ratio < 0.1 and np.median(part.error) < 0.1 * smallest_noise(part.flux)
        if too_small or ratio > 2 + 10 / np.sqrt(len(part.time)):
            part, wrong[part.source] = replace(part, error=np.zeros(len(part.time))), ratio
        checked.append(part)
    if wrong:
        files, ratio = first_file(wrong), next(iter(wrong.values()))
        notes.append(
            f"The errors in {files} are {ratio:.2g} times the point-to-point scatter, so they "
            "were ignored; check that they are in the flux's unit."
        )
    return checked


def assemble(parts: Sequence[LightCurve], planet: Planet, notes: list[str]) -> list[LightCurve]:
    """Parts on one clock, without repeats, in time order. Of repeats, the best pipeline wins."""
    if not parts:
        raise InputError(f"The light curve of {planet.name} has no usable points.")
    check_point_count(sum(len(part.time) for part in parts))
    check_rounding(parts, planet, notes)
    parts = without_interpolated(parts, notes)
    parts = _with_missions_named(on_one_clock(parts, planet, notes), planet)
    parts = _without_wrong_errors(parts, notes)
    return sorted(without_repeats(parts, notes), key=lambda part: part.time[0])


def merged_notes(notes: Sequence[str], sources: Sequence[str]) -> list[str]:
    """One warning for all the files of which the same is said, but for its numbers."""
    alike: dict[str, dict[str, str]] = {}
    longest_first = sorted(set(sources), key=len, reverse=True)
    for note in notes:
        source = next((source for source in longest_first if source in note), "")
        wording = (
            re.sub(r"\d+ (?=s\b|rows|points)", "", note.replace(source, "")) if source else note
        )
        alike.setdefault(wording, {}).setdefault(source, note)
    return [
        next(iter(files.values()))
        + (f" The same applies to {len(files) - 1} more files." if len(files) > 1 else "")
        for files in alike.values()
    ]


def check_exposures_apply(parts: Sequence[LightCurve], settings: ReadSettings) -> None:
    names = sorted({part.instrument.name for part in parts})
    for what, given in (("An exposure", settings.exposures), ("A time system", settings.clocks)):
        for key in filter(None, given.keys() - {covering_key(given, name) for name in names}):
            known = ", ".join(filter(None, names)) or "unlabelled"
            raise InputError(f"{what} is given for {key}, but the data are {known}.")


def _mission_table(
    path: Path, settings: ReadSettings, is_alone: bool, notes: list[str]
) -> list[LightCurve]:
    """A table in a mission's folder has its passband, and its clock if the dates allow that."""
    mission = MISSIONS[settings.missions[str(path)]]
    if not is_alone:
        # What the user says of tables in general is then about the files that they added.
        exposures = {name: value for name, value in settings.exposures.items() if name}
        settings = replace(
            settings, time_system="auto", flux_unit="auto", columns=None, exposures=exposures
        )
    settings = replace(settings, instruments={str(path): mission.passband})
    return [
        replace(part, zero=mission.zero)
        if math.isnan(part.zero)
        and part.time[0] < LEAST_MJD
        and mission.began <= part.time[0] + mission.zero <= mission.ended
        else part
        for part in read_table_parts(path, settings, notes)
    ]


def read_parts(
    paths: Sequence[Path],
    settings: ReadSettings,
    identifiers: Identifiers | None,
    notes: list[str],
) -> list[LightCurve]:
    """Every file's parts, FITS files first. Warnings are added to `notes`."""
    parts: list[LightCurve] = []
    own: list[str] = []
    headers = ((str(path), check_fits(path, identifiers)) for path in paths if is_fits(path))
    check_one_star(headers, identifiers)
    for path in sorted(paths, key=lambda path: not is_fits(path)):
        if is_fits(path):
            found = read_fits_parts(path, settings, own)
        elif str(path) in settings.missions:
            found = _mission_table(path, settings, len(paths) == len(settings.missions), own)
        else:
            found = read_table_parts(path, settings, own)
        if not found:
            own.append(f"{path.name} has no usable points.")
        parts += found
    check_exposures_apply(parts, settings)
    notes += merged_notes(own, [path.name for path in paths])
    return parts


def read_photometry(
    paths: Sequence[Path], system: System, settings: ReadSettings
) -> tuple[list[LightCurve], list[str]]:
    """The star's light curves from its files, ready to analyse, and any warnings."""
    notes, known = list[str](), system.identifiers
    if not paths:
        folders = (
            m.folder.format(known[m.catalog]) for m in MISSIONS.values() if m.catalog in known
        )
        raise InputError(
            f"There are no light curves of {system.title} in the mirror's "
            f"lightcurves/{'/ or '.join(folders)}/, and offline is true."
        )
    parts = assemble(read_parts(paths, settings, system.star_numbers, notes), system.target, notes)
    for index, part in enumerate(parts):
        if darkening := system.limb_darkening.get(part.instrument.name):
            instrument = replace(part.instrument, limb_darkening=darkening)
            parts[index] = replace(part, instrument=instrument)
    return parts, notes

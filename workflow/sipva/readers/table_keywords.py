"""What a table's ``key = value`` header says of its rows, as in an AAVSO report."""

import re
from collections.abc import Iterable
from dataclasses import replace

from sipva.photometry.cadences import BRIEF_EXPOSURE, raw_spacing
from sipva.readers.column_names import EXPOSURE, OTHER_HEADINGS
from sipva.readers.columns import Columns, with_time_in_days
from sipva.readers.exposure_times import days_per_unit
from sipva.readers.lightkurve_curves import parts_under_header
from sipva.readers.read_settings import EVERY, ReadSettings
from sipva.records.light_curve import LightCurve
from sipva.tables.text_table import column_key
from sipva.units import SECONDS_PER_DAY

# The keys that give each fact, best first.
_KEYS = {
    "telescope": ("telescope?", "mission", *OTHER_HEADINGS["telescope"], "instrume"),
    "observer": ("obscode", "observer_code"),
    "filter": (*OTHER_HEADINGS["filter"], "filtnam"),
    "exposure": ("timedel", "texptime", EXPOSURE),
    "time": ("date_type", "time_?(system|sys|format|units?)"),
    "flux": ("measurement_type", "flux_?(units?|format|type)"),
}
Keywords = dict[str, tuple[str, str]]  # each fact's key, as written, and its value


def is_known_key(key: str) -> bool:
    return any(re.fullmatch(p, column_key(key)) for keys in _KEYS.values() for p in keys)


def known_keywords(pairs: Iterable[tuple[str, str]]) -> Keywords:
    """The facts that these keys and values give. Of two lines with one key, the later counts."""
    # Without a FITS card's comment, quotes, or the empty cells that a spreadsheet adds.
    values = {key: re.sub(r"\s/.*", "", value).strip(" \t\"',;}") for key, value in pairs}
    found: Keywords = {}
    for fact, patterns in _KEYS.items():
        for key in (k for p in patterns for k in values if re.fullmatch(p, column_key(k))):
            if values[key]:
                found.setdefault(fact, (key, values[key]))
    return found


def _with_exposure(columns: Columns, key: str, value: str, notes: list[str]) -> Columns:
    spacing = raw_spacing(columns.values["time"])
    number = re.match(r"\d*[.,]?\d+(e-?\d+)?", value, re.I)
    # TIMEDEL marks a mission's header, which outlives binning and says no more than the spacing.
    if not number or not spacing or column_key(key) == "timedel":
        return columns
    unit = days_per_unit(f"{key} {value}") or 1 / SECONDS_PER_DAY
    days = float(number[0].replace(",", ".")) * unit
    apart = f"points that are {spacing * SECONDS_PER_DAY:.0f} s apart"
    if days > 1.1 * spacing:
        notes.append(f"The {key} of {columns.source} is too long for {apart}, and was not used.")
        return columns
    if 0 < days < 0.5 * spacing and spacing > BRIEF_EXPOSURE:
        notes.append(
            f"The exposure of {columns.source} was taken from its {key}, "
            f"{days * SECONDS_PER_DAY:.0f} s, for {apart}. If they are binned, give the exposure."
        )
    return columns.with_exposure(days)


def parts_under_keywords(
    columns: Columns, keywords: Keywords, settings: ReadSettings, notes: list[str]
) -> list[LightCurve]:
    """A table's parts. Its own columns, and whatever the user says, beat its keywords."""
    said = {fact: value for fact, (_, value) in keywords.items()}
    headings = dict(columns.headings)
    for role in said.keys() & {"time", "flux"}:
        headings[role] = f"{headings[role] or role} {said[role]}"
    columns = with_time_in_days(replace(columns, headings=headings), settings, notes)
    is_given = settings.exposures.keys() & {EVERY, columns.telescope}
    if "exposure" in keywords and "exposure" not in columns.values and not is_given:
        columns = _with_exposure(columns, *keywords["exposure"], notes)
    # Each observer has another telescope, unless the user says that there is only one.
    observer = None if EVERY in settings.instruments else said.get("observer")
    header = {"TELESCOP": said.get("telescope", observer), "FILTER": said.get("filter")}
    return parts_under_header(columns, header, settings, notes)

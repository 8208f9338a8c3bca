"""The names of instruments, and what tells Kepler's and TESS's data from any other."""

import re
import unicodedata

from sipva.records.light_curve import KEPLER, TESS
from sipva.units import LONG_CADENCE, SECONDS_PER_DAY, SHORT_CADENCE

# BJD. Between the last two dates both K2 and TESS observed.
KEPLER_BEGAN, TESS_BEGAN, K2_ENDED = 2454950.0, 2458325.0, 2458400.0
# Each mission's exposures, in days.
CADENCES = {
    LONG_CADENCE: KEPLER,
    SHORT_CADENCE: KEPLER,
    **{seconds / SECONDS_PER_DAY: TESS for seconds in (20, 120, 200, 600, 1800)},
}
# Headers and lightkurve add such words as "Photometer" and "Sector 14".
_MISSIONS = {KEPLER: r"kepler|k2|kp", TESS: r"tess"}
_AFTER_MISSION = r"([ _-]*(photometer|(quarter|sector|campaign|[qsc])[ _-]*\d+[a-z]?))?"
_NO_NAME = {"nan", "n/a", "none", "null", "-", "--", "unknown"}


def instrument_name(*labels: object) -> str:
    """One name from the labels of a telescope and a filter. Case is kept, since r is not R."""
    words = []
    for label in labels:
        text = " ".join(unicodedata.normalize("NFKC", str(label or "")).split())
        for mission, spellings in _MISSIONS.items():
            if re.fullmatch(f"({spellings}){_AFTER_MISSION}", text, re.IGNORECASE):
                text = mission
        if text and text.lower() not in _NO_NAME:
            words.append(text)
    return " ".join(dict.fromkeys(words))


def mission_cadence(spacing: float) -> float | None:
    """The exposure of Kepler or TESS that a spacing (days) is, if any."""
    nearest = min(CADENCES, key=lambda exposure: abs(exposure - spacing))
    return nearest if abs(nearest / spacing - 1) < 0.008 else None


def mission_of(exposure: float) -> str:
    """The mission that has this exposure (days); empty if neither has."""
    return CADENCES.get(mission_cadence(exposure) or 0.0, "")

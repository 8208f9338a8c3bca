"""What each mission's visits are called, how they are divided, and which have seasons."""

from dataclasses import replace

import numpy as np
import pytest

from sipva.units import BKJD_ZERO, LONG_CADENCE, MINUTES_PER_DAY
from stars import TIMES, catalog, changed, fit, nights, observe, orbit

KEPLER_MINUTES = LONG_CADENCE * MINUTES_PER_DAY
RUNS = [(3000.0, 26.0), (3027.4, 26.0), (4215.0, 26.0)]
# The whole change is in the last run.
STEPPED = orbit(np.where(TIMES > 4000, 0.6, 0.5))


@pytest.mark.parametrize(
    ("band", "minutes", "zero", "numbers", "visit"),
    [
        ("TESS", 30, 2457000, (14, 15, 58), "sector 58"),
        ("TESS", 30, 2457000, (-1, -1, -1), "the sector near day 4227"),
        ("Kepler", KEPLER_MINUTES, BKJD_ZERO - 1000, (5, 6, 16), "campaign 16"),
        ("Kepler", KEPLER_MINUTES, BKJD_ZERO - 2800, (-1, -1, -1), "quarter 15"),
        ("PLATO", 15, np.nan, (-1, -1, -1), "the block near day 4227"),
    ],
)
def test_a_visit_has_its_missions_word(band, minutes, zero, numbers, visit):
    parts = observe(STEPPED, RUNS, minutes=minutes, band=band, noise=1e-4)
    parts = [replace(p, quarter=n, zero=zero) for p, n in zip(parts, numbers, strict=True)]
    reasons = " ".join(fit(parts, *catalog(STEPPED)).verdict_reasons)
    assert f"Without {visit}, the data could not show it." in reasons


def test_a_drift_can_rest_on_one_night():
    parts = observe(STEPPED, nights([0, 1, 2, 3, 170]), minutes=1, band="LCO", noise=3e-4)
    found = fit(parts, *catalog(STEPPED))
    assert "without the night near day 4242," in found.checks["any_quarter"].finding.lower()


@pytest.mark.parametrize("band", ["TESS", ""])
def test_tess_data_without_numbers_are_divided_into_sectors(band):
    table = fit(observe(orbit(), [(3000.0, 4 * 27.4 - 1)], band=band), *catalog(orbit())).transits
    assert table.quarter.tolist() == ((table.time - 3000) // 27.4).tolist()


@pytest.mark.parametrize(
    ("band", "minutes", "zero", "passed"),
    [
        ("Kepler", KEPLER_MINUTES, BKJD_ZERO - 2800, False),
        ("Kepler", KEPLER_MINUTES, BKJD_ZERO - 1000, None),  # K2
        ("TESS", 30, 2457000, None),
    ],
)
def test_only_keplers_own_mission_has_seasons(band, minutes, zero, passed):
    runs = [(3000.0 + 93 * n, 30.0) for n in range(8)]
    parts = changed(
        observe(orbit(), runs, minutes=minutes, band=band),
        lambda time, flux: 1 + (flux - 1) * (1 + 0.1 * ((time - 3000) // 93 % 2)),
    )
    parts = [replace(part, quarter=n + 2, zero=zero) for n, part in enumerate(parts)]
    assert fit(parts, *catalog(orbit())).checks["depth_season"].passed is passed

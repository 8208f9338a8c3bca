"""A mission is data: one more record is all that a made-up fourth mission needs."""

import numpy as np
import pytest

from sipva.photometry.instruments import instrument_name, mission_of
from sipva.readers.assembly import assemble, read_parts
from sipva.readers.read_settings import ReadSettings
from sipva.records.mission import MISSIONS, Mission
from sipva.records.planet import Measured, Planet
from sipva.records.system import System
from sipva.store.formats import from_plain, to_plain
from sipva.transits.groups import group_windows
from sipva.transits.windows import Windows

CADENCE, ZERO = 900 / 86400, 2459500.0
ARGUS = Mission(
    name="Argus", passband="Argus", zero=ZERO, began=ZERO, ended=ZERO + 900, catalog="AIC",
    cadences=(CADENCE,), unique_cadences=(CADENCE,), bitmasks={"default": 4},
    visit="watch", visit_days=10.0, visit_starts=(0.0, 10.0, 20.0, 30.0, 40.0), seasons=2,
)  # fmt: skip
PLANET = Planet(name="b", period=Measured(3.7), t0=ZERO + 2.5, t0_zero=0.0, duration=0.15)
SETTINGS = ReadSettings(
    flux_column="pdcsap_flux", quality_bitmask="default", time_system="auto", flux_unit="auto"
)


@pytest.fixture
def parts(monkeypatch, tmp_path):
    """From a table that names neither its telescope nor its clock."""
    monkeypatch.setitem(MISSIONS, "Argus", ARGUS)
    time = np.arange(1, 39, 1.002 * CADENCE)
    flux = 1 - 0.01 * (abs((time - 2.5 + 1) % 3.7 - 1) < 0.075)
    flux += np.random.default_rng(0).normal(0, 3e-4, len(time))
    flags = np.zeros(len(time))
    flags[:5], flags[-5:] = 4, 1
    rows, path = np.column_stack([time, flux, flags]), tmp_path / "star.csv"
    np.savetxt(path, rows, delimiter=",", header="time,flux,quality", comments="")
    found = assemble(read_parts([path], SETTINGS, None, []), PLANET, [])
    assert np.array_equal(found[0].time, time[5:])
    return found


def test_its_name_cadence_and_clock_are_recognised(parts):
    assert instrument_name("ARGUS watch 3") == mission_of(CADENCE) == "Argus"
    assert [(part.exposure, part.zero) for part in parts] == [(CADENCE, ZERO)]


def test_its_visits_are_numbered_by_date_and_have_seasons(parts):
    origin, first = np.array([2.5, 9.9, 13.6, 24.7, 35.8]), np.zeros(5, dtype=int)
    windows = Windows(
        points=None, flares=None, owner=None, noises=[], epoch=first, part=first,
        origin=origin, exposure=np.full(5, CADENCE), is_night=first > 0,
    )  # fmt: skip
    groups = group_windows(windows, parts)
    assert groups.visit == ["watch 0", "watch 0", "watch 1", "watch 2", "watch 3"]
    assert groups.season.tolist() == [0, 0, 1, 0, 1]


@pytest.mark.parametrize("kic", [None, 7])
def test_a_star_keeps_all_its_numbers_and_the_older_key(kic):
    known = {"KIC": kic} if kic else {}
    system = System(PLANET, [], known | {"AIC": 3})
    stored = to_plain(system)
    assert (from_plain(System, stored), stored["kic"]) == (system, kic)
    del stored["identifiers"]
    assert from_plain(System, stored).identifiers == known

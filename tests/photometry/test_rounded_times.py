"""Times with too few digits, in simulated photometry."""

from dataclasses import replace

import numpy as np
import pytest

import sipva
from builders import planet
from observing import PLANET, T0, night, observe
from sipva.configuration import resolve
from sipva.photometry.rounded_times import measure_rounding
from sipva.readers.assembly import assemble
from sipva.readers.python_input import given_parts
from sipva.readers.read_settings import ReadSettings


def stamps(seconds, start=1400.0):
    time = start + np.arange(3000) * seconds / 86400
    return time[np.random.default_rng(0).random(len(time)) > 0.03]


def printed(time):
    return np.array([float(f"{value:g}") for value in time])


def warnings_about(table, hours):
    notes = []
    parts = given_parts(table, ReadSettings(**resolve()["light_curve"]), notes)
    assemble(parts, replace(planet(t0=T0), duration=hours / 24), notes)
    return [note for note in notes if "rounded" in note]


@pytest.mark.parametrize("seconds", [20, 120, 600, 1200, 1765.46, 1800])
def test_the_resolution_is_measured_at_any_cadence(seconds):
    for time, step in [
        (printed(stamps(seconds)), 0.01),
        (stamps(seconds).round(3), 0.001),
        (np.float32(stamps(seconds, 58400)).astype(float), np.spacing(np.float32(58400))),
        (np.float32(stamps(seconds, 2458400)).astype(float) - 2457000, 0.25),
    ]:
        assert [found.step for found in measure_rounding(time)] == pytest.approx([step])


@pytest.mark.parametrize("seconds", [60, 86.4, 864, 1728, 1765.46, 1800])
def test_exact_grids_repeats_and_five_decimals_are_not_called_rounded(seconds):
    time = stamps(seconds)
    assert not any(map(measure_rounding, (time, time.round(5), np.repeat(time, 2))))


def test_a_lost_decimal_is_refused_with_its_dates():
    table = observe(np.random.default_rng(0), 960, 80, 1765.46)
    with pytest.raises(sipva.InputError, match=r"0.01 d \(14.4 min\) from 1000.0\d to 10(39|40)\."):
        sipva.fit(table.assign(time=printed(table.time)), **PLANET)


def test_a_night_of_32_bit_dates_is_refused_though_hardly_a_time_is_left():
    table = night(np.random.default_rng(0), 0)
    with pytest.raises(sipva.InputError, match=r"rounded to 0\.25 d"):
        sipva.fit(table.assign(time=np.float32(table.time + 2457000)), **PLANET)


def test_whether_rounding_matters_depends_on_the_transit():
    table = observe(np.random.default_rng(0), 1500, 4, 120)
    table = table.assign(time=table.time.round(3))
    assert not warnings_about(table, hours=8)
    assert "adds noise" in warnings_about(table, hours=3)[0]
    with pytest.raises(sipva.InputError, match=r"rounded to 0\.001 d"):
        warnings_about(table, hours=0.7)

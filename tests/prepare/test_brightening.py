"""Simulated magnitudes that were read as flux, and other things that brighten."""

from dataclasses import replace

import numpy as np
import pytest

import sipva
from observing import PLANET, night, observe
from sipva.cli import main
from sipva.prepare.brightening import require_dimming
from sipva.store.light_curves import read_light_curve, write_light_curve
from stars import PERIOD, T0, TIMES, catalog, changed, nights, orbit
from stars import observe as observe_star


def in_magnitudes(table, level):
    return table.time.to_numpy(), level - 2.5 * np.log10(table.flux.to_numpy())


def as_tables(parts):
    return [replace(part, flux_unit="auto", source=f"file{n}") for n, part in enumerate(parts)]


@pytest.mark.parametrize("level", [0.8, 1.0, 11, -0.02])
def test_arrays_of_magnitudes_get_a_question_whose_answer_works(level):
    arrays = in_magnitudes(observe(np.random.default_rng(0), 1500, 20, 600), level)
    with pytest.raises(sipva.InputError, match=r'Are they magnitudes.*"flux_unit": "mag"'):
        sipva.fit(arrays, **PLANET, robust_only=True)
    config = {"light_curve": {"flux_unit": "mag"}}
    assert sipva.fit(arrays, **PLANET, robust_only=True, config=config).summary["converged"]


def test_one_night_of_magnitudes_among_fluxes_is_named(tmp_path, capsys):
    rng = np.random.default_rng(0)
    for number in range(5):
        table = night(rng, 20 * number)
        columns = in_magnitudes(table, 0.8) if number == 3 else (table.time, table.flux)
        np.savetxt(tmp_path / f"night{number}.dat", np.column_stack(columns))
    options = [f"--{name}={value}" for name, value in PLANET.items()]
    files = map(str, tmp_path.glob("*.dat"))
    assert main(["fit", *files, *options, "--robust-only", f"--out={tmp_path / 'out'}"]) == 1
    assert "The data in night3.dat brighten" in capsys.readouterr().err


@pytest.mark.parametrize(("unit", "other"), [("flux", "mag"), ("mag", "flux")])
def test_a_stated_unit_is_questioned(unit, other):
    table = observe(np.random.default_rng(0), 1500, 20, 600)
    arrays = in_magnitudes(table, 11) if unit == "flux" else (table.time, table.flux)
    with pytest.raises(sipva.InputError, match=f"given as {unit}.*--flux-unit {other}"):
        sipva.fit(arrays, **PLANET, config={"light_curve": {"flux_unit": unit}})


def test_it_is_noticed_in_the_light_curve_that_the_workflow_stores(tmp_path):
    parts = changed(as_tables(observe_star(orbit())), lambda _, flux: 2 - flux)
    write_light_curve(tmp_path / "curve.npz", parts)
    with pytest.raises(sipva.InputError, match="Are they magnitudes"):
        require_dimming(read_light_curve(tmp_path / "curve.npz"), *catalog(orbit()))


def flares(time):
    since = (time - T0 + PERIOD / 2) % PERIOD - PERIOD / 2 + 0.02
    return 0.02 * np.exp(-abs(since) / np.where(since < 0, 0.005, 0.03))


@pytest.mark.parametrize("runs", [[(TIMES[0] - 2, 45.0)], nights([0, 9, 20])])
def test_transits_and_variability_with_any_ephemeris_are_not_taken_for_magnitudes(runs):
    transits = as_tables(observe_star(orbit(), runs, minutes=5))
    for late in np.linspace(-0.4, 0.4, 9):
        assert require_dimming(transits, *catalog(orbit(), t0=T0 + late)) is None
    noise = as_tables(observe_star(orbit(p=1e-4), runs, minutes=5))
    # Each peaks at every predicted time.
    waves = [lambda t, n=n: 0.01 * np.cos(2 * np.pi * n * (t - T0) / PERIOD) for n in (2, 20, 45)]
    for star in (*waves, flares):
        parts = changed(noise, lambda time, flux, star=star: flux + star(time))
        assert require_dimming(parts, *catalog(orbit())) is None

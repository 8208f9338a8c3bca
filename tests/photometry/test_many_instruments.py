"""Tables that hold several instruments, cadences or pipelines, read into the right parts."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from builders import planet
from observing import night, observe, reduced_again
from sipva.arguments.python_values import given_reading
from sipva.arguments.target_table import read_target_table
from sipva.errors import InputError
from sipva.readers.assembly import assemble, read_parts
from sipva.readers.python_input import given_parts
from sipva.readers.read_settings import ReadSettings, given_exposures, labelled_files
from sipva.units import BKJD_ZERO


@pytest.fixture
def rng():
    return np.random.default_rng(3)


@pytest.fixture
def settings(config):
    return ReadSettings(**config["light_curve"])


@pytest.fixture
def read(tmp_path, settings):
    """Save each table as a file, and read them all."""

    def read(*tables, target=None, header=True, **given):
        paths, notes = [tmp_path / f"{number}.csv" for number in range(len(tables))], []
        for table, path in zip(tables, paths, strict=True):
            table.to_csv(path, index=False, header=header, float_format="%.8f")
        parts = read_parts(paths, replace(settings, **given), None, notes)
        return assemble(parts, target or planet(), notes), notes

    return read


def kinds(parts):
    return [(p.instrument.name, round(p.exposure * 86400), len(p.time)) for p in parts]


@pytest.mark.parametrize("gap", [0, 40])
@pytest.mark.parametrize("cadences", [(1800, 900), (600, 660), (1765, 1800), (120, 1800, 200, 120)])
def test_every_change_of_cadence_is_found_though_points_are_missing(read, rng, cadences, gap):
    pieces = [observe(rng, 1500 + i * (3 + gap), 3, c) for i, c in enumerate(cadences)]
    pieces = [piece[rng.random(len(piece)) > 0.15] for piece in pieces]
    parts, _ = read(pd.concat(pieces))
    assert [part.exposure * 86400 for part in parts] == pytest.approx(cadences, rel=1e-3)
    assert [len(part.time) for part in parts] == pytest.approx(list(map(len, pieces)), abs=2)


@pytest.mark.parametrize(
    ("heading", "value"),
    [
        ("exptime", 300),
        ("Exposure (min)", 5),
        ("texp", 5),
        ("exp_time", 300 / 86400),
        ("t_exp_s", 300),
    ],
)
def test_an_exposure_column_is_read_in_any_unit(read, rng, heading, value):
    parts, notes = read(observe(rng, 1500, 2, 300, every=420).assign(**{heading: value}))
    assert parts[0].exposure * 86400 == pytest.approx(300, abs=0.01)
    assert ["read as minutes" in note for note in notes] == ([True] if heading == "texp" else [])


def test_an_exposure_that_the_spacing_cannot_tell_is_asked_for_and_can_be_given(read, rng):
    thinned = observe(rng, 1500, 3, 120, every=480)
    assert "taken to be its spacing, 480 s" in read(thinned)[1][0]
    parts, notes = read(thinned, exposures=given_exposures(["120"]))
    assert (kinds(parts), notes) == ([("", 120, 540)], [])
    with pytest.raises(InputError, match=r"given as 1800 s, but its points are 480 s apart"):
        read(thinned, exposures={"": 1800})
    with pytest.raises(InputError, match="given for CHEOPS, but the data are unlabelled"):
        read(thinned, exposures={"CHEOPS": 60})


def test_thinned_data_are_told_from_a_missions_long_cadence_by_their_noise(read, rng):
    short = observe(rng, 1600, 3, 120)
    assert read(pd.concat([observe(rng, 1500, 20, 1800), short]))[1] == []
    assert "1800 s" in read(pd.concat([observe(rng, 1500, 20, 120, every=1800), short]))[1][0]


@pytest.mark.parametrize("joined", ["two files", "appended", "sorted"])
@pytest.mark.parametrize(("later", "scale"), [(4, 1), (0, 1.03), (170, 1), (300, 1), (4, 4e4)])
def test_a_sector_from_two_pipelines_counts_once(read, rng, joined, later, scale):
    first = observe(rng, 1500, 6, 600)
    tables = [first, reduced_again(rng, first, later, scale)]
    if joined != "two files":
        both = pd.concat(tables)
        tables = [
            both.sample(frac=1, random_state=1).sort_values("time") if joined == "sorted" else both
        ]
    parts, notes = read(*tables)
    assert kinds(parts) == [("", 600, len(first))]
    assert parts[0].flux == pytest.approx(first.flux.to_numpy(), abs=4e-4)
    assert ["repeat" in note for note in notes] == [True]


@pytest.mark.parametrize("seconds", [200, 1800])
def test_another_cadence_sorted_into_a_sector_is_taken_out_again(read, rng, seconds):
    fine = observe(rng, 1500, 3, 120)
    parts, _ = read(pd.concat([fine, observe(rng, 1500.0003, 3, seconds)]).sort_values("time"))
    assert kinds(parts)[0] == ("", 120, len(fine))


@pytest.mark.parametrize(("joined", "scale"), [("appended", 1), ("sorted", 4e4)])
def test_two_cadences_on_one_grid_are_told_apart_by_row_order_or_by_scale(read, rng, joined, scale):
    copies = observe(rng, 1500, 6, 600), reduced_again(rng, observe(rng, 1500, 6, 120), 4, scale)
    coarse, fine = (copy[rng.random(len(copy)) > 0.1] for copy in copies)
    both = pd.concat([fine, coarse])
    parts, _ = read(both.sort_values("time") if joined == "sorted" else both)
    assert kinds(parts) == [("", 600, len(coarse)), ("", 120, len(fine))]


def test_bands_taken_at_the_same_moments_are_all_kept(read, rng):
    bands = [observe(rng, 1502.3, 0.2, 60).assign(Filter=name) for name in ("g", "r", "R")]
    parts, notes = read(pd.concat(bands).sort_values("time", kind="stable"))
    assert (kinds(parts), notes) == ([(name, 60, len(bands[0])) for name in "grR"], [])
    assert parts[1].flux == pytest.approx(bands[1].flux / bands[1].flux.median())


def test_two_names_do_not_make_the_same_photons_count_twice(read, rng):
    first = observe(rng, 1500, 3, 600).assign(instrument="SPOC")
    parts, _ = read(first, reduced_again(rng, first).assign(instrument="QLP"))
    assert kinds(parts) == [("SPOC", 600, len(first))]


def test_unlabelled_data_of_a_second_telescope_prompt_for_a_name(read, rng):
    _, notes = read(observe(rng, 1500, 0.3, 60), observe(rng, 1500.0001, 0.3, 60))
    assert "name each instrument" in notes[0]


def test_nights_in_one_table_are_normalised_one_by_one(read, rng):
    nights = [night(rng, epoch) for epoch in range(3)]
    scaled = [n * [1, level, level] for n, level in zip(nights, (0.42, 0.47, 0.4), strict=True)]
    parts, _ = read(pd.concat(scaled))
    for part, truth in zip(parts, nights, strict=True):
        assert part.flux == pytest.approx(truth.flux / truth.flux.median(), abs=1e-6)


def test_a_telescope_is_one_however_it_is_typed_but_r_is_not_capital_r(read, rng):
    labels = [("LCO", "r"), ("LCO", "r"), ("lco.", "r"), ("ＬＣＯ", "R")]
    nights = [night(rng, i).assign(telescope=t, filter=f) for i, (t, f) in enumerate(labels)]
    parts, _ = read(pd.concat(nights))
    assert {part.instrument.name for part in parts} == {"LCO r", "LCO R"}


def test_recent_data_are_tess_only_if_they_show_it(read, rng):
    def names(table, heading="time_btjd"):
        return {part.instrument.name for part in read(table.rename(columns={"time": heading}))[0]}

    sector = observe(rng, 2500, 4, 120)
    assert names(sector.assign(sector=44), "time") == {"TESS"}
    assert names(sector) == {""}
    assert names(night(rng, 300, 120)) == names(observe(rng, 2500, 4, 300)) == {""}
    assert names(sector + [2457000, 0, 0], "bjd") == {""}  # noqa: RUF005
    assert names(sector.assign(mission="K2 Campaign 05")) == {"Kepler"}


def test_a_kois_later_data_are_not_taken_for_keplers(read, rng):
    stitched = pd.concat([observe(rng, 200, 5, 1765.46), observe(rng, 3900, 5, 1800)])
    parts, _ = read(stitched, target=replace(planet(), t0_zero=BKJD_ZERO))
    assert [part.instrument.name for part in parts] == ["Kepler", ""]


def test_kepler_and_tess_each_on_its_own_clock_in_one_table_are_suspected(read, rng):
    _, notes = read(pd.concat([observe(rng, 1400, 5, 1765.46), observe(rng, 1700, 5, 120)]))
    assert "BKJD and BTJD" in notes[0]


@pytest.mark.parametrize(("seconds", "kept"), [(1765.46, [16, 128]), (1800, [256]), (240, None)])
def test_a_quality_column_is_applied_as_its_mission_means_it(read, rng, seconds, kept):
    table = observe(rng, 1500, 4, seconds).assign(quality=0)
    flags = {10: 32, 20: 128, 30: 256} | ({40: 16} if seconds != 1800 else {})
    table.loc[list(flags), "quality"] = list(flags.values())
    (part,), notes = read(table)
    left = [
        flag for row, flag in flags.items() if np.isclose(part.time, table.time[row], 0, 1e-6).any()
    ]
    assert sorted(left) == sorted(kept or flags.values())
    assert any("quality column" in note for note in notes) == (kept is None)


def test_of_many_bare_columns_the_ones_taken_are_named_once(read, rng):
    tables = [night(rng, epoch).assign(x=1.5, y=2.5).reset_index() for epoch in range(3)]
    parts, notes = read(*tables, header=False)
    assert parts[0].time == pytest.approx(tables[0].time)
    assert notes == [
        "0.csv has no header; of its 6 columns, numbers 2, 3, 4 were read as time, flux, error. "
        "The same applies to 2 more files."
    ]


def test_python_takes_instruments_as_keys_or_columns(settings, rng):
    visits = [tuple(night(rng, epoch).to_numpy().T) for epoch in (0, 1)]
    data = {"CHEOPS": visits, "LCO": night(rng, 2).assign(band="i"), "tess": visits[0][:2]}
    exposures = given_reading({"CHEOPS": 45, "LCO": 30}, None, None)["exposures"]
    parts = given_parts(data, replace(settings, exposures=exposures), [])
    expected = [("CHEOPS", 45), ("CHEOPS", 45), ("LCO i", 30), ("TESS", 60)]
    assert [kind[:2] for kind in kinds(parts)] == expected


def test_a_target_table_labels_files_as_the_command_does(tmp_path, settings, rng):
    for epoch, name in enumerate(("g1", "g2", "z1", "other")):
        night(rng, epoch).to_csv(tmp_path / f"{name}.csv", index=False)
    (tmp_path / "planets.txt").write_text(
        "name,files,instrument,exposure,period,t0,duration\n"
        "b,*.csv,g=g?.csv|z=z1.csv|V,g=20|50,3.6,1502,2.7\nc,,g=none.csv,,3.6,1502,2.7\n"
    )
    own, faulty = read_target_table(tmp_path / "planets.txt").values()
    parts = read_parts(own.files, replace(settings, **own.read_options), None, [])
    assert [kind[:2] for kind in kinds(parts)] == [("g", 20), ("g", 20), ("V", 50), ("z", 50)]
    assert faulty.fault == "No light curve of g matches none.csv."
    with pytest.raises(InputError, match="given to both g and z"):
        labelled_files(["g=g?.csv", "z=*1.csv"], tmp_path)
    with pytest.raises(InputError, match="needs the form NAME=FILES"):
        labelled_files(["g1.csv"], tmp_path)

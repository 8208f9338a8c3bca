"""Other programs' tables, and tables and numbers in Python. All the data are simulated."""

from datetime import timedelta

import astropy.units as u
import numpy as np
import pandas as pd
import pytest
from astropy.io import fits
from astropy.table import QTable, Table
from astropy.time import Time, TimeDelta
from astropy.timeseries import BinnedTimeSeries, TimeSeries
from astropy.units import cds

import sipva
from sipva.arguments.own_planet import own_planet
from sipva.arguments.python_values import given_numbers, given_reading, given_times
from sipva.cli import main
from sipva.errors import InputError
from sipva.paper.catalog_priors import PriorSettings, catalog_priors
from sipva.readers import points
from sipva.readers.assembly import read_parts
from sipva.readers.python_input import given_parts
from sipva.readers.read_settings import ReadSettings
from sipva.tables.folders import matching_files

TIME = 2459800.25 + np.arange(60) / 960  # 90 s apart
FLUX = np.where(abs(np.arange(60) - 30) < 8, 0.99, 1.0)
ERROR, MAG, MJD = np.full(60, 1e-3), 0.8 - 2.5 * np.log10(FLUX), TIME - 2400000.5
PLANET = {"period": 3.0, "t0": TIME[30], "duration": 2.0}


def rows(*columns, sep=","):
    cells = zip(*(np.broadcast_to(column, 60) for column in columns), strict=True)
    return "".join(sep.join(map(str, row)) + "\n" for row in cells)


def aavso(band, kind="Rnflux", delimiter=",", names="#DATE,DIFF,ERR,DETREND_1\n", night=0):
    keys = f"#TYPE=EXOPLANET\n#OBSCODE=XYZ\n#DELIM={delimiter}\n#DATE_TYPE=BJD_TDB\n"
    keys += f"#NOTES=the time and flux are simulated\n#EXPOSURE_TIME=60.0\n#FILTER={band}\n"
    keys += f'#FILTER-XC={{"name": "other"}}\n#MEASUREMENT_TYPE={kind}\n'
    values = MAG if kind == "Dmag" else FLUX
    return keys + names + rows(TIME + night, values, ERROR, "na", sep=delimiter)


@pytest.fixture
def settings(config):
    return lambda **given: ReadSettings(**config["light_curve"] | given)


@pytest.fixture
def read(tmp_path, settings):
    def read(text, **given):
        (tmp_path / "table.txt").write_text(text)
        notes = []
        return read_parts([tmp_path / "table.txt"], settings(**given), None, notes), " ".join(notes)

    return read


def assert_is_the_curve(part, seconds=90, start=TIME[0]):
    assert part.time + np.nan_to_num(part.zero) == pytest.approx(TIME - TIME[0] + start, abs=1e-7)
    assert part.flux == pytest.approx(FLUX)
    assert part.exposure * 86400 == pytest.approx(seconds, abs=0.01)


@pytest.mark.parametrize("kind", ["Rnflux", "Dmag"])
@pytest.mark.parametrize("delimiter", [",", ";", "|", "!"])
@pytest.mark.parametrize("names", ["#DATE,DIFF,ERR,DETREND_1\n", "#DATE,DIFF,ERR\n", ""])
def test_an_aavso_report(read, kind, delimiter, names):
    (part,), _ = read(aavso("V", kind, delimiter, names))
    assert_is_the_curve(part, seconds=60)
    assert part.instrument.name == "XYZ V"


def test_joined_reports_keep_their_own_filters_and_units(read):
    parts, _ = read(aavso("B") + aavso("I", "Dmag", night=3), instruments={"": "Backyard"})
    assert [part.instrument.name for part in parts] == ["B", "I"]
    assert_is_the_curve(parts[1], 60, TIME[0] + 3)


def test_keywords_in_comments(read):
    header = (
        "# Telescope: LCO\n# band = 'g' / Sloan\n# Exposure time [min]: 0.5\n# time system: MJD\n"
    )
    (part,), _ = read(header + "time,flux\n" + rows(MJD, FLUX))
    assert_is_the_curve(part, seconds=30)
    assert part.instrument.name == "LCO g"
    (part,), notes = read("# EXPOSURE = 900\ntime,flux\n" + rows(TIME, FLUX))
    assert_is_the_curve(part)
    assert "too long" in notes


@pytest.mark.parametrize(
    "text",
    [
        "MJD_UTC BJD_TDB whitelight_flux\n" + rows(MJD - 0.003, MJD, 812 * FLUX, sep=" "),
        "int_mid_MJD_UTC,int_mid_BJD_TDB,whitelight_flux_order_1\n" + rows(MJD - 0.003, MJD, FLUX),
        "BJD_TDB_NRS2,whitelight_flux_NRS2,BJD_TDB_NRS1,whitelight_flux_NRS1\n"
        + rows(MJD + 1, 1, MJD, FLUX),
        "BMJD_TDB,wavelength,lcdata,lcerr,model\n" + rows(MJD, 3.5, FLUX, ERROR, 1),
        "UTC_TIME,MJD_TIME,BJD_TIME,FLUX,FLUXERR\n"
        + rows("2022-08-08T18", MJD - 1, TIME, FLUX, ERROR),
        "JD,BJD_TDB_MID,flux\n" + rows(TIME - 0.003, TIME, FLUX),
        "# Columns: time flux error\n" + rows(TIME, FLUX, ERROR, sep=" "),
        "bjd,diff_mag (mmag)\n" + rows(TIME, 1e3 * MAG),
        "# The date and value of each point\n" + rows(TIME, FLUX, ERROR, sep=" "),
        "bjd,flux [%]\n" + rows(TIME, 100 * (FLUX - 1)),
    ],
    ids=lambda text: text.partition("\n")[0],
)
def test_usual_headings(read, text):
    (part,), _ = read(text)
    assert_is_the_curve(part)


def test_times_that_are_not_barycentric_get_a_warning(read):
    (part,), notes = read("J.D.-2400000,rel_flux_T1\n" + rows(TIME - 2400000, FLUX))
    assert_is_the_curve(part)
    assert "not barycentric" in notes


def test_juliets_table_with_regressors_for_one_instrument(read):
    text = rows(TIME, FLUX, ERROR, "LCOg", 1.2, sep=" ") + rows(
        TIME + 3, FLUX, ERROR, "LCOz", sep=" "
    )
    parts, _ = read(text)
    assert [part.instrument.name for part in parts] == ["LCOg", "LCOz"]
    assert_is_the_curve(parts[0])


@pytest.mark.parametrize(("fourth", "seconds"), [(80, 80), (80 / 86400, 80), (1.3, 90), (0, 90)])
def test_a_fourth_bare_column_is_the_exposure_if_it_follows_the_spacing(read, fourth, seconds):
    (part,), _ = read(rows(TIME, FLUX, ERROR, fourth))
    assert_is_the_curve(part, seconds)


def test_a_folder_of_astroimagej_tables(tmp_path, settings):
    names = " \tLabel\tJ.D.-2400000\tJD_UTC\tJD_SOBS\tHJD_UTC\tBJD_TDB"
    names += "\tEXPTIME\trel_flux_C2\trel_flux_T1\n"
    utc, count = TIME - 0.003, np.arange(1, 61)
    body = rows(count, "a b.fits", utc - 2400000, utc, utc, utc, TIME, 45, 1, 0.3 * FLUX, sep="\t")
    (tmp_path / "night.xls").write_text(names + body)
    (part,) = read_parts(matching_files(tmp_path), settings(), None, [])
    assert_is_the_curve(part, seconds=45)
    (tmp_path / "night.xls").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(99))
    with pytest.raises(InputError, match=r"night\.xls is an Excel workbook"):
        read_parts(matching_files(tmp_path), settings(), None, [])


def test_cheops_fits_without_its_flagged_points(tmp_path, settings):
    event, status = np.zeros((2, 60), dtype=int)
    event[:2], event[5], status[-1] = 1, 100, 1
    columns = {"MJD_TIME": MJD - 0.003, "BJD_TIME": TIME, "FLUX": FLUX, "EVENT": event}
    table = Table(columns | {"STATUS": status}, meta={"TELESCOP": "CHEOPS", "TEXPTIME": 60.0})
    fits.HDUList([fits.PrimaryHDU(), fits.table_to_hdu(table)]).writeto(tmp_path / "a.fits")
    (part,) = read_parts([tmp_path / "a.fits"], settings(), None, [])
    assert (part.instrument.name, round(part.exposure * 86400)) == ("CHEOPS", 60)
    assert part.time.tolist() == TIME[2:-1].tolist()


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("x,Light Level,when\n", "time=When,flux=light level"),
        ("x,Light Level,when\n", "time=3,flux=2"),
        ("# x,light,when\n", "time=when,flux=light"),
        ("flux,lc,time\n", "flux=other,flux=lc"),
        ("", "time=3,flux=2"),
    ],
)
def test_the_user_names_the_columns(read, header, columns):
    (part,), _ = read(header + rows(7.5, FLUX, TIME), columns=columns)
    assert_is_the_curve(part)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ([], "Its columns are when, light; name them with --columns"),
        (
            ["--columns", "time=when,flux=3"],
            "no column 3 for the flux. Its columns are when, light",
        ),
        (["--columns", "time=1,flux=when"], "two roles"),
        (["--columns", "when"], "ROLE=HEADING"),
        (["--time-system", "mjd", "--time-system", "rjd"], "Two time systems"),
    ],
)
def test_a_refusal_says_what_it_saw(tmp_path, capsys, options, cause):
    (tmp_path / "a.csv").write_text("A title\nwhen,light\n" + rows(TIME, FLUX))
    planet = ["--period", "3", "--t0", "1", "--duration", "2", "--out", str(tmp_path / "out")]
    assert main(["fit", str(tmp_path / "a.csv"), *planet, *options, "--offline"]) == 1
    assert cause in capsys.readouterr().err


TDB = Time(TIME, format="jd", scale="tdb")


@pytest.mark.parametrize(
    "data",
    [
        Table({"time": TIME, "flux": FLUX}),
        QTable({"time": TIME * u.d, "flux": MAG * u.mag}),
        Table({"time": TIME, "flux": FLUX}).as_array(),
        TimeSeries(time=TDB, data={"flux": FLUX}),
        BinnedTimeSeries(
            time_bin_start=TDB - 45 * u.s, time_bin_size=90 * u.s, data={"flux": FLUX}
        ),
        (TDB.tai, 1e6 * (FLUX - 1) * cds.ppm),
        (TDB.utc.datetime64, 100 * (FLUX - 1) * u.percent),
        (TDB, 1e3 * (FLUX - 1) * u.Unit(1e-3)),
        (TDB, 1e3 * MAG * u.mmag),
        (TDB, (MAG + 10) * u.ABmag),
    ],
    ids=range(10),
)
def test_tables_and_units_in_python(settings, data):
    (part,) = given_parts(data, settings(), [])
    assert_is_the_curve(part)


SECONDS = 90.0 * np.arange(60)


@pytest.mark.parametrize(
    "data",
    [
        ((SECONDS * u.s).to(u.h), FLUX),
        (TimeDelta(SECONDS, format="sec"), FLUX),
        (pd.to_timedelta(SECONDS, "s"), FLUX),
        Table({"time": SECONDS, "flux": FLUX}, units={"time": "s"}),
        pd.DataFrame({"Time (hours)": SECONDS / 3600, "flux": FLUX}),
        {"time_min": SECONDS / 60, "flux": FLUX},
    ],
    ids=range(6),
)
def test_times_in_other_units_become_days(settings, data):
    (part,) = given_parts(data, settings(), [])
    assert_is_the_curve(part, start=0)


@pytest.mark.parametrize("name", ["a.ecsv", "a.fits"])
def test_a_files_unit_of_time_is_converted(tmp_path, settings, name):
    Table({"time": SECONDS / 3600, "flux": FLUX}, units={"time": "h"}).write(tmp_path / name)
    assert_is_the_curve(*read_parts([tmp_path / name], settings(), None, []), start=0)


@pytest.mark.parametrize(
    "span", [TimeDelta(0.5 * u.h), TimeDelta(1800, format="sec"), 30 * u.min, timedelta(hours=0.5)]
)
def test_a_span_of_time_is_converted_to_each_arguments_unit(span):
    assert given_reading(span, None, None)["exposures"] == {"": pytest.approx(1800)}
    expected = {"period": 1 / 48, "duration": 0.5}
    assert given_numbers(period=span, duration=span) == pytest.approx(expected)
    assert given_times("b", [span]).times == given_times("b", span).times == pytest.approx([1 / 48])


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        ({"limb_darkening": (0, 5)}, "darkens"),
        ({"limb_darkening": (0, -0.2)}, "darkens"),
        ({"limb_darkening": (-0.1, 0.5)}, "darkens"),
        ({"limb_darkening": 0.4}, "both u1 and u2"),
        ({"b": (1.4, 0.01), "radius_ratio": 0.1}, "would not transit"),
        ({"b": 87}, "would not transit"),
        ({"density": 1e-4}, "inside its star"),
        ({"density": ()}, "density must be a number"),
        ({"exposure": (120, 1800)}, "exposure must be a number in s,"),
        ({"period": TDB[0]}, "period must be a number in d"),
        ({"duration": True}, "duration must be a number"),
        ({"times": ["soon"]}, "must be numbers"),
        ({"siblings": [(5, 1, 2)]}, "Sibling"),
        ({"config": "seed=2"}, "dictionary"),
        ({"columns": {"flux": "lc"}}, "no column lc for the flux. Its columns are time, flux"),
    ],
)
def test_a_wrong_argument_is_refused(wrong, cause):
    with pytest.raises(InputError, match=cause):
        sipva.fit((TIME, FLUX), **PLANET | wrong)


def test_b_may_pass_one_and_the_papers_method_says_that_it_cannot_follow(config):
    planet = own_planet("b", PLANET | given_numbers(b=(1.02, 0.05), radius_ratio=(0.13, 0.01)))
    _, notes = catalog_priors(planet, PriorSettings(**config["priors"]))
    assert "allows none above 1" in notes[-1]


def test_points_are_counted_before_they_are_read(monkeypatch, read, settings):
    monkeypatch.setattr(points, "MOST_POINTS", 100)
    unreadable = np.full(60, "x")
    with pytest.raises(InputError, match="120 points, over the limit"):
        given_parts([(unreadable, unreadable)] * 2, settings(), [])
    with pytest.raises(InputError, match="120 points, over the limit"):
        read("time,flux\n" + 2 * rows(TIME, "x"))

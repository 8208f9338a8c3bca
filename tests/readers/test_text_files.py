"""Light curves, times, catalogs and target tables, as people save them."""

import gzip

import numpy as np
import pytest

from sipva.archives.lookup import look_up
from sipva.arguments.target_table import read_target_table
from sipva.errors import InputError
from sipva.readers.read_settings import ReadSettings
from sipva.readers.text_files import read_table_parts
from sipva.records.koi import koi_name, toi_name
from sipva.tables.measured_times import read_times_file
from sipva.units import BKJD_ZERO, LONG_CADENCE, SHORT_CADENCE
from standin import TABLE_3, vizier_table

TIME = 130.5 + LONG_CADENCE * np.arange(40)
FLUX = 1 + 1e-3 * np.sin(np.arange(40))
CATALOG = (
    "kepid,kepoi_name,koi_disposition,koi_period,koi_period_err1,koi_period_err2,koi_time0bk,koi_duration\n"
    "77,K00841.10,CONFIRMED,10.5,0.001,-0.003,131.25,3.5\n"
    "77,K00841.02,CANDIDATE,4.5,,,132.5,2.5\n"
    "77,K00841.03,FALSE POSITIVE,300.5,,,150.5,7.5\n"
)


def table(header, *columns, separator=","):
    rows = (separator.join(f"{value:.8f}" for value in row) for row in zip(*columns, strict=True))
    return "\n".join([*filter(None, [header]), *rows]) + "\n"


def with_header(text, change):
    header, rest = text.split("\n", 1)
    return f"{change(header)}\n{rest}"


def decimal_commas(text):
    return text.replace(",", ";").replace(".", ",").replace("lc,csv", "lc.csv")


SAVED_AS = {
    "plain": str.encode,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 unmarked": lambda text: text.encode("utf-16-be"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "Windows lines": lambda text: text.replace("\n", "\r\n").encode(),
    "tabs": lambda text: text.replace(",", "\t").encode(),
    "decimal commas": lambda text: decimal_commas(text).encode(),
    "title rows": lambda text: f"2026 export of time and flux, étoile\n\n{text}".encode("cp1252"),
    "blank rows": lambda text: text.replace("\n", "\n\n,,\n").encode(),
    "upper-case header": lambda text: with_header(text, str.upper).encode(),
    "commented header": lambda text: with_header(text, lambda header: f"# {header}").encode(),
    "quoted": lambda text: (
        '"' + text.strip().replace(",", '","').replace("\n", '"\n"') + '"'
    ).encode(),
}


def saved(tmp_path, text, form="plain", name="file.csv"):
    (tmp_path / name).write_bytes(SAVED_AS[form](text))
    return tmp_path / name


def read(path, time_system="auto", flux_unit="auto"):
    notes = []
    settings = ReadSettings(
        flux_column="pdcsap_flux",
        quality_bitmask="default",
        time_system=time_system,
        flux_unit=flux_unit,
    )
    return read_table_parts(path, settings, notes), notes


@pytest.mark.parametrize("form", SAVED_AS)
def test_the_way_a_file_is_saved_changes_nothing(tmp_path, form):
    (part,), notes = read(saved(tmp_path, table("time,flux", TIME, FLUX), form))
    assert (part.time, part.flux) == (pytest.approx(TIME), pytest.approx(FLUX / np.median(FLUX)))
    assert (part.exposure, notes) == (LONG_CADENCE, [])

    times = saved(tmp_path, "N,Tc,err\n0,131.25,0.5\n1,141.75,0.5\n", form)
    assert read_times_file(times, "x").times == [131.25, 141.75]

    system, _ = look_up("841.10", [saved(tmp_path, CATALOG, form)])
    assert system.identifiers == {"KIC": 77}
    assert (system.target.period.error, system.target.t0) == (0.002, 131.25)
    assert [sibling.name for sibling in system.siblings] == ["841.02"]

    (tmp_path / "lc.csv").touch()
    targets = "name,files,period,t0,duration,fit\nb,lc.csv,10.5,1.5,3.5,\nc,lc.csv,4.5,2.5,2.5,no\n"
    ((name, own),) = read_target_table(saved(tmp_path, targets, form)).items()
    assert (name, own.files, own.system.target.duration) == ("b", [tmp_path / "lc.csv"], 3.5 / 24)
    assert own.system.siblings[0].period.value == 4.5


@pytest.mark.parametrize(
    "kind", ["ascii.ecsv", "ascii.ipac", "ascii.basic", "ascii.commented_header", "ascii.rdb"]
)
def test_astropys_formats_are_read(tmp_path, kind):
    from astropy.table import MaskedColumn, Table

    flux = MaskedColumn(4e4 * FLUX, mask=np.arange(40) == 7, unit="electron/s")
    Table({"TIME": TIME, "note": ["a b"] * 40, "PDCSAP_FLUX": flux}).write(
        tmp_path / "t.txt", format=kind
    )
    (part,), _ = read(tmp_path / "t.txt")
    assert part.time == pytest.approx(np.delete(TIME, 7))
    assert part.flux == pytest.approx(np.delete(FLUX, 7), abs=2e-4)


@pytest.mark.parametrize(
    ("heading", "values", "unit"),
    [
        ("flux", 5e4 * FLUX, "auto"),
        ("flux", FLUX - 1, "auto"),
        ("flux (ppm)", 1e6 * (FLUX - 1), "auto"),
        ("mag", 12 - 2.5 * np.log10(FLUX), "auto"),
        ("flux", 1e3 * (FLUX - 1), "ppt"),
    ],
)
def test_flux_in_any_unit_gives_the_same_curve(tmp_path, heading, values, unit):
    (part,), _ = read(saved(tmp_path, table(f"time,{heading}", TIME, values)), flux_unit=unit)
    assert part.flux == pytest.approx(FLUX / np.median(FLUX), abs=1e-7)


@pytest.mark.parametrize(
    ("heading", "shift", "zero"),
    [
        ("time", 0, np.nan),
        ("time_bkjd", 0, BKJD_ZERO),
        ("Time [BJD - 2457000]", 0, 2457000),
        ("time", BKJD_ZERO, 0),
    ],
)
def test_the_time_system_is_read_from_the_heading_or_the_values(tmp_path, heading, shift, zero):
    (part,), _ = read(saved(tmp_path, table(f"{heading},flux", TIME + shift, FLUX)))
    assert part.zero == pytest.approx(zero, nan_ok=True, abs=1e-9)


def test_unsorted_and_repeated_rows_and_a_change_of_cadence(tmp_path):
    time = np.concatenate([TIME, TIME[-1] + SHORT_CADENCE * np.arange(1, 101), TIME[:5]])
    order = np.random.default_rng(0).permutation(len(time))
    parts, notes = read(
        saved(tmp_path, table("time,flux", time[order], 1 + 1e-4 * np.sin(time[order])))
    )
    assert [part.exposure for part in parts] == [LONG_CADENCE, SHORT_CADENCE]
    assert sum(len(part.time) for part in parts) == 140
    assert "5 rows" in notes[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (table("time,flux", TIME, 1e6 * (FLUX - 1)), "flux_unit"),
        (table("", TIME, 12 * FLUX), "magnitudes.*flux_unit"),
        (table("when,light", TIME, FLUX), "no columns named time and flux"),
        (table("time,flux", TIME, FLUX) + "140.5,oops\n", "line 42 has 'oops' for flux"),
        (table("time,flux", TIME, FLUX) + "140.5", "line 42 has 1 values"),
        (table("time,flux,flux", TIME, FLUX, FLUX), "more than one column named flux"),
        (table("time,flux", TIME, FLUX) + "\0" * 99, "zero bytes"),
        ("", "no columns"),
    ],
)
def test_an_ambiguous_or_damaged_table_names_the_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read(saved(tmp_path, text))


@pytest.mark.parametrize(
    "text", ["131.25\n141.75\n", "0 131.25 0.1\n1 141.75 0.1\n", "131.25 .1\n141.75 .1\n"]
)
def test_times_without_a_header(tmp_path, text):
    assert read_times_file(saved(tmp_path, text), "x").times == [131.25, 141.75]


@pytest.mark.parametrize(
    ("heading", "zero"),
    [
        ("Mid-Transit Time", None),
        ("Tmid_BKJD", BKJD_ZERO),
        ("T0-2455000", 2455000),
        ('"Tc (BJD - 2,455,000)"', 2455000),
    ],
)
def test_headings_of_transit_times(tmp_path, heading, zero):
    found = read_times_file(saved(tmp_path, f"epoch,{heading},tc_err\n0,131.25,0.1\n"), "x")
    assert (found.times, found.zero) == ([131.25], zero)


def test_holczer_times_are_converted_and_flagged_rows_set_aside(tmp_path):
    flags = [(" ", 0, 0), ("*", 0, 0), (" ", 32, 0), (" ", 0, 1)]
    rows = [[" 142.01", n, 50 + 10 * n, 720, *flag] for n, flag in enumerate(flags)]
    found = read_times_file(saved(tmp_path, vizier_table(TABLE_3, rows)), "142.01")
    assert (found.source, found.times, found.flagged) == ("holczer", [117.5], [127.5, 137.5, 147.5])


def catalog_file(tmp_path, name, delivery, period, fitted):
    extra = (",koi_ror,koi_srho", ",0.05,1.5") if fitted else ("", "")
    header = f"kepid,kepoi_name,koi_period,koi_time0bk,koi_duration,koi_tce_delivname{extra[0]}"
    rows = [f"77,K00001.01,{period},131,3,q1_q17_dr25_tce", f"78,K00002.01,5,131,3,{delivery}"]
    return saved(tmp_path, "\n".join([header, *(row + extra[1] for row in rows)]), name=name)


def test_fitted_columns_beat_dr25_which_beats_cumulative_whatever_the_files_are_called(tmp_path):
    cumulative = catalog_file(tmp_path, "dr25.csv", "q1_q16_tce", 11, fitted=False)
    dr25 = catalog_file(tmp_path, "a.csv", "q1_q17_dr25_tce", 12, fitted=False)
    fitted = catalog_file(tmp_path, "b.csv", "", 13, fitted=True)
    assert look_up("1.01", [cumulative, dr25])[0].target.period.value == 12
    assert look_up("1.01", [cumulative, dr25, fitted])[0].target.period.value == 13


def test_an_unknown_koi_or_a_damaged_row_is_named_and_spares_the_others(tmp_path):
    path = saved(tmp_path, CATALOG + "78,K00002.01,CONFIRMED,5.5")
    assert look_up("841.02", [path])[0].identifiers == {"KIC": 77}
    with pytest.raises(InputError, match="line 5 has 4 values"):
        look_up("2.01", [path])
    with pytest.raises(InputError, match=r"841\.04 is in no catalog.*has only 841\.02"):
        look_up("841.04", [path])


@pytest.mark.parametrize("name", ["841.10", 841.1, "K00841.10", "KOI-841.10", " koi 841.10"])
def test_every_spelling_of_a_koi_is_one_target(name):
    assert koi_name(name) == "841.10"


def test_full_width_digits_and_dashes_spell_the_same_number():
    wide = "".join(chr(ord(letter) + 0xFEE0) for letter in "TOI-216.02")
    assert toi_name(wide) == toi_name("TOI\N{EN DASH}216.02") == koi_name(wide[4:]) == "216.02"


@pytest.mark.parametrize("name", ["841", "841.1", "Kepler-9", 841.105, "../1.01"])
def test_other_names_are_refused(name):
    with pytest.raises(InputError, match="not a KOI name"):
        koi_name(name)


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("b,gone.csv,10,1,3", "No light curve matches"),
        ("b,file.csv,10,1,0.1", "duration in hours"),
        ("b,file.csv,,1,3", "no period"),
    ],
)
def test_a_bad_target_row_spoils_only_its_own_star(tmp_path, row, fault):
    targets = read_target_table(
        saved(tmp_path, f"name,files,period,t0,duration\n{row}\nc/d e,.,10,1,3\n")
    )
    assert fault in targets["b"].fault
    assert (targets["c_d_e"].fault, targets["c_d_e"].name) == ("", "c/d e")


@pytest.mark.parametrize(
    "text",
    [
        'name,files,period,t0,duration,depth,remarks\n"開普勒\n9",.,10.5,1.25,3,"6,159",x\n',
        "name;files;period;t0;duration;depth;remarks\n開普勒 9;.;10,5;1,25;3;6.159;x\n",
    ],
)
def test_thousands_are_told_from_decimals_and_other_columns_are_noted(tmp_path, text):
    own = read_target_table(saved(tmp_path, text))["開普勒_9"]
    assert (own.system.target.depth, own.system.target.t0) == pytest.approx((0.006159, 1.25))
    assert "remarks" in own.warnings[0]


def test_a_misspelt_target_column_is_an_error(tmp_path):
    with pytest.raises(InputError, match="has a column densty"):
        read_target_table(saved(tmp_path, "name,files,period,t0,duration,densty\nb,.,10,1,3,1\n"))

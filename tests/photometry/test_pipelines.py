"""Several pipelines' light curves of one star: their rank, their flags, and whose they are."""

from dataclasses import replace
from itertools import permutations

import lightkurve
import numpy as np
import pytest
from astropy.io import fits
from astropy.table import Table, vstack

from builders import planet
from sipva.errors import InputError
from sipva.readers.assembly import assemble, read_parts
from sipva.readers.python_input import given_parts
from sipva.readers.read_settings import ReadSettings
from sipva.store.formats import read_arrays, write_arrays
from sipva.store.light_curves import read_light_curve, write_light_curve
from sipva.tables.folders import light_curve_files

MISSION = {"ORIGIN": "NASA/Ames", "CREATOR": "1 LightCurveExporterPipelineModule"}
# The header and the columns of flux of each.
LAYOUTS = {
    "SPOC": (MISSION | {"TELESCOP": "TESS"}, ("PDCSAP_FLUX", "SAP_FLUX")),
    "QLP": ({"ORIGIN": "MIT/QLP"}, ("SAP_FLUX",)),
    "TGLC": ({"ORIGIN": "UCSB/TGLC"}, ("aperture_flux",)),
    "eleanor": ({"LITE": True, "PCORIGIN": "x"}, ("CORR_FLUX", "RAW_FLUX")),
    "K2": (MISSION | {"TELESCOP": "Kepler"}, ("PDCSAP_FLUX",)),
    "K2SFF": ({}, ("FCOR", "FRAW")),
    "EVEREST": ({"COMMENT": "EVEREST INFO"}, ("FLUX",)),
}
ERRORS = ("PDCSAP_FLUX_ERR", "SAP_FLUX_ERR", "KSPSAP_FLUX_ERR", "DET_FLUX_ERR")
K2_SECONDS = 1765.46
ANY_CLOCK = replace(planet(), t0_zero=0.0)


@pytest.fixture
def settings(config):
    return ReadSettings(**config["light_curve"])


@pytest.fixture
def product(tmp_path):
    """Writes six days of a visit, less the days `without`, under a name that tells nothing."""
    rng = np.random.default_rng(0)

    def write(kind, visit, seconds, without=(), flags=None, **cards):
        header, fluxes = LAYOUTS[kind]
        days = np.arange(0, 6, seconds / 86400)
        days = days[~np.isin(days // 1, without)]
        flux = 1000 + rng.normal(size=len(days))
        table = Table({"TIME": 2000 + 27.4 * visit + days} | dict.fromkeys(fluxes, flux))
        table["ARCLENGTH"] = 0.0
        for name in ("FLUX_ERR",) if kind == "eleanor" else ERRORS:
            table[name] = 1.0
        for name in ("QUALITY", "SAP_QUALITY", "TESS_flags", "TGLC_flags", "MOVING"):
            table[name] = np.zeros(len(days), dtype=np.int32)
        for name in {"K2": ["QUALITY"], "TGLC": ["QUALITY", "SAP_QUALITY"]}.get(
            kind, ["SAP_QUALITY"]
        ):
            del table[name]
        if kind == "TGLC":
            table["cal_psf_flux"] = flux[::-1] / 1000
        for name, bits in (flags or {}).items():
            table[name][100:120] = bits
        primary, unit = fits.PrimaryHDU(), fits.table_to_hdu(table)
        number = "CAMPAIGN" if seconds == K2_SECONDS else "SECTOR"
        primary.header.update(header | {number: visit} | cards)
        unit.header.update(EXTNAME="BESTAPER" if kind == "K2SFF" else "LC", TIMEDEL=seconds / 86400)
        path = tmp_path / f"{rng.integers(10**9)}.fits"
        fits.HDUList([primary, unit]).writeto(path)
        return path

    return write


def from_files(paths, settings, notes):
    return read_parts(paths, settings, None, notes)


def from_objects(paths, settings, notes):
    curves = lightkurve.LightCurveCollection([lightkurve.read(str(path)) for path in paths])
    return given_parts(curves, settings, notes)


def used(parts):
    return [(part.quarter, part.pipeline, round(part.exposure * 86400)) for part in parts]


@pytest.mark.parametrize("read", [from_files, from_objects])
def test_each_sector_comes_whole_from_its_best_product(product, settings, read):
    ranked = [("SPOC", 120), ("SPOC", 20), ("SPOC", 600), ("QLP", 600), ("TGLC", 600)]
    # Sector n has the nth product, with gaps, and the next one, without.
    paths = [product(kind, n, seconds, (0, 3)) for n, (kind, seconds) in enumerate(ranked, 1)]
    paths += [product(kind, n, seconds) for n, (kind, seconds) in enumerate(ranked[1:], 1)]
    said = []
    for order in (paths, paths[::-1]):
        parts = assemble(read(order, settings, []), ANY_CLOCK, notes := [])
        assert used(parts) == [
            (1, "SPOC", 120), (2, "SPOC", 20), (3, "TESS-SPOC", 600), (4, "QLP", 600),
            (5, "TGLC", 600),
        ]  # fmt: skip
        assert [len(p.time) * p.exposure for p in parts] == pytest.approx([4] * 5, abs=0.02)
        said += notes
    assert said == 2 * [
        "Pipelines used: SPOC 120 s (sector 1); SPOC 20 s (sector 2); TESS-SPOC (sector 3); QLP "
        "(sector 4); TGLC (sector 5). Passed over where a better one has data: SPOC 20 s "
        "(sector 1); TESS-SPOC (sector 2); QLP (sector 3); TGLC (sector 4)."
    ]


@pytest.mark.parametrize("read", [from_files, from_objects])
def test_k2_corrected_for_its_roll_comes_before_the_missions_own(product, settings, read):
    visits = [("K2", 5), ("EVEREST", 5), ("K2", 8), ("K2SFF", 8), ("K2", 12)]
    paths = [product(kind, campaign, K2_SECONDS) for kind, campaign in visits]
    for order in (paths, paths[::-1]):
        parts = assemble(read(order, settings, []), ANY_CLOCK, notes := [])
        assert used(parts) == [(5, "EVEREST", 1765), (8, "K2SFF", 1765), (12, "K2", 1765)]
        assert notes[0].endswith("has data: K2 (campaigns 5, 8).")


@pytest.mark.parametrize("numbered", [True, False])
def test_a_tables_author_column_is_ranked_and_flagged(settings, tmp_path, numbered):
    rng = np.random.default_rng(1)

    def rows(author, sector, seconds, first, last):
        time = 1325 + 27.4 * sector + np.arange(first, last, seconds / 86400)
        table = Table({"btjd": time, "flux": rng.normal(1, 1e-3, len(time))})
        table["author"], table["sector"], table["quality"] = author, sector, 0
        table["quality"][:20] = 4096 * (author == "qlp")
        return table if numbered else table["btjd", "flux", "author", "quality"]

    spoc = [rows("SPOC", 1, 120, 3, 8), rows("SPOC", 1, 120, 17, 22)]
    pieces = [vstack(spoc), rows("qlp", 1, 1800, 0, 25), rows("qlp", 3, 1800, 0, 25)]
    for order in permutations(pieces):
        vstack(order).write(tmp_path / "a.csv", overwrite=True)
        parts = assemble(from_files([tmp_path / "a.csv"], settings, []), ANY_CLOCK, [])
        assert [(part.pipeline, part.instrument.name, len(part.time)) for part in parts] == [
            ("SPOC", "TESS", 7200),
            ("QLP", "TESS", 1180),
        ]


def test_the_later_release_wins_and_is_stored(product, settings, tmp_path):
    versions = ("spoc-5.0.9-20200901", "spoc-5.0.10-20200904")
    paths = [product("SPOC", 1, 120, PROCVER=version) for version in versions]
    for order in (paths, paths[::-1]):
        parts = assemble(from_files(order, settings, []), ANY_CLOCK, notes := [])
        write_light_curve(tmp_path / "a.npz", parts)
        (part,) = read_light_curve(tmp_path / "a.npz")
        assert (part.pipeline, part.pipeline_version) == ("SPOC", versions[1])
        assert notes[0].endswith(f"{versions[0]} (sector 1).")
    stored = read_arrays(tmp_path / "a.npz")
    older = {k: v for k, v in stored.items() if not k.startswith(("pipeline", "format"))}
    write_arrays(tmp_path / "a.npz", **older)
    assert read_light_curve(tmp_path / "a.npz")[0].pipeline == ""


@pytest.mark.parametrize(
    ("kind", "visit", "column", "bits", "dropped"),
    [
        ("QLP", 13, "QUALITY", 2**12, 20),
        ("QLP", 60, "QUALITY", 2**30, 20),
        ("QLP", 60, "QUALITY", 2**11, 20),
        ("QLP", 60, "QUALITY", 2**10, 0),  # a cosmic ray outside the aperture
        ("TGLC", 7, "TGLC_flags", 1, 20),
        ("TGLC", 7, "TESS_flags", 2**11, 20),
        ("eleanor", 1, "QUALITY", 2**17, 20),
        ("K2SFF", 1, "MOVING", 1, 20),
        ("EVEREST", 1, "QUALITY", 2**23, 20),
        ("EVEREST", 1, "QUALITY", 2**24, 0),  # an outlier, which may be a transit
    ],
)
def test_a_products_own_flags_are_applied(product, settings, kind, visit, column, bits, dropped):
    seconds = K2_SECONDS if kind in ("K2SFF", "EVEREST") else 1800
    paths = [product(kind, visit, seconds, flags={column: bits})]
    (every,) = from_files(paths, replace(settings, quality_bitmask="none"), [])
    for read in (from_files, from_objects):
        (part,) = read(paths, settings, [])
        assert np.array_equal(part.time, np.delete(every.time, slice(100, 100 + dropped)))


def test_scattered_light_is_dropped_from_the_flux_that_has_not_blanked_it(product, settings):
    paths = [product("SPOC", 20, 120, flags={"QUALITY": 4096})]
    (part,) = from_files(paths, replace(settings, flux_column="sap_flux"), [])
    assert len(part.time) == 6 * 720 - 20


def test_tglc_gives_its_unflattened_flux_unless_the_user_has_changed_the_curve(product, settings):
    path = product("TGLC", 7, 1800, TIMEDEL=0.0258)
    table, curve = Table.read(path), lightkurve.read(str(path))
    (part,) = given_parts(curve.normalize(), settings, [])
    assert part.flux == pytest.approx(table["aperture_flux"] / np.median(table["aperture_flux"]))
    assert part.exposure * 86400 == pytest.approx(1800)
    curve.flux[50] *= 0.9
    (part,) = given_parts(curve, settings, notes := [])
    assert part.flux[50] == pytest.approx(0.9, abs=0.005)
    assert "was flattened" in notes[0]


def test_a_pipelines_wild_flux_is_not_asked_for_its_unit(product, settings):
    curve = lightkurve.read(str(product("K2", 19, K2_SECONDS)))
    curve.flux[:10] *= 3
    (part,) = given_parts(curve, settings, [])
    assert part.flux[[0, -1]] == pytest.approx([3, 1], rel=0.01)


def test_a_copied_checksum_is_not_damage(product, settings):
    (part,) = from_files([product("eleanor", 1, 1800, CHECKSUM="FULRHUKPFUKPFUKP")], settings, [])
    assert len(part.time) == 6 * 48


HERE = {"RA_OBJ": 359.9999, "DEC_OBJ": 60.0}
NORTH = {"RA_OBJ": 359.9999, "DEC_OBJ": 60.025}


@pytest.mark.parametrize("read", [from_files, from_objects])
@pytest.mark.parametrize(
    ("first", "second", "refusal"),
    [
        ({"TICID": 5} | HERE, {"TICID": 6} | HERE, "TIC 5 and TIC 6"),
        ({"TICID": 5}, {"OBJECT": "TIC 6"}, "TIC 5 and TIC 6"),
        ({"KEPLERID": 211000005}, {"OBJECT": "EPIC 211000006"}, "EPIC 211000005 and EPIC"),
        ({"OBJECT": "WASP-12"}, {"OBJECT": "wasp 19b"}, "WASP 12 and WASP 19"),
        ({"TICID": 5} | HERE, {"KEPLERID": 5} | NORTH, "90 arcseconds apart"),
        ({"TICID": 5, "PMRA": 0.0, "PMDEC": 5000.0} | HERE, {"KEPLERID": 7} | NORTH, None),
        ({"TICID": 5} | HERE, {"KEPLERID": 7} | HERE | {"RA_OBJ": 0.0001}, None),
        ({"KEPLERID": 211000005}, {"KEPLERID": 7}, None),
        ({"TICID": 5, "OBJECT": "TIC 5"}, {"TICID": "5", "OBJECT": "Gaia DR3 99"}, None),
        ({"OBJECT": "WASP-12"}, {"OBJECT": "wasp12b"}, None),
    ],
)
def test_two_stars_are_refused_but_not_two_names(product, settings, read, first, second, refusal):
    paths = [product("QLP", 1, 1800, **first), product("QLP", 2, 1800, **second)]
    if refusal:
        with pytest.raises(InputError, match=f"different stars \\({refusal}"):
            read(paths, settings, [])
    else:
        assert len(read(paths, settings, [])) == 2


@pytest.mark.parametrize(
    ("folders", "expected"),
    [
        (["TIC138819293"], [(22, "SPOC", 120), (49, "SPOC", 120)]),
        (
            ["TIC218795833"],
            [(7, "SPOC", 120), (8, "TGLC", 1800), (34, "TGLC", 600), (61, "TGLC", 200)],
        ),
        (
            ["EPIC246199087", "TIC278892590"],
            [(12, "K2SFF", 1765), (19, "K2SFF", 1765), (70, "SPOC", 120)],
        ),
    ],
)
def test_real_stars_in_either_order(real_mirror, settings, folders, expected):
    paths = [p for name in folders for p in light_curve_files(real_mirror / "lightcurves" / name)]
    for order in (paths, paths[::-1]):
        assert used(assemble(from_files(order, settings, []), ANY_CLOCK, [])) == expected

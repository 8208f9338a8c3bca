"""FITS files from other hands than the missions', laid out as lightkurve's readers expect them."""

import lightkurve
import numpy as np
import pytest
from astropy import units
from astropy.io import fits
from astropy.table import Table
from astropy.time import Time

from sipva.errors import InputError
from sipva.readers.assembly import read_parts
from sipva.readers.python_input import given_parts
from sipva.readers.read_settings import ReadSettings
from sipva.tables.folders import light_curve_files

TIME = 2300.0 + np.arange(300) / 48
K2_TIME = 2300.0 + np.arange(300) * 1765.46 / 86400
FLUX = 1 + 2e-3 * np.random.default_rng(0).normal(size=300)
ERROR, OTHER = np.full(300, 2e-3), np.full(300, 7.0)
FLAGS = np.where(np.arange(300) == 5, 32, 0)  # a momentum dump, to both missions
TESS, K2 = {"TELESCOP": "TESS", "SECTOR": 37}, {"TELESCOP": "Kepler", "CAMPAIGN": 5}
BTJD, BKJD = 2457000, 2454833

# The header and columns of each, the BJD of its first point, and whether its flags are applied.
PRODUCTS = {
    "TESS-SPOC": (
        TESS | {"ORIGIN": "NASA/Ames", "CREATOR": "1 LightCurveExporterPipelineModule",
                "TIMEDEL": 1 / 48},
        {"TIME": TIME, "PDCSAP_FLUX": 9e3 * FLUX, "PDCSAP_FLUX_ERR": 9e3 * ERROR, "QUALITY": FLAGS},
        BTJD, True,
    ),
    "QLP": (
        TESS | {"ORIGIN": "MIT/QLP", "SECTOR": 60},
        {"TIME": TIME, "SAP_FLUX": FLUX, "DET_FLUX": OTHER, "DET_FLUX_ERR": ERROR,
         "QUALITY": FLAGS},
        BTJD, True,
    ),
    "eleanor": (
        TESS | {"LITE": True, "PCORIGIN": "x"},
        {"TIME": TIME, "RAW_FLUX": OTHER, "CORR_FLUX": 7 * FLUX, "FLUX_ERR": 7 * ERROR,
         "QUALITY": FLAGS},
        BTJD, True,
    ),
    "TGLC": (
        TESS | {"ORIGIN": "UCSB/TGLC"},
        {"time": TIME, "aperture_flux": 200 * FLUX, "cal_psf_flux": FLUX[::-1],
         "TESS_flags": FLAGS},
        BTJD, True,
    ),
    "PATHOS": (
        {},
        {"TIME": TIME, "PSF_FLUX_COR": FLUX, "DQUALITY": FLAGS}
        | dict.fromkeys(("PSF_FLUX_RAW", "AP4_FLUX_RAW", "AP4_FLUX_COR", "SKY_LOCAL"), OTHER),
        BTJD, True,
    ),
    "TASOC": (
        TESS | {"ORIGIN": "TASOC/Aarhus"},
        {"TIME": TIME, "FLUX_RAW": OTHER, "FLUX_CORR": 1e6 * (FLUX - 1), "QUALITY": 0 * FLAGS},
        BTJD, False,
    ),
    "CDIPS": (
        TESS | {"ORIGIN": "Bouma&Hartman CDIPS"},
        {"TMID_BJD": TIME + BTJD, "IRM1": 11 - 2.5 * np.log10(FLUX),
         "IRQ1": np.where(FLAGS, "X", "G")},
        BTJD, True,
    ),
    "K2SFF": (K2, {"T": K2_TIME, "FRAW": OTHER, "FCOR": FLUX, "ARCLENGTH": OTHER}, BKJD, False),
    "EVEREST": (
        K2 | {"COMMENT": "EVEREST INFO", "NEXTEND": 5},
        {"TIME": K2_TIME, "FLUX": 5e4 * FLUX, "FRAW": OTHER, "QUALITY": FLAGS},
        BKJD, True,
    ),
    "KEPSEISMIC": (
        {"ORIGIN": "CEA & SSI"}, {"TIME": K2_TIME + 53000, "FLUX": 1e6 * (FLUX - 1)},
        2453000.5, False,
    ),
}  # fmt: skip


@pytest.fixture
def settings(config):
    return ReadSettings(**config["light_curve"])


def written(path, header, columns, extension="LIGHTCURVE"):
    primary, table = fits.PrimaryHDU(), fits.table_to_hdu(Table(columns))
    primary.header.update(header)
    table.name = extension
    fits.HDUList([primary, table]).writeto(path)
    return path


@pytest.mark.parametrize("product", PRODUCTS)
def test_whatever_lightkurve_reads_is_read_from_a_file_or_its_object(tmp_path, settings, product):
    header, columns, zero, flagged = PRODUCTS[product]
    path = written(tmp_path / "a.fits", header, columns, "BESTAPER" if product == "K2SFF" else "LC")
    is_tess, kept = zero == BTJD, (FLAGS == 0) | (not flagged)
    (from_file,) = read_parts([path], settings, None, [])
    (from_object,) = given_parts(lightkurve.read(str(path)), settings, [])
    for part in (from_file, from_object):
        assert part.time + part.zero == pytest.approx(
            (TIME if is_tess else K2_TIME)[kept] + zero, abs=1e-6
        )
        assert part.flux == pytest.approx(FLUX[kept] / np.median(FLUX[kept]), abs=1e-6)
        assert part.pipeline == product
        assert part.instrument.name == ("TESS" if is_tess else "Kepler")
        assert part.exposure * 86400 == pytest.approx(1800 if is_tess else 1765.46, abs=0.01)


def test_real_files_give_the_points_that_lightkurve_gives(real_mirror, settings):
    folders = [real_mirror / "formats" / name for name in ("qlp", "tess", "k2", "eleanor")]
    for folder in [*folders, real_mirror / "lightcurves/008644288"]:
        path = light_curve_files(folder)[0]
        (part,), curve = read_parts([path], settings, None, []), lightkurve.read(path).remove_nans()
        if folder.name == "qlp":
            curve = curve[curve.quality & (2048 | 4096) == 0]
        assert np.array_equal(part.time, curve.time.value)
        assert part.flux == pytest.approx(np.asarray(curve.normalize().flux.value), abs=1e-6)


def test_a_ground_telescopes_file_is_known_by_its_header(tmp_path, settings):
    header = {"TELESCOP": "LCO 1m", "FILTER": "zs", "EXPTIME": 45.0, "MJDREF": 59000.0}
    columns = {"TIME": 0.1 + np.arange(300) / 1440, "FLUX": FLUX, "FLUXERR": ERROR}
    (part,) = read_parts([written(tmp_path / "a.fits", header, columns)], settings, {"KIC": 77}, [])
    assert (part.instrument.name, part.zero) == ("LCO 1m zs", 2459000.5)
    assert (part.exposure * 86400, part.error[0]) == pytest.approx((45, 2e-3), rel=1e-3)


def test_a_stitched_curve_is_not_all_of_its_headers_mission(tmp_path, settings):
    days = np.concatenate([K2_TIME + BKJD, TIME + BTJD, 2460000 + np.arange(300) / 1440])
    curve = lightkurve.LightCurve(time=Time(days, format="jd"), flux=np.tile(FLUX, 3), meta=K2)
    curve.to_fits(tmp_path / "a.fits")
    for parts in (
        given_parts(curve, settings, []),
        read_parts([tmp_path / "a.fits"], settings, None, []),
    ):
        assert sorted(part.instrument.name for part in parts) == ["", "Kepler", "TESS"]


def test_a_binned_curve_has_its_bins_for_exposures(settings):
    curve, notes = lightkurve.LightCurve(time=TIME + BTJD, flux=FLUX), []
    (part,) = given_parts(curve.bin(time_bin_size=90 * units.min), settings, notes)
    assert (part.exposure * 1440, notes) == (pytest.approx(90), [])


def test_a_folded_curve_or_a_table_of_something_else_is_named(tmp_path, settings):
    folded = {"CREATOR": "lightkurve.FoldedLightCurve.to_fits()", "ORIGIN": "x"}
    with pytest.raises(InputError, match="is folded"):
        read_parts([written(tmp_path / "a.fits", folded, {"TIME": TIME})], settings, None, [])
    with pytest.raises(InputError, match="Its columns are RA"):
        read_parts([written(tmp_path / "b.fits", {}, {"RA": TIME})], settings, None, [])

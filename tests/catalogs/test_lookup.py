"""From a name to a system, on made-up tables."""

import json

import pytest
from astropy.io import fits

from made_up_tables import confirmed, koi, orbit, system_of, toi, write_table
from sipva.errors import InputError
from sipva.readers.fits_check import check_fits
from sipva.readers.star_identity import check_one_star
from sipva.records.names import name_key

T0, ARCSECOND = 2455000.0, 1 / 3600
LATER = T0 + 800 * 5.0


@pytest.fixture
def tables(tmp_path):
    """One star with three planets, and a neighbour 5 arcseconds away that catches the first."""
    write_table(
        tmp_path / "catalogs/a.csv",
        confirmed("SIM-7 b", 111, 5.0, T0, hostname="SIM-7", hd_name="HD 1234", st_dens=9.9),
        confirmed("SIM-7 e", 111, 400.0, T0, pl_trandur="", pl_trandep=""),
    )
    write_table(
        tmp_path / "catalogs/b.csv",
        koi("K00042.01", 900, 5.0, T0, "Kepler-5000 b", status="CONFIRMED"),
        koi("K00042.02", 900, 12.0, T0 + 1),
        koi("K00042.03", 900, 2.2, T0, status="FALSE POSITIVE"),
    )
    write_table(
        tmp_path / "catalogs/c.csv",
        toi("77.01", 111, 5.00001, LATER, dec=45 + ARCSECOND, st_teff=5500, st_logg=4.4),
        toi("77.02", 111, 36.0, T0 + 1 + 12 * 333),  # three times the period of KOI 42.02
        toi("77.10", 111, 7.7, LATER + 2),
        toi("42.01", 222, 5.0, LATER, dec=45 + 5 * ARCSECOND, status="FP"),
    )
    return tmp_path


@pytest.mark.parametrize(
    "spellings",
    [
        ("WASP-33 b", "wasp33b", "WASP 033 B", "WASP–33\u00a0b", "WASP-33_b"),
        ("Kepler-13 b", "Kepler-13Ab", "Kepler-13 A b"),
        ("Kepler-16 b", "Kepler-16 (AB) b"),
        ("KOI-377.02", "K00377.02", "koi 377.02"),
        ("pi Men c", "π Mensae c"),
        ("55 Cnc e", "55 Cancri e"),
        ("47 UMa b", "47 Ursae Majoris b"),
        ("GJ 436 b", "Gliese 436b", "Gl 436 b"),
        ("DS Tuc A b", "DS Tucanae Ab"),
    ],
)
def test_spellings_of_one_name(spellings):
    assert len(set(map(name_key, spellings))) == 1


def test_different_names_stay_different():
    names = ["K2-18 b", "K21-8 b", "HAT-P-7 b", "HATS-7 b", "WASP-94 A b", "WASP-94 B b"]
    names += ["TOI-1.01", "TOI-1.10", "TOI-101", "L 98-59 b", "L 985-9 b"]
    assert len(set(map(name_key, names))) == len(names)


def test_every_name_gives_one_system_with_each_sibling_once(tables):
    system = system_of("SIM-7 b", tables)
    for name in ("kepler5000b", "TOI 77.01", "K00042.01", "HD 1234 b", "TIC 111 b", "77.01"):
        assert system_of(name, tables) == system
    assert (system.target.name, system.star_numbers) == ("SIM-7 b", {"KIC": [900], "TIC": [111]})
    assert (system.target.duration, system.target.depth) == pytest.approx((3 / 24, 0.005))
    siblings = {(p.name, *p.aliases): p.period.value for p in system.siblings}
    assert siblings == {("TOI-77.10",): 7.7, ("TOI-77.02", "KOI-42.02"): 12.0}
    assert system.star is None  # the only densities were fitted to transits


def test_a_neighbour_with_the_same_period_is_another_star(tables):
    notes = []
    system = system_of("TOI-42.01", tables, notes)
    assert (system.star_numbers, system.siblings) == ({"TIC": [222]}, [])
    assert "false positive" in notes[0]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("SIM-7", r"is a star.*SIM-7 b \(.*TOI-77.10"),
        ("SMI-7 b", "Did you mean SIM-7 b"),
        ("SIM-7 d", "That star has: .*SIM-7 b"),
        ("SIM-7 e", "No table says that SIM-7 e transits"),
        ("42.01", "KOI-42.01 or TOI-42.01"),
        (" ", "empty"),
    ],
)
def test_a_name_that_is_no_transiting_planets(tables, name, message):
    with pytest.raises(InputError, match=message):
        system_of(name, tables)


def test_the_ephemeris_is_the_row_that_predicts_the_others_whatever_its_error(tmp_path):
    write_table(
        tmp_path / "catalogs/a.csv",
        confirmed("SIM-1 b", 1, 5.0001, T0, error=1e-9),
        confirmed("SIM-1 b", 1, 5.0, T0 + 1000, error=2e-6),
        confirmed("SIM-1 b", 1, 5.0, T0, 1e-9, pl_orbper_reflink="A", pl_tranmid_reflink="B"),
        confirmed("SIM-1 b", 1, "", LATER),
    )
    planet = system_of("SIM-1 b", tmp_path).target
    assert (planet.period.value, planet.period.error, planet.t0) == (5.0, 2e-6, T0 + 1000)
    own = system_of("SIM-1 b", tmp_path, duration=2.0, density=1.1, density_err=0.1)
    assert (own.target.duration, own.star.density.value) == (2 / 24, 1.1)
    assert own.target.period == planet.period


def test_a_toi_settles_which_papers_period_is_right(tmp_path):
    papers = (confirmed("SIM-1 b", 1, 3.3, T0, 1e-7), confirmed("SIM-1 b", 1, 5.0, T0))
    write_table(tmp_path / "catalogs/a.csv", *papers)
    write_table(tmp_path / "catalogs/b.csv", toi("5.01", 1, 5.0, LATER))
    system = system_of("SIM-1 b", tmp_path)
    assert (system.target.period.value, system.siblings) == (5.0, [])


def test_both_k2_tables_have_their_own_units(tmp_path):
    former = {"epic_name": "EPIC 201000001", "epic_candname": "EPIC 201000001.01", "pl_name": ""}
    present = {"pl_name": "EPIC 201000002.01", "epic_candname": "EPIC 201000002.01"}
    present |= {"epic_hostname": "EPIC 201000002", "k2_name": "K2-9000 b", "tic_id": "TIC 5"}
    for name, row, duration in (("a", former, 0.125), ("b", present, 3)):
        size = {"pl_trandur": duration, "pl_trandep": 0.5}
        write_table(tmp_path / f"catalogs/{name}.csv", row | orbit(5, T0) | size)
    for name, epic in (("EPIC 201000001.01", 201000001), ("K2-9000b", 201000002)):
        system = system_of(name, tmp_path)
        assert (system.target.duration, system.target.depth) == pytest.approx((0.125, 0.005))
        assert system.identifiers["EPIC"] == epic


def test_exofop_names_a_planet_in_its_comments_and_gives_its_star(tmp_path):
    row = {"TIC ID": 5, "TOI": "9.01", "TFOPWG Disposition": "CP", "Epoch (BJD)": T0}
    row |= {"Period (days)": 5, "Period (days) err": 1e-5, "Duration (hours)": 3}
    row |= {"Depth (mmag)": 5.4, "Depth (ppm)": 5000, "Comments": "TOI 9 c/.01; inside SIM-2 b"}
    row |= {"Stellar Radius (R_Sun)": 0.5, "Stellar Radius (R_Sun) err": 0.01}
    row |= {"Stellar Mass (M_Sun)": 0.5, "Stellar Mass (M_Sun) err": 0.04}
    write_table(tmp_path / "stars/a.csv", row)
    system = system_of("TOI-9c", tmp_path)
    assert (system.target.name, system.target.aliases) == ("TOI-9 c", ("TOI-9.01",))
    assert (system.target.period.error, system.target.depth) == pytest.approx((1e-5, 0.005))
    assert (system.star.density.value, system.star.density.error) == pytest.approx(
        (5.64, 0.564), 1e-3
    )
    write_table(tmp_path / "stars/a.csv", row, row | {"TOI": "9.02", "Period (days)": 8})
    assert [p.name for p in system_of("TOI-9.01", tmp_path).planets] == ["TOI-9.01", "TOI-9.02"]
    with pytest.raises(InputError, match="could be any of"):
        system_of("TOI-9 c", tmp_path)


def test_the_star_is_gaias_before_the_tics_with_limb_darkening_for_each_passband(tables):
    tic = {"ID": 111, "Teff": 5500, "rad": 1, "mass": 1, "rho": 2, "e_rho": 0.2, "contratio": 0.5}
    write_table(tables / "stars/tic.csv", tic)
    grid = [(teff, logg) for teff in (5000, 6000) for logg in (3.0, 4.5)]
    rows = [{"logg": g, "Teff": t, "Z": 0, "aLSM": t / 2e4, "bLSM": g / 20} for t, g in grid]
    write_table(tables / "stars/one.csv", *rows)
    rows = [{"Teff": t, "logg": g, "quad_a": t / 1e4, "quad_b": 0.1} for t, g in grid]
    write_table(tables / "stars/other.csv", *rows)
    system = system_of("SIM-7 b", tables)
    assert (system.star.density.value, system.dilution) == (pytest.approx(2.82, 1e-3), {})
    assert system.limb_darkening["TESS"] == pytest.approx((0.275, 0.225))
    assert system.limb_darkening["Kepler"] == pytest.approx((0.55, 0.1))
    gaia = {"id_starname": "tic111", "iso_mass": 1, "iso_rad": 1, "iso_rho": 1, "iso_rho_err1": 0.1}
    write_table(tables / "stars/z.csv", gaia)
    assert system_of("SIM-7 b", tables).star.density.value == pytest.approx(1.41, 1e-3)


def write_header(path, **cards):
    path.parent.mkdir(parents=True, exist_ok=True)
    table = fits.BinTableHDU.from_columns([fits.Column("TIME", "D", array=[1.0])])
    fits.HDUList([fits.PrimaryHDU(header=fits.Header(cards.items())), table]).writeto(path)
    return path


def test_a_folder_that_no_table_names_is_found_along_the_stars_proper_motion(tmp_path):
    write_table(tmp_path / "catalogs/a.csv", toi("5.01", 5, 5.0, T0, st_pmra=0, st_pmdec=1000))
    for epic, east, north in ((201000001, 6, 0), (201000002, 0, -15)):
        place = {"RA_OBJ": 290.0 + east * ARCSECOND, "DEC_OBJ": 45.0 + north * ARCSECOND}
        write_header(tmp_path / f"lightcurves/EPIC{epic}/a.fits", **place)
        found = system_of("TOI-5.01", tmp_path).identifiers.get("EPIC")
        assert found == (epic if north else None)


def test_the_archives_aliases_resolve_a_name_and_add_a_number(tables):
    host = {"is_host": "True", "alias_set": {"aliases": ["SIM-7", "EPIC 201000007"]}}
    stars = {"SIM-7": host, "SIM-7 B": {"alias_set": {"aliases": ["EPIC 201000008"]}}}
    reply = {"manifest": {"resolved_name": "SIM-7 b"}}
    reply["system"] = {"objects": {"stellar_set": {"stars": stars}}}
    (tables / "names").mkdir()
    for name in ("nickname", "sim-7b"):
        (tables / f"names/{name}.json").write_text(json.dumps(reply))
    system = system_of("Nickname", tables)
    assert (system.target.name, system.identifiers["EPIC"]) == ("SIM-7 b", 201000007)


def test_files_may_have_any_of_the_stars_numbers_and_no_other(tmp_path):
    numbers = {"TIC": [1, 2], "KIC": 900, "EPIC": 201000001}
    cards = [{"TELESCOP": "TESS", "TICID": n, "FILTER": "TESS"} for n in (1, 2, 3)]
    cards += [{"TELESCOP": "Kepler", "KEPLERID": n} for n in (900, 201000001, 901)]
    paths = [write_header(tmp_path / f"{i}.fits", **own) for i, own in enumerate(cards)]
    headers = [(str(paths[i]), check_fits(paths[i], numbers)) for i in (0, 1, 3, 4)]
    check_one_star(headers, numbers)
    with pytest.raises(InputError, match="different stars"):
        check_one_star(headers)
    for neighbour in (paths[2], paths[5]):
        with pytest.raises(InputError, match="so it is not"):
            check_fits(neighbour, numbers)


def test_real_stars_are_joined_across_missions(real_mirror):
    one, *others = (system_of(n, real_mirror) for n in ("HAT-P-7 b", "Kepler-2 b", "TOI-1265.01"))
    assert (others, one.star_numbers) == ([one, one], {"KIC": [10666592], "TIC": [424865156]})
    assert system_of("Kepler-13 b", real_mirror).star_numbers["TIC"] == [158324245, 1717079071]
    system = system_of("TRAPPIST-1 b", real_mirror)
    assert system.identifiers == {"TIC": 278892590, "EPIC": 246199087}
    assert [planet.name[-1] for planet in system.siblings] == list("cdefgh")
    assert system.limb_darkening == {}  # it is far cooler than any of the models

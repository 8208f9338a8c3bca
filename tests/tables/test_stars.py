"""Stellar properties: each table's units, and the order of the sources."""

import math

import pytest
from astropy import constants, units

from sipva.tables.koi_catalog import read_koi_rows
from sipva.tables.stars import choose_star, read_star_tables, star_from_catalog
from standin import BERGER, berger_row, vizier_table

SUN = (constants.M_sun / (4 / 3 * math.pi * constants.R_sun**3)).cgs.value
ISOCHRONES = (
    "id_starname,iso_mass,iso_mass_err1,iso_mass_err2,iso_rad,iso_rad_err1,iso_rad_err2,"
    "iso_rho,iso_rho_err1,iso_rho_err2\n"
    "tic77,1,.1,-.1,1,.1,-.1,1,.1,-.1\nkic77,1.2,.05,-.07,2,.04,-.04,{},.011,-.013\n"
)
BERGER_2020 = vizier_table(BERGER, [berger_row(77, 1.2, 2)])


def koi_row(tmp_path, gravity="4.2,0.04,-0.06"):
    path = tmp_path / "kois.csv"
    path.write_text(
        "kepid,kepoi_name,koi_period,koi_time0bk,koi_duration,koi_srho,koi_slogg,koi_slogg_err1,"
        f"koi_slogg_err2,koi_srad,koi_srad_err1,koi_srad_err2\n77,K00001.01,5,131,3,9,{gravity},"
        "1.5,0.1,-0.2\n"
    )
    return read_koi_rows(path)[1][0]


def chosen(tmp_path, *texts):
    paths, notes = [tmp_path / f"{i}.txt" for i in range(len(texts))], []
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text)
    return choose_star(koi_row(tmp_path), read_star_tables(paths, notes), notes), notes


@pytest.mark.parametrize(
    "table",
    [
        ISOCHRONES.format(0.15),
        BERGER_2020,
        "KIC,density,density_err\n77,0.2115,0.017\n",
        "kepid;Mass;mass_err;Radius;radius_err\n77;1,2;0,06;2;0,04\n",
    ],
)
def test_each_layout_gives_the_density_in_cgs(tmp_path, table):
    star, notes = chosen(tmp_path, table)
    assert star.density.value == pytest.approx(0.15 * SUN, rel=0.002)
    assert star.density.error == pytest.approx(0.012 * SUN, rel=0.03)
    assert notes == []


@pytest.mark.parametrize(
    "table",
    [
        ISOCHRONES.format(0.15 * SUN),
        vizier_table(BERGER, [[*berger_row(77, 1.2, 2)[:7], 0.15, 0.012, -0.012]]),
        vizier_table(BERGER, [[*berger_row(77, 1.2, 2)[:8], 0.035, -0.035]]),
    ],
    ids=["cgs for solar", "not a logarithm", "errors in dex"],
)
def test_a_density_in_another_unit_gives_way_to_mass_and_radius(tmp_path, table):
    star, notes = chosen(tmp_path, table)
    assert (star.density.value, star.density.error) == pytest.approx((0.2115, 0.0165), rel=0.01)
    assert star.source == "mass and radius in 0.txt"
    assert "disagrees" in notes[0]


def test_the_first_table_that_has_the_star_wins_and_the_catalog_is_last(tmp_path):
    others = "Teff_K,Logg,quad_a\n3500,0,0.59\n", "KIC,density,density_err\n78,1,0.1\n"
    assert chosen(tmp_path, *others, ISOCHRONES.format(0.15), BERGER_2020)[0].source == "2.txt"
    star, notes = chosen(tmp_path, *others)
    assert (star.source, notes) == ("gravity and radius in kois.csv", [])


@pytest.mark.parametrize("row", ["77,1.1,", "77,dense,0.1", "77,-1,0.1", "77,1.1", "77,\0"])
def test_a_bad_row_is_passed_over_with_a_warning(tmp_path, row):
    star, notes = chosen(tmp_path, f"KIC,density,density_err\n{row}\n", BERGER_2020)
    assert star.source == "1.txt"
    assert "0.txt" in notes[0]


def test_the_catalog_gives_gravity_and_radius_and_never_its_fitted_density(tmp_path):
    star = star_from_catalog(koi_row(tmp_path))
    radius = 1.5 * constants.R_sun
    mass = 10**4.2 * units.cm / units.s**2 * radius**2 / constants.G
    assert star.mass.value == pytest.approx(mass.to_value(units.M_sun), rel=2e-4)
    density = (mass / (4 / 3 * math.pi * radius**3)).cgs.value
    assert star.density.value == pytest.approx(density, rel=2e-4)
    assert star.density.error == pytest.approx(0.215 * density, rel=0.01)
    assert star_from_catalog(koi_row(tmp_path, "4.2,,")) is None


def test_every_real_host_agrees_with_its_own_mass_and_radius(real_mirror):
    notes = []
    (table,) = read_star_tables(sorted((real_mirror / "stars").iterdir()), notes)
    stars = [table.star(kic, notes) for kic in table.rows]
    assert len(stars) > 3000
    assert len(notes) < 0.01 * len(stars)

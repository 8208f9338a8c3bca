"""`sipva explain` and `sipva.explain`, on planets that `sipva fit` has fitted."""

import tarfile
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import sipva
from sipva.cli import main
from sipva.dynamics.inputs import FittedPlanet, known_planets
from sipva.io.result_folder import read_analysis
from sipva.io.store import read_json
from sipva.provenance import PROJECT
from sipva.records.planet import Measured

pytestmark = pytest.mark.xdist_group("explain")

SUN = ["--star-mass", "1,0.05"]


@pytest.fixture(scope="module")
def fitted(tmp_path_factory):
    """A simulated planet of 9 days, whose b starts at 0.5 and drifts by 0.2 a year."""
    folder = tmp_path_factory.mktemp("explain")
    curve = str(folder / "curve.csv")
    truth = ["--period", "9", "--days", "200", "--bdot", "0.2", "--noise", "100"]
    assert main(["simulate", "--out", curve, *truth]) == 0
    planet = ["--period", "9", "--t0", "5", "--duration", "3.05", "--name", "<i>b"]
    assert main(["fit", curve, *planet, "--robust-only", "--out", str(folder / "fit")]) == 0
    return folder / "fit"


def test_the_command_writes_what_it_promises_and_python_agrees(fitted, tmp_path, capsys):
    assert main(["explain", str(fitted), *SUN, "--out", str(tmp_path)]) == 0
    printed = capsys.readouterr().out
    table = pd.read_csv(tmp_path / "companions.csv")
    assert {1, 3, 10} <= set(table.node_difference_deg) and set(table.target) == {"<i>b"}

    samples = read_analysis(fitted).robust.samples
    far = table[(table.node_difference_deg == 10) & (table.period_days > 200)].iloc[0]
    quadrupole = (
        0.75 * 2 * np.pi * 365.25 / 9 * (9 / far.period_days) ** 2 * np.sin(np.radians(20)) / 2
    )
    share_of_total = np.median(samples.bdot / samples.a_over_r) / quadrupole
    expected = share_of_total / (1 - share_of_total) * 332946
    assert far.mass_earth == pytest.approx(expected, rel=0.06)

    stored = read_json(tmp_path / "explanation.json")
    ends = stored["planets"][0]["future"]["last_transit_year"]
    assert ends["median"] == pytest.approx(0.56 / 0.2, abs=1)
    page = (tmp_path / "report.html").read_text()
    assert "&lt;i&gt;b" in page and "<i>" not in page and page.count("<img") == 1
    assert "simulated" in page and "simulated" in printed

    answer = sipva.explain(sipva.load(fitted), star_mass=(1, 0.05))
    assert {"format_version": stored["format_version"], **answer.summary} == stored
    assert str(answer) in printed and len(answer.plot().axes) == 2


def test_fits_on_different_clocks_are_put_on_one(fitted):
    analysis = read_analysis(fitted)
    first = FittedPlanet("b", analysis.system, analysis.robust, 2454833.0)
    second = replace(first, name="c", fit=replace(first.fit, period=25.0), time_zero=2457000.0)
    b, c = known_planets([first, second], Measured(1), {"c": (10, 1)}, {})
    assert c.time - b.time == pytest.approx(2167)
    assert (b.mass, c.mass) == (None, Measured(10, 1))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([], "give --star-mass"),
        (["--star-mass", "heavy"], "must be a plain number"),
        (["--star-mass", "1,-1"], "cannot have an error of -1"),
        (["--star-mass", "nan"], "must be above"),
        ([*SUN, "--planet-mass", "c=5"], "the planets are <i>b"),
        ([*SUN, "--planet-mass", "5,1"], "as in --planet-mass"),
        ([*SUN, "--sibling", "soon=5"], "period of a sibling"),
        ([*SUN, "--obliquity", "60"], "J2 needs both"),
        ([*SUN, "--next-year", "2030"], "over 200 years"),
        ([*SUN, "--eccentricity", "0"], "eccentricity must be above 0"),
    ],
)
def test_bad_options_get_one_sentence_and_write_nothing(fitted, tmp_path, capsys, options, message):
    assert main(["explain", str(fitted), *options, "--out", str(tmp_path / "out")]) == 1
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_a_planet_given_twice_and_a_fit_as_the_output_are_refused(fitted):
    with pytest.raises(sipva.InputError, match="same period"):
        sipva.explain([fitted, fitted], star_mass=1)
    with pytest.raises(sipva.InputError, match="holds other results"):
        sipva.explain(fitted, star_mass=1, out=fitted)


def test_a_result_of_format_1_is_told_to_refit(tmp_path):
    with tarfile.open(PROJECT / "tests/released/format_1.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    with pytest.raises(sipva.InputError, match="fit it again"):
        sipva.explain(tmp_path / "two_missions", star_mass=1)

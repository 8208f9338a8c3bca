"""The `sipva` command and the Python interface."""

import json
import os
import re
import shlex
import sys

import lightkurve
import numpy as np
import pandas as pd
import pytest
from astropy import units
from astropy.time import Time

import sipva
from sipva.cli import main
from sipva.store.formats import read_json, read_rows

SMALL = ["--period", "9", "--days", "200", "--bdot", "0.2", "--noise", "100"]
EPHEMERIS = {"period": 9.0, "t0": 5.0, "duration": 3.05}
FLAGS = [text for key, value in EPHEMERIS.items() for text in (f"--{key}", str(value))]


@pytest.fixture(scope="module")
def curve(tmp_path_factory):
    path = tmp_path_factory.mktemp("curve") / "curve.csv"
    assert main(["simulate", "--out", str(path), *SMALL]) == 0
    return path


@pytest.fixture(scope="module")
def arrays(curve):
    return np.loadtxt(curve, delimiter=",", skiprows=2, unpack=True)


def assert_recovered(summary):
    rate = 0.2 * (1 + 0.2 * 189 / 365)
    assert summary["b2dot"] == pytest.approx(rate, abs=3 * summary["b2dot_err"])
    assert summary["b2dot_robust"] == pytest.approx(rate, abs=3 * summary["b2dot_err_robust"])
    assert (summary["verdict"], summary["converged"]) == ("drift", True)


def test_the_command_that_simulate_suggests_finds_its_drift(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    main(["simulate", "--out", "my curve.csv", *SMALL])
    suggested = shlex.split(capsys.readouterr().out.splitlines()[-1])
    assert main([*suggested[1:], "--curved", "--name", "<i>$x_1 & y"]) == 0
    out = tmp_path / "my curve_fit"
    summary, printed = read_json(out / "summary.json"), capsys.readouterr()
    assert_recovered(summary)
    assert summary["curved"]["preferred"] == "linear"
    assert "drift (simulated data)" in printed.out
    assert "Fitting all transits" in printed.err
    page = (out / "report.html").read_text()
    assert "&lt;i&gt;$x_1 &amp; y" in page
    assert len(re.findall('src="data:image/png', page)) == len(list(out.glob("figures/*.pdf"))) == 9
    assert not re.search(r"""(src|href)=["']?(http|//)""", page)

    # A failed run into the same folder loses nothing.
    files = {path: path.read_bytes() for path in out.rglob("*") if path.is_file()}
    assert main([*suggested[1:], "--t0", "8"]) == 1
    assert "No transit of planet shows" in capsys.readouterr().err
    assert {path: path.read_bytes() for path in out.rglob("*") if path.is_file()} == files


def test_arrays_and_lightkurve_collections_give_the_drift(arrays):
    time, flux, error = arrays
    shuffled = np.random.default_rng(0).permutation(len(time))
    result = sipva.fit((time[shuffled], flux[shuffled] - 1), **EPHEMERIS)
    assert_recovered(result.summary)
    assert result.epochs["used"].sum() == result.summary["n_used"] == 22
    assert np.median(result.samples["bdot"]) == result.summary["bdot"]

    halves = [
        lightkurve.TessLightCurve(time=time[s] + 1500, flux=1e4 * flux[s], flux_err=1e4 * error[s])
        for s in (time < 100, time >= 100)
    ]
    in_bjd = EPHEMERIS | {
        "t0": 2458505.0,
        "density": (1.4, 0.1),
        "times": 2458505 + 9 * np.arange(22),
    }
    result = sipva.fit(lightkurve.LightCurveCollection(halves), **in_bjd)
    assert_recovered(result.summary)
    assert (result.summary["time_system"], set(result.epochs["time_source"])) == (
        "BTJD",
        {"times_file"},
    )


def test_pandas_and_astropy_values_are_taken_as_they_are(arrays):
    table = pd.DataFrame({"time": arrays[0], "flux": arrays[1]})
    plain = sipva.fit(
        table, **EPHEMERIS, density=np.array([1.4, 0.1]), times=pd.Series(5 + 9 * np.arange(22))
    )
    dressed = sipva.fit(
        (Time(table.time + 55000, format="mjd"), table.flux),
        period=9 * units.day,
        t0=Time(55005, format="mjd"),
        duration=183 * units.minute,
        density=(1400 * units.kg / units.m**3, 0.1),
    )
    assert_recovered(plain.summary)
    assert dressed.summary["b2dot"] == pytest.approx(
        plain.summary["b2dot"], abs=plain.summary["b2dot_err"]
    )
    with pytest.raises(sipva.InputError, match="period must be a number"):
        sipva.fit(table, **EPHEMERIS | {"period": 9 * units.kg})


def test_a_wave_in_b_is_found_through_large_timing_variations(tmp_path):
    wave = "--b-wave", "0.05", "--ttv", "5", "--wave-period", "120"
    main(["simulate", "--out", str(tmp_path / "w.csv"), *SMALL, *wave])
    curve = pd.read_csv(tmp_path / "w.csv", comment="#")
    known = EPHEMERIS | {"duration": 3.45, "density": (1.4, 0.05)}
    settings = {"curved": {"enabled": True}, "robust_only": True}
    curved = sipva.fit(curve, **known, config=settings).summary["curved"]
    assert curved["preferred"] == "sinusoid"
    assert curved["models"]["sinusoid"]["parameters"]["period_years"] == pytest.approx(
        120 / 365, rel=0.1
    )


def test_a_cut_curve_with_a_rough_period_is_still_searched(arrays):
    time, flux, _ = arrays
    near = np.abs((time - 0.5) % 9 - 4.5) < 0.25
    result = sipva.fit((time[near], flux[near]), **EPHEMERIS | {"period": 9.005, "duration": 3.47})
    assert set(result.epochs["time_source"]) == {"fitted"}
    assert result.summary["b2dot"] == pytest.approx(0.22, abs=3 * result.summary["b2dot_err"])


def test_a_grazing_planet_is_found_from_its_duration_and_the_stars_density(tmp_path):
    main(["simulate", "--out", str(tmp_path / "g.csv"), *SMALL, "--b0", "0.96", "--bdot", "0"])
    curve = pd.read_csv(tmp_path / "g.csv", comment="#")
    summary = sipva.fit(curve, **EPHEMERIS | {"duration": 1.8}, density=(1.4, 0.1)).summary
    assert summary["b0"] == pytest.approx(0.96, abs=min(3 * summary["b0_err"], 0.1))
    assert (summary["n_used"], summary["verdict"]) == (22, "no drift")


def test_kepler_and_tess_in_one_array_get_their_own_depths(tmp_path):
    main(["simulate", "--out", str(tmp_path / "n.csv"), *SMALL, "--bdot", "0"])
    time, flux, _ = np.loadtxt(tmp_path / "n.csv", delimiter=",", skiprows=2, unpack=True)
    late = time > 100
    both = 2455000 + time + 9 * 450 * late, 1 + (flux - 1) * np.where(late, 0.75, 1)
    result = sipva.fit(both, **EPHEMERIS | {"t0": 2455005, "duration": 3.58})
    assert np.median(result.samples["depth_second"]) == pytest.approx(0.75, abs=0.05)
    assert result.summary["verdict"] == "no drift"


@pytest.mark.parametrize("wrong", [{"t0": 9.5}, {"period": 9.7}])
def test_an_ephemeris_that_finds_no_transit_is_an_error(arrays, wrong):
    with pytest.raises(sipva.InputError, match="No transit"):
        sipva.fit(arrays, **EPHEMERIS | wrong)


@pytest.mark.parametrize("data", ["curve.csv", ([1, 2, 3], [1, 2]), [], np.ones(50)])
def test_python_is_told_what_a_light_curve_is(data):
    with pytest.raises(sipva.InputError, match="must be"):
        sipva.fit(data, **EPHEMERIS)


def test_a_koi_takes_its_planet_siblings_and_files_from_the_archives(archives, tmp_path):
    settings = archives.settings | {"folder": str(tmp_path / "downloads")}
    flags = [
        text for key, value in settings.items() for text in ("--set", f"downloads.{key}={value}")
    ]
    assert (
        main(
            ["fit", "--koi", "KOI-9901.01", "--density", "1.4,0.05", *flags, "--out", str(tmp_path)]
        )
        == 0
    )
    summary = read_json(tmp_path / "summary.json")
    assert summary["bdot"] == pytest.approx(0.02, abs=3 * summary["bdot_err"])
    assert "the user's density" in summary["catalog"]
    assert "holczer" in {row["source"] for row in read_rows(tmp_path / "times.csv")}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["absent.csv", *FLAGS], "absent.csv does not exist"),
        (["CURVE", "--period", "9"], "Give --t0, --duration"),
        (["CURVE", *FLAGS, "--duration", "0.12"], "duration in hours"),
        (["CURVE", *FLAGS, "--t0", "2455000"], "set --time-system"),
        (["CURVE", *FLAGS, "--times", "absent.txt"], "absent.txt does not exist"),
        (["CURVE", *FLAGS, "--sibling", "1,2,x"], "period,t0,duration"),
        (["CURVE", *FLAGS, "--set", "joint.pol=all"], "did you mean joint.pool"),
        (["CURVE", *FLAGS, "--period", "150"], "a drift needs 3"),
        (["CURVE", *FLAGS, "--dilution", "1.2"], "from 0 to under 1"),
        (["CURVE", *FLAGS, "--dilution", "TESS=0.2"], "but the data are"),
        (["--koi", "377.02", "--offline"], "in no catalog"),
    ],
)
def test_a_mistake_gives_one_sentence_and_leaves_nothing(curve, tmp_path, capsys, arguments, cause):
    given = [str(curve) if argument == "CURVE" else argument for argument in arguments]
    downloads = f"downloads.folder={tmp_path}/downloads"
    assert main(["fit", *given, "--quiet", "--set", downloads, "--out", str(tmp_path / "out")]) == 1
    (sentence,) = capsys.readouterr().err.splitlines()
    assert cause in sentence
    assert list(tmp_path.iterdir()) == []


def test_simulate_does_not_overwrite_other_files(tmp_path):
    (tmp_path / "mine.csv").write_text("time,flux\n")
    assert main(["simulate", "--out", str(tmp_path / "mine.csv")]) == 1
    assert (tmp_path / "mine.csv").read_text() == "time,flux\n"


def test_a_forecast_from_files_matches_one_from_a_plan_and_scales_with_noise(curve, capsys):
    def error(*observations):
        main(["forecast", *observations, *FLAGS, "--radius-ratio", "0.07", "--json"])
        return json.loads(capsys.readouterr().out)["duration_rate_err"]

    plan = "--observe", "0:200", "--cadence", "29.424", "--noise"
    assert error(str(curve)) == pytest.approx(error(*plan, "100"), rel=0.15)
    fit = sipva.fit(
        pd.read_csv(curve, comment="#"), **EPHEMERIS, density=(1.4, 0.02), robust_only=True
    )
    assert error(str(curve)) == pytest.approx(fit.summary["duration_rate_err"], rel=0.25)
    assert error(*plan, "300") == pytest.approx(3 * error(*plan, "100"), rel=0.15)


def test_without_out_nothing_is_written_and_the_result_shows_itself(arrays):
    written = []

    def note_writes(event, arguments):
        if written is not None and event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR):
            written.append(str(arguments[0]))

    sys.addaudithook(note_writes)
    result = sipva.fit(arrays, **EPHEMERIS, density=(1.4, 0.1), name="<b>")
    seen, written = written, None
    cache = os.environ.get("SIPVA_CACHE", "/sipva/")
    assert [path for path in seen if cache not in path and "__pycache__" not in path] == []

    assert str(result).startswith("<b>: drift")
    assert all(piece in result._repr_html_() for piece in ("&lt;b&gt;: drift", "data:image/png"))
    assert result.plot("folded").axes
    with pytest.raises(sipva.InputError, match="choose from"):
        result.plot("pie")

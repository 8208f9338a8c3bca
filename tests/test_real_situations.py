"""The right answer, or the cause, on light curves as people really have them. All are simulated."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy.signal import savgol_filter

import sipva
from observing import BLUE, DENSITY, HOURS, PERIOD, PLANET, RED, B, night, observe, reduced_again
from sipva.cli import main


@pytest.fixture
def rng():
    return np.random.default_rng(7)


def fit(data, **given):
    return sipva.fit(data, **PLANET | {"density": (DENSITY, 0.1), "robust_only": True} | given)


def sectors(rng, cadences=(1800, 600, 200), **how):
    return [observe(rng, 1500 + 730 * i, 22, seconds, **how) for i, seconds in enumerate(cadences)]


def assert_steady(summary):
    assert summary["verdict"] == "no drift"
    assert abs(summary["b0_robust"] - B) < 3 * summary["b0_err_robust"]


def test_kepler_and_tess_stitched_without_a_label_show_no_drift(rng):
    kepler = [observe(rng, start, 40, 1765.46, limb=BLUE, ppm=200) for start in (200, 1100)]
    tess = [observe(rng, start, 22, 600, limb=RED) for start in (4590, 4950)]
    summary = fit(pd.concat(kepler + tess)).summary
    assert_steady(summary)
    assert sorted(summary["instruments"]) == ["", "Kepler"]
    assert any("another passband than Kepler." in note for note in summary["warnings"])


@pytest.mark.parametrize("bdot", [0, 0.03])
def test_nights_in_one_filter_and_then_another(rng, bdot):
    bands = [("g", BLUE)] * 8 + [("z", RED)] * 8
    table = pd.concat(
        night(rng, 25 * i, limb=limb, ppm=350, bdot=bdot).assign(filter=name)
        for i, (name, limb) in enumerate(bands)
    )
    summary = fit(table).summary
    assert summary["verdict"] == ("drift" if bdot else "no drift")
    assert abs(summary["bdot_robust"] - bdot) < 3 * summary["bdot_err_robust"]
    assert bdot or fit(table.drop(columns="filter")).summary["verdict"] != "drift"


def test_a_real_drift_is_found_in_unlabelled_sectors_of_one_telescope(rng):
    summary = fit(pd.concat(sectors(rng, bdot=0.025))).summary
    assert summary["verdict"] == "drift"
    assert not any("another passband" in note for note in summary["warnings"])


def test_a_halved_cadence_is_no_drift(rng):
    assert_steady(fit(pd.concat(sectors(rng, (1800, 1800, 900, 900), ppm=250))).summary)


def test_a_second_pipeline_changes_neither_the_drift_nor_its_error(rng):
    once = pd.concat(sectors(rng))
    single, double = (
        fit(table.sort_values("time")).summary
        for table in (once, pd.concat([once, reduced_again(rng, once)]))
    )
    for key in ("b2dot_robust", "b2dot_err_robust"):
        assert double[key] == pytest.approx(single[key], abs=0.1 * single["b2dot_err_robust"])


@pytest.mark.parametrize(
    ("mistake", "cause"),
    [
        ({}, None),
        ({"period": 2 * PERIOD, "density": None}, f"twice the true one.*{PERIOD}"),
        ({"duration": HOURS / 3}, r"given as 0\.91 h, but its transits last 2\.7.*in hours"),
    ],
)
def test_a_wrong_ephemeris_is_named_and_a_right_one_is_quiet(rng, mistake, cause):
    summary = fit(pd.concat(sectors(rng)), **mistake).summary
    assert_steady(summary)
    assert len(summary["warnings"]) == bool(cause)
    assert not cause or re.search(cause, summary["warnings"][0])


def test_a_density_in_kg_per_cubic_metre_is_named_above_the_numbers(rng):
    printed = repr(fit(observe(rng, 1500, 22, 600), density=(1000 * DENSITY, 100)))
    assert printed.splitlines()[1].startswith("  WARNING")
    assert printed.count("kg/m³") == 1


@pytest.mark.parametrize("multiple", [5, 6, 24])
def test_any_multiple_of_the_period_is_traced_to_the_true_one(rng, multiple):
    table = observe(rng, 1500, 3.5 * multiple * PERIOD, 1800)
    (warning, *_) = fit(table, period=multiple * PERIOD, density=None).summary["warnings"]
    assert re.search(f"{multiple} times the true one.*Give {PERIOD:.6f}", warning)
    assert ("not hours" in warning) == (multiple == 24)


def test_a_mistyped_option_gets_a_suggestion(capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["fit", "curve.csv", "--peroid", "20"])
    assert "--peroid. Did you mean --period?" in capsys.readouterr().err


def test_half_the_period_is_named_in_the_error(rng):
    with pytest.raises(sipva.InputError, match=f"half the true one.*{PERIOD}"):
        fit(pd.concat(sectors(rng)), period=PERIOD / 2)


def test_a_star_that_varies_fast_is_named_and_loses_no_transit(rng):
    table = pd.concat(sectors(rng, (200, 200, 200)))
    summary = fit(table.assign(flux=table.flux * (1 + 0.007 * np.sin(table.time / 0.08)))).summary
    assert_steady(summary)
    assert summary["n_used_robust"] == summary["n_observed"]
    assert "varies fast" in summary["warnings"][0]


def test_a_curve_flattened_through_its_transits_is_named_and_is_not_a_drift(rng):
    # One window in points is another in days at each cadence.
    flat = [s.assign(flux=s.flux / savgol_filter(s.flux, 121, 2)) for s in sectors(rng)]
    summary = fit({"TESS": flat}).summary
    assert "flattened with its transits unmasked" in summary["warnings"][0]
    assert abs(summary["z_robust"]) > 3
    assert (summary["verdict"], summary["checks"]["flattening"]["passed"]) == ("doubtful", False)


def test_lost_transits_come_first_in_the_answer_with_their_reason(rng):
    nights = [night(rng, 10 * i) for i in range(8)]
    clouded = [
        table if i % 2 else table[table.time < table.time.mean() - 0.05]
        for i, table in enumerate(nights)
    ]
    first = str(fit(clouded)).splitlines()[1]
    assert re.search(r"4 used of [678] observed; dropped: too little", first)


def test_weak_siblings_share_one_warning(rng):
    weak = [sipva.Sibling(period=p, t0=1501, duration=2, depth=20) for p in (7.1, 11.3, 17.9)]
    (warning,) = fit(pd.concat(sectors(rng)), siblings=weak).summary["warnings"]
    assert "linear ephemeris was used for sibling 1, sibling 2, sibling 3" in warning


def test_toi_1130_c_is_fitted_with_tess_and_cheops_apart(real_mirror, tmp_path):
    folder = real_mirror / "formats/toi-1130"
    labels = [f"--instrument=TESS={folder}/TOI*", f"--instrument=CHEOPS={folder}/CHEOPS*"]
    planet = ["--period=8.3498", "--t0=1657.9046", "--duration=2.02"]
    main(["fit", *labels, *planet, "--robust-only", f"--out={tmp_path / 'out'}"])
    summary = sipva.load(tmp_path / "out").summary
    assert (summary["instruments"], summary["n_used_robust"]) == (["TESS", "CHEOPS"], 15)
    assert summary["b0_robust"] > 0.85

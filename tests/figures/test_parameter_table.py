"""parameters.tex, the table for a paper."""

import shutil
import subprocess

import pytest

from builders import summary
from sipva.figures.parameter_table import parameter_table, rounded
from sipva.records.robust import Check
from sipva.records.sources import DENSITY, Source
from sipva.records.summary import Step
from sipva.store.recognition import looks_like_product

NUMBERS = {
    "duration_rate": -3.6042, "duration_rate_err": 0.3381, "z_robust": 6.04,
    "duration_rate_limit": 4.163, "period_robust": 38.907123, "period_err_robust": 0.00052,
    "duration_robust": 4.5274, "duration_err_robust": 0.021, "radius_ratio_robust": 0.07561,
    "radius_ratio_err_robust": 0.0007, "b0_robust": 0.7174, "b0_err_robust": 0.0188,
    "bdot_robust": 0.00983, "bdot_err_robust": 0.0011, "b2dot_robust": 0.01432,
    "b2dot_err_robust": 0.0015, "t_ref_robust": 136.314, "time_system": "BKJD",
    "n_used_robust": 36, "n_observed": 38, "verdict": "drift", "verdict_reasons": ["Why."],
    "provenance": {"vet": Step(sipva_version="9.8", settings={"robust": {"year": 365.0}})},
}  # fmt: skip
CAUTIONED = {
    "verdict_reasons": ["Shorter.", "Few visits. Only two."],
    "checks": {"few_visits": Check(False, "Only two."), "centre": Check(True, "Shorter.")},
}


def table(**changes):
    return parameter_table(summary(**NUMBERS | changes))


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (1.23456, 0.0996, r"$1.23 \pm 0.10$"),
        (1234.5, 456.0, r"$1230 \pm 460$"),
        (24.6, 17.2, r"$25 \pm 17$"),
        (-0.0001, 0.072, r"$0.000 \pm 0.072$"),
        (1.2198707123, 3.4e-9, "$1.2198707123(34)$"),
        (38.9, 9.96e-6, "$38.900000(10)$"),
        (1.4, 0.0, "$1.4$"),
        (None, None, r"\ldots"),
    ],
)
def test_a_value_is_rounded_to_its_error(value, error, text):
    assert rounded(value, error) == text


def test_each_number_is_in_its_own_row():
    rows = [line.removesuffix(r" \\").split(" & ") for line in table().splitlines() if "&" in line]
    for label, value in {
        "Rate of the duration": r"$-3.60 \pm 0.34$",
        "Significance": r"$6.0\,\sigma$",
        "Transits used": "36 of 38",
        "Period": r"$38.90712 \pm 0.00052$",
        "Duration": r"$4.527 \pm 0.021$",
        "Radius ratio": r"$0.07561 \pm 0.00070$",
        "(BKJD)": "$136.31$",
        "Impact parameter": r"$0.717 \pm 0.019$",
        "Rate of $b$": r"$+0.0098 \pm 0.0011$",
        "Rate of $b^2$": r"$+0.0143 \pm 0.0015$",
    }.items():
        assert [cell for name, cell in rows if label in name] == [value]


@pytest.mark.parametrize(
    ("changes", "shown"),
    [
        ({"verdict": "no drift"}, "$< 4.2$"),
        ({"verdict": "doubtful"}, "Why."),
        (CAUTIONED, "Few visits. Only two."),
        ({"time_system": "BTJD"}, "BTJD is BJD $-$ 2457000."),
        ({"period_err_robust": 7e-8}, "Digits in parentheses"),
        ({"target": "WASP-33 b"}, r"\label{tab:wasp-33-b}"),
        ({"simulated": True}, "KOI 377.02 (simulated data)"),
        ({"robust_converged": False}, "NOT CONVERGED"),
        ({"star_density": 1.53, "star_density_err": 0.15}, r"density of $1.53 \pm 0.15$"),
    ],
)
def test_what_qualifies_a_result_is_shown_only_where_it_applies(changes, shown):
    assert shown in table(**changes)
    assert shown not in table()


def test_a_significance_below_the_rate_over_its_error_is_explained():
    assert "heavy tails" in table()
    assert "heavy tails" not in table(duration_rate_err=0.6)


def test_the_density_is_credited_to_a_paper_but_never_to_a_file():
    def printed(source):
        text = table(star_density=1.4, density_source="stars.csv", sources=[source])
        return " ".join(line for line in text.splitlines() if not line.startswith("%"))

    assert "$^{-3}$ (from the TIC), a" in printed(Source(DENSITY, "the TIC", ["A paper"]))
    assert "stars.csv" not in printed(Source(DENSITY, "stars.csv"))


@pytest.mark.parametrize(
    ("old", "new"), [(b"-3.60", b"-3.6"), (b"% Made", b"%Made"), (b"KOI", b"\xe9")]
)
def test_an_edited_table_is_the_users(tmp_path, old, new):
    path = tmp_path / "parameters.tex"
    path.write_text(table(), encoding="utf-8")
    assert looks_like_product(path)
    path.write_bytes(path.read_bytes().replace(old, new))
    assert not looks_like_product(path)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_fits_it_in_one_of_two_columns_whatever_the_name(tmp_path):
    awkward = "π Men_c & é 5% #{$ \\x^~<[ b² g/cm³ −1 ± 2"
    texts = [
        table(target=awkward, verdict="doubtful", verdict_reasons=[awkward]),
        table(verdict="no drift", star_density=1.4, density_source=awkward, bdot_robust=None),
        table(period_robust=1.219870641, period_err_robust=6.8e-8, time_system="BJD − 2450000"),
        table(period_robust=365.12345, period_err_robust=1e-4, **CAUTIONED),
    ]
    paper = (
        rf"\documentclass[twocolumn]{{article}}\begin{{document}}{''.join(texts)}\end{{document}}"
    )
    (tmp_path / "paper.tex").write_text(paper, encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "paper.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace")
    assert done.returncode == 0 and "Overfull" not in done.stdout, done.stdout

from builders import epoch, epoch_fit, summary
from sipva.figures.sample_table import sample_latex, sample_markdown, sample_text
from sipva.figures.style import target_caption
from sipva.figures.tables import latex_text, markdown_table
from sipva.records.summary import Outcome

NAMES = (
    "slope_if slope_if_err z_if bdot bdot_err bdot_low bdot_high z_sipva b0 b0_err b0_low b0_high"
)
SUMMARY = dict.fromkeys([*NAMES.split(), "b2dot", "b2dot_err", "z_b2"], 0.5) | {"verdict": "drift"}


def every_form(numbers):
    rows = [
        Outcome("377.02", "fitted", "", summary(**numbers)),
        Outcome("103.01", "not run", "Why."),
    ]
    return sample_latex(rows), sample_markdown(rows), sample_text(rows)


def test_an_unconverged_fit_is_flagged_in_every_form():
    assert not any("not converged" in text for text in every_form(SUMMARY))
    assert all("not converged" in text for text in every_form(SUMMARY | {"converged": False}))
    epochs = [epoch(fit=epoch_fit(converged=False))]
    assert target_caption("x", epochs, True) == "x (simulated data, NOT CONVERGED)"


def test_simulated_data_are_labelled_and_never_set_beside_the_paper():
    assert all("0.702" in text for text in every_form(SUMMARY)[:2])
    for text in every_form(SUMMARY | {"simulated": True}):
        assert "simulated" in text
        assert "0.702" not in text


def test_every_latex_row_fills_the_columns():
    for line in every_form(SUMMARY)[0].splitlines():
        if line.endswith(r"\\"):
            assert line.count("&") == (2 if "multicolumn{12}" in line else 13)


def test_the_durations_rate_is_in_every_form():
    texts = every_form(SUMMARY | {"duration_rate": -3.614, "duration_rate_err": 0.338})
    assert r"$-3.61 \pm 0.34$" in texts[0]
    assert all("-3.61 ± 0.34" in text for text in texts[1:])


def test_text_is_escaped():
    assert latex_text(r"a_b & 5% \x{#}") == r"a\_b \& 5\% \textbackslash{}x\{\#\}"
    assert markdown_table(["a"], [["x|y"]]).endswith("| x\\|y |\n")

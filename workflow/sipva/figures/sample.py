"""The products that cover every KOI of a run."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from sipva.data.store import read_json, read_rows, write_rows, write_text
from sipva.figures.sample_table import sample_latex, sample_markdown, sample_row
from sipva.figures.style import save
from sipva.figures.trends import plot_regression_grid


def write_sample(
    root: Path, kois: Sequence[str], absent: Mapping[str, Sequence[str]], year: float
) -> None:
    """Write root/kepler/ from root/koi/. `absent` holds each unfitted KOI's status and reason."""
    rows, epochs, trends = [], {}, {}
    for koi in kois:
        folder = root / "koi" / koi
        if koi in absent:
            rows.append(sample_row(koi, {}, *absent[koi]))
            continue
        rows.append(sample_row(koi, read_json(folder / "summary.json")))
        epochs[koi] = read_rows(folder / "epochs.csv")
        trends[koi] = read_json(folder / "regressions.json")["targets"][koi]
    out = root / "kepler"
    write_rows(out / "table1.csv", rows)
    write_text(out / "table1.tex", sample_latex(rows))
    write_text(out / "table1.md", sample_markdown(rows))
    grid = plot_regression_grid(rows, epochs, trends, year)
    save(grid, [out / "regressions.png", out / "regressions.pdf"])

"""Print the tables of docs/survey.md from a survey's results, such as results/survey_toi."""

import argparse
import math
from pathlib import Path

from sipva.figures.tables import markdown_table
from sipva.records.survey import Entry
from sipva.store.formats import read_records, read_rows


def rough(value: float | None) -> str:
    return "" if value is None else f"{float(f'{value:.2g}'):g}"


def rate_and_error(rate: float, error: float) -> str:
    places = max(0, 1 - math.floor(math.log10(error)))
    return f"{rate:+.{places}f} ± {error:.{places}f}"


def catalog_row(entry: Entry) -> list[str]:
    rate, error, q = entry.duration_rate, entry.duration_rate_err, entry.q_value
    assert rate is not None and error and q is not None
    verdicts = {"drift": "**drift**", "no drift": rough(entry.duration_rate_limit)}
    of_toi = [entry.missions.replace(" ", ", "), rough(entry.duration_rate_err_forecast)]
    return [
        entry.target.removeprefix("TOI-"),
        entry.name or entry.kepler_name,
        f"{entry.n_used_robust}/{entry.n_observed}",
        rate_and_error(rate, error),
        f"{abs(entry.z_robust or 0):.1f}",
        "< 0.001" if q < 0.001 else rough(q),
        verdicts.get(entry.verdict, entry.verdict) + " (published)" * bool(entry.published_drift),
        *(of_toi if entry.tic else [rough(entry.duration_rate_complete90)]),
    ]


def print_catalog(catalog: list[Entry]) -> None:
    fitted, is_toi = [e for e in catalog if e.status == "fitted"], any(e.tic for e in catalog)
    heads = ["TOI" if is_toi else "KOI", "planet", "used/observed", "`duration_rate`, min/yr"]
    heads += ["sigma", "q", "verdict, or the 95 % limit"]
    heads += ["data", "forecast error"] if is_toi else ["`duration_rate_complete90`"]
    print(markdown_table(heads, [*map(catalog_row, fitted)]))
    steady = [entry.z_robust or 0 for entry in fitted if entry.verdict == "no drift"]
    spread = math.hypot(*steady) / math.sqrt(len(steady) or 1)
    print(f"The {len(steady)} with no drift have a root-mean-square z of {spread:.1f}.")
    ratios = sorted(
        (e.duration_rate_err / e.duration_rate_err_forecast, e.target)
        for e in fitted
        if e.duration_rate_err and e.duration_rate_err_forecast
    )
    missed = [f"{target} ({ratio:.1f})" for ratio, target in ratios if not 0.5 < ratio < 2]
    if ratios:
        print(
            f"The error is within a factor of 2 of its forecast for {len(ratios) - len(missed)} of "
            f"{len(ratios)}, and its median ratio is {ratios[len(ratios) // 2][0]:.2f}. "
            f"Beyond it: {', '.join(missed) or 'none'}."
        )
    for entry in (entry for entry in catalog if entry.status != "fitted"):
        print(f"{entry.target}, {entry.status}: {entry.reason}")


def print_ranking(path: Path, top: int) -> None:
    ranked = [row for row in read_rows(path) if not row["status"]]
    heads = ["rank", "TOI", "planet", "data", "years", "forecast error, min/yr"]
    rows = [
        [
            str(row["rank"]),
            row["target"].removeprefix("TOI-"),
            (row["name"] or "") + " (published drift)" * bool(row["published_drift"]),
            row["missions"].replace(" ", ", "),
            f"{row['baseline'] / 365.25:.1f}",
            rough(row["duration_rate_err_forecast"]),
        ]
        for row in ranked[:top]
    ]
    print(markdown_table(heads, rows))
    marks = [ranked[n - 1] for n in (100, 500, 1000, 3000, len(ranked)) if n <= len(ranked)]
    sizes = [
        [
            f"{row['rank']:,}",
            f"{row['gigabytes']:.0f}",
            rough(error and 100 * error / 60 / row["duration"]),
        ]
        for row in marks
        for error in [row["duration_rate_err_forecast"]]
    ]
    print(
        markdown_table(["first planets", "GB", "last one's error, % of its duration a year"], sizes)
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path)
    parser.add_argument("--top", type=int, default=15, help="rows of the ranking")
    given = parser.parse_args()
    if (given.results / "catalog.csv").exists():
        print_catalog(read_records(given.results / "catalog.csv", Entry))
    if (given.results / "ranking.csv").exists():
        print_ranking(given.results / "ranking.csv", given.top)

"""The tables and the page of a whole run. The end of a failed run makes them too."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from sipva.figures.sample_table import sample_latex, sample_markdown, table_row
from sipva.provenance import file_checksum
from sipva.records.summary import FITTED, Outcome, PlanetSummary, Step
from sipva.store.formats import read_record, read_rows, write_rows, write_text

# The status and the reason of each planet that has no result, by its folder.
Absent = Mapping[str, Sequence[str]]
TABLES = {"sample": "kepler/table1.csv", "own_table": "targets.csv", "planet_table": "planets.csv"}


def outcomes(names: Mapping[str, str], absent: Absent) -> list[Outcome]:
    """`names` holds the name of the planet in each folder."""
    return [
        Outcome(name, absent[folder][0], absent[folder][1])
        if folder in absent
        else Outcome(name, FITTED, summary=read_record(f"{folder}/summary.json", PlanetSummary))
        for folder, name in names.items()
    ]


def write_sample(output: Any, kois: Mapping[str, str], absent: Absent, year: float) -> None:
    """The outputs of the rule `sample`."""
    from sipva.figures.style import save
    from sipva.figures.trends import plot_regression_grid
    from sipva.records.epoch import Epoch
    from sipva.records.paper_fit import Trends
    from sipva.store.products import read_epochs, read_targets

    found, epochs, trends = outcomes(kois, absent), dict[str, list[Epoch]](), dict[str, Trends]()
    write_rows(output.table, [table_row(outcome, with_published=True) for outcome in found])
    write_text(output.latex, sample_latex(found))
    write_text(output.markdown, sample_markdown(found))
    for folder, outcome in zip(kois, found, strict=True):
        if outcome.summary and outcome.summary.bdot is not None:
            epochs |= read_epochs(f"{folder}/epochs.csv")
            trends |= read_targets(f"{folder}/regressions.json", Trends)
    save(plot_regression_grid(found, epochs, trends, year), output.grid)


def write_own_table(output: Any, targets: Mapping[str, str], absent: Absent) -> None:
    """The output of the rules `own_table` and `planet_table`."""
    rows = [
        table_row(outcome, with_published=False) | {"folder": Path(folder).name}
        for folder, outcome in zip(targets, outcomes(targets, absent), strict=True)
    ]
    write_rows(output.table, rows)


def tabled_outcomes(root: Path, table: str) -> list[tuple[Outcome, Path]]:
    """The planets of "kepler/table1.csv", "targets.csv" or "planets.csv", each with its folder."""
    rows = read_rows(root / table) if (root / table).exists() else []
    own = (root / table).with_suffix("")
    by_folder = {
        f"{own}/{row['folder']}" if "folder" in row else f"{root}/koi/{row['target']}": row
        for row in rows
    }
    names = {folder: row["target"] for folder, row in by_folder.items()}
    absent = {f: (r["status"], r["reason"]) for f, r in by_folder.items() if r["status"] != FITTED}
    return list(zip(outcomes(names, absent), map(Path, names), strict=True))


def _current_explanations(root: Path) -> list[Path]:
    """The folders of those whose fits have not changed since."""
    current = []
    for record in sorted(root.glob("explain/*/records/explanation.json")):
        used = read_record(record, Step).inputs
        if all(Path(f).is_file() and file_checksum(f) == old for f, old in used.items()):
            current.append(record.parents[1])
    return [folder for folder in current if (folder / "explanation.json").exists()]


def write_page(path: Path) -> None:
    """The report of whatever results lie beside it."""
    from sipva.figures.report import render_report

    root, study = path.parent, path.parent / "synthetic"
    targets = [each for table in TABLES.values() for each in tabled_outcomes(root, table)]
    has_study = (study / "comparison.csv").exists()
    explained = _current_explanations(root)
    write_text(
        path, render_report(targets, root / "kepler", study if has_study else None, explained)
    )

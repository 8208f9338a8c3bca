"""Snakemake deletes the outputs of a job before it starts, so none may be the user's file."""

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from common.snakemake_internals import PlannedJob
from sipva.arguments.target_table import OwnTarget
from sipva.store.recognition import looks_like_product

# Outputs of other types carry no mark of SIPVA's, and are taken for its own.
_MARKED = (".json", ".csv", ".npz", ".html", ".png", ".pdf")
# The end of a run that has one of these writes the report outside any rule.
_REPORTED = ("sample", "own_table", "planet_table", "comparison", "explanation")


def _files_to_replace(jobs: Sequence[PlannedJob]) -> list[Path]:
    outputs = [Path(output) for job in jobs if not job.is_done for output in job.output]
    if any(job.rule in _REPORTED and not job.log.startswith("results/demo/") for job in jobs):
        outputs.append(Path("results/report.html"))
    inside = [path for folder in outputs if folder.is_dir() for path in folder.rglob("[!.]*")]
    return [path for path in outputs + inside if path.is_file()]


def refuse_to_replace_users_files(
    jobs: Sequence[PlannedJob], table: Path | None, targets: Iterable[OwnTarget]
) -> None:
    given = [table] if table else []
    for own in targets:
        given += [*own.files, *map(Path, own.times_files.values())]
    inputs = {path.resolve() for path in given}
    for path in _files_to_replace(jobs):
        if path.resolve() in inputs:
            why = "is an input"
        elif path.suffix in _MARKED and not looks_like_product(path):
            why = "is not as SIPVA wrote it"
        else:
            continue
        sys.exit(f"Error: {path} {why}, and this run would replace it; move it out of the way.")

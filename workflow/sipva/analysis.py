"""Run one target through the workflow's stages in this process, without Snakemake."""

import contextlib
import io
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from sipva.archives.planning import Planner
from sipva.errors import InputError
from sipva.io.photometry_files import write_light_curve
from sipva.records.koi import host_number
from sipva.records.light_curve import LightCurve
from sipva.records.system import System
from sipva.stages import FIT_STAGES, PREPARE_STAGES, stage_settings
from sipva.stages.job import Job

_DOING = {
    "describe": "Storing the planet",
    "light_curve": "Reading the light curve",
    "times": "Placing the transits",
    "detrend": "Removing stellar variability",
    "segments": "Cutting out the transits",
    "priors": "Setting priors",
    "epochs": "Fitting each transit (the first run also compiles)",
    "fold": "Folding",
    "regress": "Regressing b and duration",
    "joint": "Fitting all transits at once",
    "vet": "Vetting",
    "curved": "Comparing curved models",
    "summary": "Summarising",
    "data_figures": "Plotting the data",
    "chain_figures": "Plotting the chains",
    "vet_figure": "Plotting the vetting",
    "report": "Writing the report",
}


@dataclass(kw_only=True)
class Request:
    system: System
    files: dict[str, list[Path]] = field(default_factory=dict)  # by role, as a Job takes them
    parts: Sequence[LightCurve] = ()  # light curves that are not in files
    times_files: dict[str, str] = field(default_factory=dict)  # by planet
    warnings: list[str] = field(default_factory=list)


def _quietly(job: Job) -> None:
    """What a stage prints is for a log; its warnings reach the summary."""
    with contextlib.redirect_stdout(io.StringIO()):
        job.run()


def koi_files(
    planner: Planner, kind: str, koi: str, overrides: dict[str, Any]
) -> dict[str, list[Path]]:
    """One kind of a KOI's inputs, by role, downloaded first if need be."""
    files, receipts = planner.source(kind, koi)
    for receipt in receipts:
        catalogs, catalog_receipts = planner.host_catalogs(host_number(koi))
        print(f"Fetching {kind.replace('_', ' ')} of KOI {koi}", file=sys.stderr)
        job = Job(
            stage=f"download_{kind}",
            folder=receipt.parent,
            settings={},
            files={"catalogs": catalogs, "catalogs_receipt": catalog_receipts},
            overrides=overrides,
        )
        _quietly(job)
    return {kind: files, f"{kind}_receipt": receipts}


def _run_stages(
    request: Request, config: Mapping[str, Any], folder: Path, figures: bool, progress: bool
) -> None:
    curved = config["curved"]["enabled"]
    recorded = ["describe", *PREPARE_STAGES, *FIT_STAGES, *["curved"] * curved]
    drawn = ["data_figures", "chain_figures", "vet_figure", "report"] * figures
    stages = [*recorded, "summary", *drawn]
    files = request.files | {
        "records": [folder / "records" / f"{stage}.json" for stage in recorded],
        "curved": [folder / "curved.json"] * curved,
    }
    if request.parts:
        files["arrays"] = [folder / "given_arrays.npz"]
        write_light_curve(files["arrays"][0], request.parts)
    extra: dict[str, dict[str, Any]] = {
        "describe": {"system": asdict(request.system), "warnings": request.warnings},
        "times": {"times_files": request.times_files},
    }
    for number, stage in enumerate(stages, 1):
        started = time.perf_counter()
        if progress:
            print(
                f"[{number:2}/{len(stages)}] {_DOING[stage]}", end="", file=sys.stderr, flush=True
            )
        settings = stage_settings(stage, config) | extra.get(stage, {})
        threads = min(os.cpu_count() or 1, 4)
        try:
            _quietly(
                Job(stage=stage, folder=folder, settings=settings, files=files, threads=threads)
            )
        finally:
            if progress:
                print(f" ({time.perf_counter() - started:.1f} s)", file=sys.stderr)


def analyse(
    request: Request, config: Mapping[str, Any], out: Path, *, figures: bool, progress: bool
) -> None:
    """Write the target's products into `out`. After a failure, `out` is as it was."""
    existed = out.exists()
    try:
        out.mkdir(parents=True, exist_ok=True)
        staging = Path(tempfile.mkdtemp(prefix=".unfinished-", dir=out))
    except OSError as error:
        raise InputError(f"Results cannot be written to {out}: {error.strerror}.") from error
    try:
        _run_stages(request, config, staging, figures, progress)
        # An earlier run may have made products that this one did not.
        for name in ("summary.json", "curved.json", "records/curved.json", "given_arrays.npz"):
            (out / name).unlink(missing_ok=True)
        made = [path for path in staging.rglob("*") if path.is_file()]
        # The summary goes last, so that a folder with one is whole.
        for path in sorted(made, key=lambda path: path == staging / "summary.json"):
            final = out / path.relative_to(staging)
            final.parent.mkdir(exist_ok=True)
            path.replace(final)
    finally:
        shutil.rmtree(staging)
        if not existed and not any(out.iterdir()):
            out.rmdir()

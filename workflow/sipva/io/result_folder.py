"""One planet's folder of results, which is the same from `sipva fit` and from the workflow."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sipva.errors import InputError
from sipva.io import products
from sipva.io.photometry_files import (
    read_light_curve,
    read_segments,
    write_light_curve,
    write_segments,
)
from sipva.io.store import read_json, read_record, read_records, to_plain, write_json, write_rows
from sipva.records.analysis import Analysis, PaperChain
from sipva.records.epoch import EpochFit
from sipva.records.paper_fit import Trends
from sipva.records.priors import Priors
from sipva.records.summary import PlanetSummary, Step
from sipva.records.system import System
from sipva.records.transit import Transit
from sipva.records.vetting import TransitMeasures, Vetting

# What an earlier run may have left that this one does not make.
_OPTIONAL = ("summary.json", "curved.json", "records/curved.json", "given_arrays.npz")


def summary_document(summary: PlanetSummary) -> dict[str, Any]:
    """The content of summary.json, which has `curved` only if that was asked for."""
    return {key: item for key, item in to_plain(summary).items() if item or key != "curved"}


def _write_paper_chain(folder: Path, name: str, paper: PaperChain) -> None:
    write_light_curve(folder / "detrended.npz", paper.detrended)
    write_segments(folder / "segments.npz", {name: paper.segments})
    products.write_epochs(folder / "candidates.csv", {name: paper.candidates})
    products.write_targets(folder / "priors.json", {name: paper.priors})
    products.write_tables(folder / "epoch_fits.csv", {name: paper.epoch_fits})
    write_segments(folder / "folded.npz", {name: paper.folded})
    products.write_epochs(folder / "epochs.csv", {name: paper.epochs})
    products.write_targets(folder / "regressions.json", {name: paper.trends})
    products.write_joint_fits(folder / "posterior.npz", folder / "joint.json", {name: paper.joint})


def _read_paper_chain(folder: Path, name: str) -> PaperChain:
    return PaperChain(
        detrended=read_light_curve(folder / "detrended.npz"),
        segments=read_segments(folder / "segments.npz")[name],
        candidates=products.read_epochs(folder / "candidates.csv")[name],
        priors=products.read_targets(folder / "priors.json", Priors)[name],
        epoch_fits=products.read_tables(folder / "epoch_fits.csv", EpochFit)[name],
        folded=read_segments(folder / "folded.npz")[name],
        epochs=products.read_epochs(folder / "epochs.csv")[name],
        trends=products.read_targets(folder / "regressions.json", Trends)[name],
        joint=products.read_joint_fits(folder / "posterior.npz", folder / "joint.json")[name],
    )


def write_analysis(folder: Path, analysis: Analysis) -> None:
    name = analysis.system.target.name
    write_json(folder / "system.json", analysis.system)
    write_light_curve(folder / "light_curve.npz", analysis.light_curve)
    write_rows(folder / "times.csv", analysis.transits)
    _write_paper_chain(folder, name, analysis.paper)
    products.write_targets(folder / "vetting.json", {name: analysis.vetting})
    products.write_columns(folder / "transit_measures.csv", {name: analysis.measures})
    if analysis.curved:
        write_json(folder / "curved.json", analysis.curved)
    for step in analysis.steps:
        write_json(folder / "records" / f"{step.stage}.json", step)
    write_json(folder / "summary.json", summary_document(analysis.summary))


def read_analysis(folder: Path) -> Analysis:
    """Every product in a folder of any format version."""
    if not (folder / "summary.json").is_file():
        raise InputError(f"{folder} is not the folder of a fitted planet: it has no summary.json.")
    try:
        summary = read_record(folder / "summary.json", PlanetSummary)
        name = summary.target
        return Analysis(
            system=read_record(folder / "system.json", System),
            light_curve=read_light_curve(folder / "light_curve.npz"),
            transits=read_records(folder / "times.csv", Transit),
            paper=_read_paper_chain(folder, name),
            vetting=products.read_targets(folder / "vetting.json", Vetting)[name],
            measures=products.read_columns(folder / "transit_measures.csv", TransitMeasures)[name],
            curved=summary.curved and read_json(folder / "curved.json"),
            summary=summary,
            steps=[read_record(path, Step) for path in sorted(folder.glob("records/*.json"))],
        )
    except FileNotFoundError as error:
        raise InputError(f"{error.filename} is missing, so that result is not whole.") from error


@contextmanager
def replacing_results(out: Path) -> Iterator[Path]:
    """A folder to write into, whose files move to `out` on success. A failure changes nothing."""
    existed = out.exists()
    try:
        out.mkdir(parents=True, exist_ok=True)
        staging = Path(tempfile.mkdtemp(prefix=".unfinished-", dir=out))
    except OSError as error:
        raise InputError(f"Results cannot be written to {out}: {error.strerror}.") from error
    try:
        yield staging
        for name in _OPTIONAL:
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

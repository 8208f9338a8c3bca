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
from sipva.io.robust_files import read_robust_fits, read_transit_tables, write_robust_fits
from sipva.io.store import (
    from_plain,
    read_json,
    read_record,
    read_records,
    to_plain,
    write_json,
    write_rows,
)
from sipva.records.analysis import Analysis, PaperChain
from sipva.records.epoch import EpochFit
from sipva.records.noise import NoiseModel
from sipva.records.paper_fit import Trends
from sipva.records.priors import Priors
from sipva.records.summary import PAPER_FIGURES, PAPER_STEPS, PlanetSummary, Step
from sipva.records.system import System
from sipva.records.transit import Transit

_ROBUST = ("vetting.json", "transit_measures.csv", "robust_posterior.npz")
# What an earlier run may have left that this one does not make.
_OPTIONAL = (
    *("summary.json", "curved.json", "given_arrays.npz", "detrended.npz", "segments.npz"),
    *("candidates.csv", "priors.json", "epoch_fits.csv", "folded.npz", "epochs.csv"),
    *("regressions.json", "posterior.npz", "joint.json"),
    *(f"records/{step}.json" for step in ("curved", *PAPER_STEPS)),
    *(f"figures/{name}.{kind}" for name in PAPER_FIGURES for kind in ("png", "pdf")),
)


def read_system(system: str | Path, star: str | Path) -> System:
    """The workflow finds a KOI's star in a step of its own, and format 1 has none."""
    stored = read_json(star)["star"] if Path(star).exists() else None
    return from_plain(System, read_json(system) | {"star": stored})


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
    write_json(folder / "star.json", {"star": analysis.system.star})
    if analysis.robust:
        write_json(folder / "noise.json", analysis.noise)
        numbers, transits, samples = (folder / file for file in _ROBUST)
        write_robust_fits(numbers, transits, samples, {name: analysis.robust})
    if analysis.paper:
        _write_paper_chain(folder, name, analysis.paper)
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
        name, has_robust = summary.target, summary.n_used_robust is not None
        return Analysis(
            system=read_system(folder / "system.json", folder / "star.json"),
            light_curve=read_light_curve(folder / "light_curve.npz"),
            transits=read_records(folder / "times.csv", Transit),
            noise=read_record(folder / "noise.json", NoiseModel) if has_robust else None,
            robust=read_robust_fits(*(folder / f for f in _ROBUST))[name] if has_robust else None,
            measures=read_transit_tables(folder / "transit_measures.csv")[name],
            curved=summary.curved,
            paper=None if summary.bdot is None else _read_paper_chain(folder, name),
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

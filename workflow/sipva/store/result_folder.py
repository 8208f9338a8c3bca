"""One planet's folder of results, which is the same from `sipva fit` and from the workflow."""

from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

from sipva.errors import InputError
from sipva.records.analysis import Analysis, PaperChain
from sipva.records.epoch import EpochFit
from sipva.records.noise import NoiseModel
from sipva.records.paper_fit import Trends
from sipva.records.priors import Priors
from sipva.records.summary import PlanetSummary, Step
from sipva.records.system import System
from sipva.records.transit import Transit
from sipva.store import products
from sipva.store.formats import (
    from_plain,
    read_json,
    read_record,
    read_records,
    to_plain,
    write_json,
    write_rows,
)
from sipva.store.light_curves import (
    read_light_curve,
    read_segments,
    write_light_curve,
    write_segments,
)
from sipva.store.output_folder import writing_into
from sipva.store.recognition import CURVED_FILES, FIT, PAPER_FILES, ROBUST_FILES, stored_json
from sipva.store.robust_files import read_robust_fits, read_transit_tables, write_robust_fits

_ROBUST = ("vetting.json", "transit_measures.csv", "robust_posterior.npz")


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


def _read_steps(folder: Path) -> list[Step]:
    """The user may keep files of their own in records/."""
    stored = (stored_json(path, "sipva_version") for path in sorted(folder.glob("records/*.json")))
    return [from_plain(Step, step) for step in stored if step]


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
            steps=_read_steps(folder),
        )
    except FileNotFoundError as error:
        raise InputError(f"{error.filename} is missing, so that result is not whole.") from error


def replacing_results(
    out: str | Path, config: Mapping[str, Any], steps: Iterable[Step], *other_inputs: Path
) -> AbstractContextManager[Path]:
    """A folder to write a fit into; see `writing_into`. `steps` have read the fit's inputs."""
    names = [*ROBUST_FILES]
    names += CURVED_FILES if config["curved"]["enabled"] else ()
    names += () if config["robust_only"] else PAPER_FILES
    inputs = [Path(name) for step in steps for name in step.inputs]
    return writing_into(out, FIT, names, [*inputs, *other_inputs])

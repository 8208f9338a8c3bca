"""How time and memory grow: with transits, with systems, and for planning a large run."""

import re
import subprocess
import sys
import tempfile
import time
import tracemalloc
from dataclasses import replace
from pathlib import Path
from typing import Any

from problem import EPOCH_SETTINGS, JOINT_SETTINGS, SEED, SYSTEM, YEAR, inputs
from sipva.configuration import PROJECT
from sipva.paper.epoch_fit import fit_epochs
from sipva.paper.joint_fit import fit_joint
from sipva.seeds import stream


def _fit_system(transits: int) -> dict[str, float]:
    # The same change of b in all, so that only the amount of data differs.
    system = replace(SYSTEM, n_transits=transits, bdot=SYSTEM.bdot * SYSTEM.n_transits / transits)
    segments, priors = inputs(system)
    started = time.perf_counter()
    fit_epochs("benchmark", segments, priors, EPOCH_SETTINGS, seed=SEED)

    def joint() -> None:
        fit_joint(segments, priors, JOINT_SETTINGS, year=YEAR, rng=stream(SEED))

    joint()
    seconds = time.perf_counter() - started
    # Tracing slows Python, so memory has a run of its own.
    tracemalloc.start()
    joint()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return {"seconds": seconds, "megabytes": peak / 2**20}


def _snakemake(folder: Path, *arguments: str) -> float:
    command = [sys.executable, "-m", "snakemake", "--snakefile", str(PROJECT / "Snakefile")]
    command += ["--directory", str(folder), "--cores", "1", *arguments, "offline=true"]
    started = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - started


def _fit_batch(folder: Path, systems: int) -> dict[str, float]:
    batch = f"results/synthetic/batches/L30_000-{systems - 1:03d}"
    seconds = _snakemake(folder, f"{batch}/summaries.json", "--config")
    logs = "".join(path.read_text() for path in folder.glob(f"{batch}/logs/*.log"))
    return {
        "seconds": seconds,
        "megabytes": max(map(float, re.findall(r"(\d+) MB", logs)), default=0),
    }


def measure_scaling() -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        many = "synthetic={systems_per_level: 500}"
        _snakemake(folder, "results/records/kernels.json", "--config")
        return {
            "growth": {
                **{f"{count} transits": _fit_system(count) for count in (55, 550)},
                **{f"{count} systems": _fit_batch(folder, count) for count in (2, 20)},
            },
            "dry_run_seconds": {
                "3,000 systems": _snakemake(
                    folder / "a", "synthetic", "--dry-run", "--config", many
                ),
            },
        }

"""Run the workflow in the current folder; the arguments are Snakemake's."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path

# The project's own files, which the manual names by these paths.
_SHIPPED = ("config/paper.yaml", "workflow/profiles/slurm")


def execute(arguments: Sequence[str]) -> int:
    from sipva.configuration import PROJECT

    passed = [str(PROJECT / a) if a in _SHIPPED and not Path(a).exists() else a for a in arguments]
    snakemake = [sys.executable, "-m", "snakemake", "--snakefile", str(PROJECT / "Snakefile")]
    # Becoming Snakemake, rather than waiting on it, lets signals reach it.
    os.execv(sys.executable, [*snakemake, *passed])

"""Run the workflow in the current folder; the arguments are Snakemake's."""

import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path

# The project's own files, which the manual names by these paths.
_SHIPPED = ("config/paper.yaml", "workflow/profiles/slurm")
_SNAKEMAKE = (
    "import sipva.errors, snakemake.cli; sipva.errors.tolerate_any_terminal(); snakemake.cli.main()"
)


def _with_home(match: re.Match[str]) -> str:
    return f"{match[1] or ''}{Path.home()}"


def execute(arguments: Sequence[str]) -> int:
    from sipva.configuration import PROJECT

    passed = [str(PROJECT / a) if a in _SHIPPED and not Path(a).exists() else a for a in arguments]
    # A shell leaves the ~ of --configfile=~/x alone.
    passed = [re.sub(r"^(--[\w-]+=)?~(?=/|$)", _with_home, argument) for argument in passed]
    snakemake = [sys.executable, "-c", _SNAKEMAKE, "--snakefile", str(PROJECT / "Snakefile")]
    # Becoming Snakemake, rather than waiting on it, lets signals reach it.
    os.execv(sys.executable, [*snakemake, *passed])

"""What every rule's script shares: its log, its record, and one sentence on bad input."""

import sys
import time
import traceback
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any

from sipva import __version__
from sipva.data.store import write_json, write_text
from sipva.errors import InputError
from sipva.provenance import file_checksum


class Job:
    """One run of a rule. Its `settings` parameter is all the configuration it may use."""

    def __init__(self, snakemake: Any) -> None:
        self.input, self.output = snakemake.input, snakemake.output
        self.wildcards, self.rule = snakemake.wildcards, snakemake.rule
        self.settings: dict[str, Any] = dict(snakemake.params.get("settings", {}))
        self.code: str = snakemake.params.code
        self.warnings: dict[str, list[str]] = {}
        self.sources: list[Path] = []  # files read that are not inputs of the rule

    def warn(self, target: str, notes: list[str]) -> None:
        for note in notes:
            print(f"Warning for {target}: {note}")
            self.warnings.setdefault(target, []).append(note)

    def record(self) -> dict[str, Any]:
        """How this job's products were made."""
        paths = [Path(path) for path in self.input if path != self.input.get("kernels")]
        return {
            "rule": self.rule,
            "sipva_version": __version__,
            "code": self.code,
            "settings": self.settings,
            "inputs": {str(p): file_checksum(p) for p in paths + self.sources if p.is_file()},
            "warnings": self.warnings,
        }


def run(main: Callable[[Job], None]) -> None:
    """Run a script's `main`. A failure leaves its sentence beside the log, for the run's end."""
    snakemake = vars(sys.modules["__main__"])["snakemake"]
    job, log = Job(snakemake), Path(snakemake.log[0])
    failure = log.with_suffix(".failed")
    failure.unlink(missing_ok=True)
    started = time.perf_counter()
    with open(log, "w", buffering=1) as file, redirect_stdout(file), redirect_stderr(file):
        try:
            main(job)
            if "record" in job.output.keys():  # noqa: SIM118  (a list with named items)
                write_json(job.output.record, job.record())
            print(f"{job.rule} finished in {time.perf_counter() - started:.1f} s.")
            return
        except Exception as error:
            traceback.print_exc()
            unexpected = f"{job.rule} stopped on {error!r}; the traceback is in {log}."
            sentence = str(error) if isinstance(error, InputError) else unexpected
    write_text(failure, sentence + "\n")
    sys.exit(sentence)

"""What surrounds every script: its log, its one sentence of error, and its record."""

import re
import sys
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any

from sipva import __version__
from sipva.errors import InputError
from sipva.garbage import collect_rarely
from sipva.provenance import checksums, library_versions
from sipva.records.summary import Step
from sipva.store.formats import write_json, write_text

# Snakemake defines this in the script that it runs.
snakemake: Any = sys.modules["__main__"].snakemake
collect_rarely()


def _peak_memory() -> str:
    """From Linux's own count: getrusage would include the Snakemake process that forked this."""
    status = Path("/proc/self/status")
    found = re.search(r"VmHWM:\s*(\d+) kB", status.read_text()) if status.exists() else None
    return f" and {int(found[1]) / 1024:.0f} MB" if found else ""


def _finish(step: Step) -> None:
    for target, notes in step.warnings.items():
        for note in notes:
            print(f"Warning for {target}: {note}")
    for target, why in step.failures.items():
        print(f"Not done for {target}: {why}")
    if record := snakemake.output.get("record"):
        folder, inputs = f"{Path(record).parents[1]}/", checksums(snakemake.input) | step.inputs
        step.inputs = {name.removeprefix(folder): checksum for name, checksum in inputs.items()}
        write_json(record, step)


@contextmanager
def running() -> Iterator[Step]:
    """The step's record, for its warnings. The log gets a traceback, the user a sentence."""
    log, started = Path(snakemake.log[0]), time.perf_counter()
    # The end of the run gathers these notes.
    failure = log.with_suffix(".failed")
    failure.unlink(missing_ok=True)
    settings = dict(snakemake.params.items())
    step = Step(
        stage=snakemake.rule,
        sipva_version=__version__,
        code=settings.pop("code", ""),
        libraries=library_versions(),
        settings=settings,
    )
    with (
        open(log, "w", buffering=1, encoding="utf-8") as file,
        redirect_stdout(file),
        redirect_stderr(file),
    ):
        try:
            yield step
            _finish(step)
        except Exception as error:
            traceback.print_exc()
            unexpected = f"{step.stage} stopped on {error!r}; the traceback is in {log}."
            sentence = str(error) if isinstance(error, InputError) else unexpected
        else:
            print(f"Finished in {time.perf_counter() - started:.1f} s{_peak_memory()}.")
            return
    write_text(failure, sentence + "\n")
    sys.exit(sentence)

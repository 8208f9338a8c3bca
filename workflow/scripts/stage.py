"""Run one rule's stage: the traceback goes to the log, one sentence to the screen."""

import re
import sys
import time
import traceback
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any


def _peak_memory() -> str:
    """From Linux's own count: getrusage would include the Snakemake process that forked this."""
    status = Path("/proc/self/status")
    found = re.search(r"VmHWM:\s*(\d+) kB", status.read_text()) if status.exists() else None
    return f" and {int(found[1]) / 1024:.0f} MB" if found else ""


def main(snakemake: Any) -> None:
    # Use the library beside this workflow, whether or not another copy is installed.
    sys.path.insert(0, str(Path(snakemake.scriptdir).resolve().parent))
    from sipva.errors import InputError
    from sipva.io.store import write_text
    from sipva.stages.job import Job

    log, started = Path(snakemake.log[0]), time.perf_counter()
    # The end of the run gathers these notes.
    failure = log.with_suffix(".failed")
    failure.unlink(missing_ok=True)
    named = {name: [v] if isinstance(v, str) else v for name, v in snakemake.input.items()}
    job = Job(
        stage=log.stem,
        folder=log.parents[1],
        settings=dict(snakemake.params.settings),
        files={name: [Path(path) for path in paths] for name, paths in named.items()},
        threads=snakemake.threads,
        overrides=snakemake.config,
    )
    with (
        open(log, "w", buffering=1, encoding="utf-8") as file,
        redirect_stdout(file),
        redirect_stderr(file),
    ):
        try:
            job.run()
            if undeclared := job.products_read - set(map(Path, snakemake.input)):
                raise RuntimeError(f"the rule does not declare {sorted(map(str, undeclared))}")
        except Exception as error:
            traceback.print_exc()
            unexpected = f"{job.stage} stopped on {error!r}; the traceback is in {log}."
            sentence = str(error) if isinstance(error, InputError) else unexpected
        else:
            print(f"Finished in {time.perf_counter() - started:.1f} s{_peak_memory()}.")
            return
    write_text(failure, sentence + "\n")
    sys.exit(sentence)


main(globals()["snakemake"])

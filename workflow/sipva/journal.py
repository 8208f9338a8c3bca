"""The record of an analysis that runs in memory, and the progress that it shows."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from sipva import __version__
from sipva.provenance import code_fingerprint, library_versions
from sipva.records.summary import Step


@dataclass
class Journal:
    progress: bool = False
    steps: list[Step] = field(default_factory=list)

    @contextmanager
    def showing(self, doing: str) -> Iterator[None]:
        started = time.perf_counter()
        if self.progress:
            print(doing, end="", file=sys.stderr, flush=True)
        try:
            yield
        finally:
            if self.progress:
                print(f" ({time.perf_counter() - started:.1f} s)", file=sys.stderr)

    @contextmanager
    def step(self, stage: str, doing: str, **settings: Any) -> Iterator[Step]:
        """The step's record, for its warnings and input files."""
        step = Step(
            stage=stage,
            sipva_version=__version__,
            code=code_fingerprint(Path(__file__).with_name("pipeline.py")),
            libraries=library_versions(),
            settings=settings,
            inputs={},
        )
        self.steps.append(step)
        with self.showing(doing):
            yield step

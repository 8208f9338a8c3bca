"""The record of an analysis that runs in memory, and the progress that it shows."""

import sys
import time
import traceback
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from sipva import __version__
from sipva.errors import InputError
from sipva.provenance import code_fingerprint, library_versions
from sipva.records.summary import Step
from sipva.steps.settings import step_settings

Item = TypeVar("Item")


def _with_bar(items: Iterable[Item], total: int, doing: str) -> Iterator[Item]:
    from tqdm import tqdm

    layout = "{desc} |{bar:24}| {n} of {total}, {remaining} left"
    yield from tqdm(items, doing, total, leave=False, bar_format=layout)
    print(doing, end="", file=sys.stderr, flush=True)


@dataclass
class Journal:
    progress: bool = False
    steps: list[Step] = field(default_factory=list)
    _doing: str = ""

    @contextmanager
    def showing(self, doing: str) -> Iterator[None]:
        started, self._doing = time.perf_counter(), doing
        if self.progress:
            print(doing, end="", file=sys.stderr, flush=True)
        try:
            yield
        finally:
            if self.progress:
                print(f" ({time.perf_counter() - started:.1f} s)", file=sys.stderr)

    def counted(self, items: Iterable[Item], total: int) -> Iterable[Item]:
        """`items`, with a bar on a terminal under the step that is showing."""
        if not (self.progress and sys.stderr.isatty()):
            return items
        return _with_bar(items, total, self._doing)

    @contextmanager
    def step(self, stage: str, doing: str, **settings: Any) -> Iterator[Step]:
        """The step's record, for its warnings and input files."""
        step = Step(
            stage=stage,
            sipva_version=__version__,
            code=code_fingerprint(Path(__file__).with_name("pipeline.py")),
            libraries=library_versions(),
            settings=settings,
        )
        self.steps.append(step)
        with self.showing(doing):
            yield step

    @contextmanager
    def configured(self, stage: str, doing: str, config: Mapping[str, Any]) -> Iterator[Step]:
        """The record for one of steps/, with its settings. A failure in it stops the planet."""
        with self.step(stage, doing, **step_settings(stage, config)) as step:
            yield step
        for why in step.failures.values():
            raise InputError(why)

    def fail(self, target: str, error: Exception) -> None:
        """Record why the last step stopped. A programming error keeps its traceback."""
        step, why = self.steps[-1], str(error)
        if not isinstance(error, InputError):
            step.traceback = "".join(traceback.format_exception(error))
            print(step.traceback, end="", file=sys.stderr)
            why = (
                f"an unexpected {error!r}, which is a bug in SIPVA; the traceback is in the "
                f"summary, under provenance.{step.stage}.traceback."
            )
        step.failures[target] = why

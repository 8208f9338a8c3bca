"""What users are meant to see when something is wrong."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TextIO


class InputError(ValueError):
    """Input that cannot be analysed. The message is one sentence that names the cause."""


class _PipeSafeStream:
    """Standard output or error, which falls silent once its reader, such as `head`, has left."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    @contextmanager
    def _silenced_if_closed(self) -> Iterator[None]:
        try:
            yield
        except BrokenPipeError:
            with open(os.devnull, "w") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())

    def write(self, text: str) -> int:
        with self._silenced_if_closed():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._silenced_if_closed():
            self._stream.flush()


def tolerate_any_terminal() -> None:
    """Lose no result to a closed pipe, or to a terminal that lacks ± or ²."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    for name in ("stdout", "stderr"):
        if (stream := getattr(sys, name)) is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: SIM115
        elif stream is getattr(sys, f"__{name}__"):
            setattr(sys, name, _PipeSafeStream(stream))

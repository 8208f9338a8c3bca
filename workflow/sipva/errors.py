"""What users are meant to see when something is wrong."""

import io
import sys


class InputError(ValueError):
    """Input that cannot be analysed. The message is one sentence that names the cause."""


def tolerate_any_terminal() -> None:
    """Let a terminal that lacks ± or ² show a question mark, rather than lose the answer."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")

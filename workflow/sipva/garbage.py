"""Python's garbage collector, set for a process that is ours alone."""

import atexit
import gc


def collect_rarely() -> None:
    """By default it takes a fifth of a short run, in searching imported modules and figures."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)

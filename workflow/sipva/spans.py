"""Runs of consecutive points, and the dates that a message gives for them."""

from collections.abc import Iterable, Sequence

import numpy as np

from sipva.arrays import Bools, Ints


def runs_of(mask: Bools) -> Ints:
    """The start and stop of each run of true values, of shape (runs, 2)."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)


def listed(items: Sequence[str], most: int = 4) -> str:
    """The first few, and a count of the rest."""
    more = len(items) - most
    return ", ".join(items[:most]) + (f" and {more} more" if more > 0 else "")


def first_file(sources: Iterable[str]) -> str:
    first, *others = dict.fromkeys(sources)
    return f"{first} (and {len(others)} more files)" if others else first


def dates(spans: Sequence[tuple[float, float]]) -> str:
    return listed([f"{start:.2f} to {stop:.2f}" for start, stop in sorted(spans)])

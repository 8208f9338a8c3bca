"""Names of synthetic systems, and their division into batches."""

import re
from collections.abc import Iterable

BATCH_PATTERN = r"L\d+(?:\.\d+)?_\d+-\d+"


def system_name(level: float, index: int) -> str:
    return f"L{level:g}_{index:03d}"


def batch_members(batch: str) -> tuple[float, range]:
    """The level and the indices of a batch such as ``L10_025-049``."""
    level, first, last = re.split("[_-]", batch.removeprefix("L"))
    return float(level), range(int(first), int(last) + 1)


def plan_batches(level: float, count: int, size: int, finished: Iterable[str] = ()) -> list[str]:
    """Batches that cover systems 0 to `count` - 1, reusing `finished` ones wherever they fit."""
    reusable: dict[int, int] = {}
    for other, members in map(batch_members, finished):
        if other == level and members.stop <= count:
            reusable[members.start] = max(members.stop, reusable.get(members.start, 0))
    batches, start = [], 0
    while start < count:
        stop = reusable.get(start) or min(start + size, count, *(s for s in reusable if s > start))
        batches.append(f"{system_name(level, start)}-{stop - 1:03d}")
        start = stop
    return batches

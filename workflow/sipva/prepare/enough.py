"""The check that a target still has enough transits."""

from collections import Counter
from collections.abc import Sequence

from sipva.data.store import Row
from sipva.errors import InputError


def dropped_counts(rows: Sequence[Row]) -> dict[str, int]:
    """How many epochs each reason cost, commonest first."""
    return dict(Counter(row["reason"] for row in rows if row["reason"]).most_common())


def require_transits(target: str, rows: Sequence[Row], fewest: int) -> None:
    usable = sum(not row["reason"] for row in rows)
    if usable < fewest:
        why = "; ".join(f"{count}: {reason}" for reason, count in dropped_counts(rows).items())
        raise InputError(
            f"Only {usable} of the {len(rows)} transits of {target} within the data are usable, "
            f"and a drift needs {fewest}" + (f" ({why})." if why else ".")
        )

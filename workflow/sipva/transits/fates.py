"""Keep account of the transits that are left out."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from sipva.arrays import Ints
from sipva.errors import InputError
from sipva.records.robust import TransitFate

ABSENT = "no transit shows at its time"
GLITCH = "a glitch far larger than the transit"


def require_usable(target: str, fates: Sequence[TransitFate], fewest: int) -> None:
    reasons, fewest = Counter(fate.reason for fate in fates if fate.reason), max(fewest, 2)
    usable = len(fates) - reasons.total()
    if usable < fewest:
        why = "; ".join(f"{count}: {reason}" for reason, count in reasons.most_common())
        raise InputError(
            f"Only {usable} of the {len(fates)} observed transits of {target} are usable, "
            f"and a drift needs {fewest}" + (f" ({why})." if why else ".")
        )


def dropping(
    target: str, fates: Sequence[TransitFate], kept: Ints, reason: str, fewest: int
) -> list[TransitFate]:
    """With `reason` for each epoch that is no longer `kept`. Enough must be left."""
    fates = [f if f.reason or f.epoch in kept else replace(f, reason=reason) for f in fates]
    require_usable(target, fates, fewest)
    return fates

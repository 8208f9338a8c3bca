"""Find times that were written with too few digits, or held as 32-bit floats.

Rounding smears a transit as a longer exposure would. Where it changes along the series, as it
does when %g loses a decimal at 1000, the change of shape passes for a drift.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from sipva.arrays import Floats, Ints
from sipva.errors import InputError
from sipva.records.light_curve import LightCurve, Rounding
from sipva.records.planet import Planet
from sipva.spans import dates, listed, runs_of
from sipva.units import LONG_CADENCE, SECONDS_PER_DAY

# Days: decimals of a day or an hour, and binary fractions. Finer ones harm no transit.
_RESOLUTIONS = sorted(
    [*10.0 ** np.arange(-3, 2), 1 / 240, 1 / 24, *2.0 ** np.arange(-11, -1)], reverse=True
)
_FEWEST_STEPS = 12
_MOST_COPIES = 3  # of one exposure, from several pipelines
# Of the ingress as the exposure smears it. The bias of the shape grows as the square of this share.
_WARN_ABOVE, _REFUSE_ABOVE = 0.05, 0.125
# Of T14. A smaller planet's ingress is shorter, but its shape is less well measured in proportion.
_INGRESS = 0.1


def _was_rounded(ticks: Floats, copies: Ints) -> bool:
    """Whether stamps `ticks` apart, each in `copies` rows, are not just an exact grid with gaps."""
    if np.median(copies) > _MOST_COPIES:
        return True
    # A cadence that is no whole number of ticks alternates between the two nearest.
    alternating = copies if np.median(ticks) < 2 else ticks
    if np.sum(abs(np.diff(alternating)) == 1) > max(2, 0.02 * len(ticks)):
        return True
    # Steps of two among steps of one could be missing points, but those do not come regularly.
    between = np.diff(np.flatnonzero(ticks == 2))
    if len(between) < 6 or np.median(ticks) >= 2:
        return False
    counts = np.bincount(between, minlength=3)
    return bool((counts[1:] + counts[:-1]).max() > 0.85 * len(between) and counts[1] < len(between))


def measure_rounding(time: Floats) -> list[Rounding]:
    """The stretches of a file's raw times, in any order and with repeats, that were rounded."""
    stamps, copies = np.unique(time, return_counts=True)
    if len(time) < _FEWEST_STEPS:
        return []
    # A whole night can round to one stamp, which then shows the resolution itself.
    steps = np.diff(stamps) if len(stamps) > 1 else stamps
    found, unexplained = [], np.ones(len(steps), dtype=bool)
    for resolution in _RESOLUTIONS:
        ticks = np.asarray(np.round(steps / resolution), np.float64)
        whole = unexplained & (ticks > 0) & (abs(steps / resolution - ticks) < 0.003)
        runs = runs_of(whole)
        for a, b in runs[runs[:, 1] - runs[:, 0] >= min(_FEWEST_STEPS, len(steps))]:
            if _was_rounded(ticks[a:b], copies[a : b + 1]):
                unexplained[a:b] = False
                spacing, own = float(np.median(steps[a:b])), stamps[a : b + 1]
                step = spacing if np.median(copies[a : b + 1]) > _MOST_COPIES else resolution
                step = float(step if len(own) > 1 else resolution)
                found.append(Rounding(step, spacing, float(own[0]), float(own[-1])))
    return found


def _statement(found: Mapping[str, Sequence[Rounding]]) -> str:
    roundings = [rounding for own in found.values() for rounding in own]
    step = max(rounding.step for rounding in roundings)
    spans = {(rounding.start, rounding.stop) for rounding in roundings}
    return (
        f"The times in {listed(list(found))} are rounded to {step:.2g} d "
        f"({step * SECONDS_PER_DAY / 60:.3g} min) from {dates(list(spans))}"
    )


def _refusal(found: Mapping[str, Sequence[Rounding]]) -> InputError:
    return InputError(
        f"{_statement(found)}, which changes the transits' shape and can pass for a "
        "drift; write them with at least 5 decimals (not with %g, or as 32-bit floats), or leave "
        "those rows out."
    )


def with_rounding(parts: Sequence[LightCurve], time: Floats, source: str) -> list[LightCurve]:
    """The `parts` that were read from rows at these raw times, marked with any rounding."""
    rounding = tuple(measure_rounding(time))
    if rounding and not parts:
        raise _refusal({source: rounding})
    return [replace(part, rounding=rounding) for part in parts]


def check_rounding(parts: Sequence[LightCurve], planet: Planet, notes: list[str]) -> None:
    """Raises InputError if rounding changes this planet's transits, and warns if it nearly does."""
    coarse, slight = (defaultdict[str, list[Rounding]](list) for _ in range(2))
    for part in parts:
        for own in part.rounding:
            ingress = np.hypot(_INGRESS * planet.duration, min(own.spacing, LONG_CADENCE))
            if own.step > _WARN_ABOVE * ingress:
                (coarse if own.step > _REFUSE_ABOVE * ingress else slight)[part.source].append(own)
    if coarse:
        raise _refusal(coarse)
    if slight:
        notes.append(
            f"{_statement(slight)}, which adds noise to ingress and egress; write them with at "
            "least 5 decimals."
        )

"""Count each exposure once, however many pipelines have reduced it."""

from collections.abc import Sequence

import numpy as np

from sipva.arrays import Bools, Floats, distance_to_nearest
from sipva.photometry.pipeline_choice import best_products
from sipva.records.light_curve import LightCurve
from sipva.spans import first_file
from sipva.units import is_long_cadence

_FEWEST_FRESH = 10  # a shorter run only fills in points that the first pipeline rejected
_FEWEST_COMPARED = 50
# Correlations of the noise. Cameras on one telescope share some, through scintillation.
_SAME_PHOTONS, _OTHER_PHOTONS = 0.6, 0.3


def _shared_noise(one: LightCurve, other: LightCurve) -> float:
    """The correlation of two curves' point-to-point noise; NaN if they overlap too little."""
    coarse, fine = sorted((one, other), key=lambda part: -part.exposure)
    reach = coarse.exposure * np.array([[-0.5], [0.5]])
    first, last = np.searchsorted(fine.time, coarse.time + reach)
    both, total = last > first, np.append(0, np.cumsum(fine.flux - 1))
    if both.sum() < _FEWEST_COMPARED:
        return np.nan
    binned = (total[last] - total[first])[both] / (last - first)[both]
    # Signs alone, so that the transits and outliers which both see count for little.
    agreement = np.mean(np.sign(np.diff(binned, 2)) * np.sign(np.diff(coarse.flux[both], 2)))
    return float(np.sin(np.pi / 2 * agreement))


def _covered(time: Floats, part: LightCurve, exposure: float) -> Bools:
    """The times at which `part` was observing, though its camera may have been reading out."""
    reach = max(exposure, part.exposure, float(np.median(np.diff(part.time)))) / 2
    return distance_to_nearest(time, part.time) < 1.01 * reach


def _without_slivers(fresh: Bools) -> Bools:
    run = np.cumsum(~fresh)
    return np.asarray(fresh & (np.bincount(run, fresh)[run] >= _FEWEST_FRESH))


def without_repeats(parts: Sequence[LightCurve], notes: list[str]) -> list[LightCurve]:
    """Drop the points that a better pipeline holds, or else an earlier part.

    Two instruments that observed at once both stay, unless they have the same noise. So do long
    and short cadence, between which each transit chooses.
    """
    kept: list[LightCurve] = []
    dropped: dict[tuple[str, str, bool], int] = {}
    for part in best_products(parts, notes):
        fresh = np.ones(len(part.time), dtype=bool)
        for other in kept:
            if other.time[0] > part.time[-1] or part.time[0] > other.time[-1]:
                continue
            names = part.instrument.name, other.instrument.name
            named_apart = all(names) and names[0] != names[1]
            other_cadence = is_long_cadence(other.exposure) != is_long_cadence(part.exposure)
            if other_cadence and not named_apart:
                continue
            repeats = fresh & _covered(part.time, other, part.exposure)
            shared = _shared_noise(part, other) if repeats.any() else 0.0
            if not repeats.any() or (named_apart and not shared > _SAME_PHOTONS):
                continue
            left = _without_slivers(fresh & ~repeats) if repeats.sum() > 1 else fresh & ~repeats
            cause = part.source, other.source, shared < _OTHER_PHOTONS
            dropped[cause] = dropped.get(cause, 0) + int(fresh.sum() - left.sum())
            fresh = left
        if fresh.sum() > 1:
            kept.append(part.select(fresh))
    for independent in (False, True):
        own = {cause[:2]: count for cause, count in dropped.items() if cause[2] == independent}
        if own:
            notes.append(_repeats_note(own, independent))
    return kept


def _repeats_note(counts: dict[tuple[str, str], int], independent: bool) -> str:
    (source, first), files = next(iter(counts)), first_file(source for source, _ in counts)
    held = "that it holds twice" if first == source else f"of {first}"
    note = f"{sum(counts.values())} points of {files} repeat exposures {held}, and were not used."
    if independent:
        note += " Their noise differs; if they are another telescope's, name each instrument."
    return note

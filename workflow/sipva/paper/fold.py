"""After the per-epoch fits: drop bad epochs, and centre the rest on their fitted times."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sipva.records.epoch import Epoch, EpochFit
from sipva.records.priors import Priors
from sipva.records.transit import Segment

# An epoch this many times deeper than the upper quartile holds something besides the transit.
_TOO_DEEP = 1.5


@dataclass(frozen=True, kw_only=True)
class FoldSettings:
    density_factor: float
    min_depth_fraction: float


def _deepest(fits: Sequence[EpochFit], fraction: float, notes: list[str]) -> float:
    """The depth that the cut refers to. One spurious epoch must not drop all the others."""
    depths = np.array([fit.depth for fit in fits] or [0])
    usual = abs(np.quantile(depths, 0.75, method="lower"))
    if spurious := [str(fit.epoch) for fit in fits if fraction * fit.depth > usual / _TOO_DEEP]:
        notes.append(
            f"The depth cut does not refer to epoch {', '.join(spurious)}: it is far deeper than "
            "the rest."
        )
    return float(depths[depths <= _TOO_DEEP * usual].max())


def _faults(
    segments: Sequence[Segment],
    fits: Sequence[EpochFit],
    priors: Priors,
    settings: FoldSettings,
    notes: list[str],
) -> list[str]:
    """Why each epoch is dropped, if it is. None depends on its own duration: that is the signal."""
    if not fits:
        return []
    typical_duration = np.median([fit.t14_hours for fit in fits]) / 24
    located = [
        fit
        for segment, fit in zip(segments, fits, strict=True)
        if fit.mid_time_err < typical_duration / 2
        and segment.time[0] <= fit.mid_time <= segment.time[-1]
    ]
    deepest = _deepest(located, settings.min_depth_fraction, notes)
    located_epochs = {fit.epoch for fit in located}

    def fault(fit: EpochFit) -> str:
        if fit.epoch not in located_epochs:
            return "no transit located in the segment"
        miss = 0 if priors.density_is_vague else abs(math.log(fit.density / priors.density.mean))
        if miss > math.log(settings.density_factor):
            return f"density off the prior's centre by over a factor {settings.density_factor:g}"
        if fit.depth < settings.min_depth_fraction * deepest:
            return f"depth under {100 * settings.min_depth_fraction:g} % of the deepest"
        return ""

    return list(map(fault, fits))


def fold(
    segments: Sequence[Segment],
    candidates: Sequence[Epoch],
    fits: Sequence[EpochFit],
    priors: Priors,
    settings: FoldSettings,
) -> tuple[list[Segment], list[Epoch], list[str]]:
    """The retained segments, every epoch with its fit and its fate, and any warnings.

    `fits` has one for each of `segments`. The cuts are those of section 5 of Liu & Pu.
    """
    folded, epochs, notes = [], {epoch.epoch: epoch for epoch in candidates}, list[str]()
    faults = _faults(segments, fits, priors, settings, notes)
    for segment, fit, fault in zip(segments, fits, faults, strict=True):
        epochs[fit.epoch] = replace(epochs[fit.epoch], fit=fit, reason=fault)
        if not fault:
            clipped = [int(index) for index in fit.clipped_points.split()]
            folded.append(replace(segment.without(clipped), centre=fit.mid_time))
    return folded, list(epochs.values()), notes

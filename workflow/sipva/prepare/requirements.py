"""Checks that a target has transits to fit."""

from collections.abc import Sequence

import numpy as np

from sipva.arrays import robust_sigma, white_noise
from sipva.errors import InputError
from sipva.records.epoch import Epoch, dropped_counts
from sipva.records.planet import Planet
from sipva.records.transit import Segment

_LEAST_SIGNIFICANCE = 5.0


def require_transits(target: str, epochs: Sequence[Epoch], fewest: int) -> None:
    usable = sum(epoch.used for epoch in epochs)
    if usable < fewest:
        why = "; ".join(f"{count}: {reason}" for reason, count in dropped_counts(epochs).items())
        raise InputError(
            f"Only {usable} of the {len(epochs)} transits of {target} within the data are usable, "
            f"and a drift needs {fewest}" + (f" ({why})." if why else ".")
        )


def measured_depth(planet: Planet, segments: Sequence[Segment]) -> float:
    """The typical depth at the predicted times. It is an error if there is none to speak of."""
    depths, variances = [], []
    for segment in segments:
        distance = np.abs(segment.time - segment.centre)
        middle = segment.flux[distance <= max(0.3 * planet.duration, distance.min())]
        depths.append(1 - middle.mean())
        variances.append(white_noise(segment.flux) ** 2 / len(middle))
    # The median ignores the few segments that meet some other planet's transit by chance.
    depth = float(np.median(depths))
    scatter = max(robust_sigma(np.array(depths)), float(np.sqrt(np.median(variances))))
    if depth <= _LEAST_SIGNIFICANCE * 1.25 * scatter / np.sqrt(len(depths)):
        raise InputError(
            f"No transit of {planet.name} shows at most of its {len(depths)} predicted times; "
            "check the period, t0 and their time system."
        )
    return depth

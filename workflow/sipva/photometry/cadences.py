"""Find the cadences of a series of times, and where one gives way to another."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.ndimage import grey_opening

from sipva.arrays import Floats, Ints
from sipva.photometry.instruments import mission_cadence
from sipva.units import SECONDS_PER_DAY

GAP_DAYS = 0.3  # a longer gap ends a night, or a stretch of a mission's data
CONTINUOUS_DAYS = 2.5  # only a telescope in space observes for longer without one
# Days. Shorter exposures smear a transit too little for their differences to matter in a night.
BRIEF_EXPOSURE = 150 / SECONDS_PER_DAY
FEWEST_POINTS = 5
_FEWEST_STEPS = 13  # a shorter run of longer steps is missing points, and no change of cadence
_LEAST_CHANGE = 0.01


class _Run(NamedTuple):
    start: int
    spacing: float
    scatter: float  # of the regular steps, as a fraction


def stretch_edges(time: Floats) -> Ints:
    """Where each stretch between long gaps starts, and then the number of points."""
    return np.flatnonzero(np.diff(time, prepend=-np.inf, append=np.inf) > GAP_DAYS)


def is_continuous(time: Floats) -> bool:
    """Whether most points are in stretches that last for days."""
    edges = stretch_edges(time)
    spans = time[edges[1:] - 1] - time[edges[:-1]]
    return bool(np.diff(edges)[spans > CONTINUOUS_DAYS].sum() > len(time) / 2)


def _regular_steps(time: Floats) -> Floats:
    """The steps that skip no point. Three quarters of the steps may skip some."""
    steps = np.diff(time)
    return steps[abs(steps / np.percentile(steps, 25, method="lower") - 1) <= 0.5]


def spacing_of(time: Floats) -> float:
    """The days from one exposure to the next, of rising times at one cadence."""
    # The mean survives times that were rounded.
    step = float(_regular_steps(time).mean())
    return mission_cadence(step) or step


def raw_spacing(time: Floats) -> float:
    """The same of a table's times, in any order and with blanks; zero if they are too few."""
    stamps = np.unique(time[np.isfinite(time)])
    return spacing_of(stamps) if len(stamps) >= FEWEST_POINTS else 0.0


def _changes(time: Floats) -> list[int]:
    """The points of one stretch at which a new cadence starts."""
    steps = np.log(np.diff(time))
    # A quarter of the differences of Gaussian jitter are within 0.45 sigma.
    least = np.clip(9 * np.percentile(abs(np.diff(steps)), 25), _LEAST_CHANGE, 0.6)
    # An opening removes the longer steps of missing points, but moves no lasting change.
    level = grey_opening(steps, _FEWEST_STEPS, mode="mirror")
    edges = [0, *(np.flatnonzero(abs(np.diff(level)) > least) + 1).tolist(), len(steps)]
    lasting = [
        (a, b)
        for a, b in pairwise(edges)
        if b - a >= 3 * _FEWEST_STEPS or np.sum(steps[a:b] < level[a:b] + 0.3) >= _FEWEST_STEPS
    ]
    # The point between two cadences goes with the finer one.
    return [
        end + 1 if level[end - 1] < level[start] else start
        for (_, end), (start, _) in pairwise(lasting)
    ]


def _runs(time: Floats) -> list[_Run]:
    runs = []
    for start, stop in pairwise(stretch_edges(time).tolist()):
        if stop - start < FEWEST_POINTS:
            continue
        stretch = time[start:stop]
        is_brief_night = (
            np.ptp(stretch) < 1 and np.percentile(np.diff(stretch), 85) < BRIEF_EXPOSURE
        )
        changes = [] if is_brief_night else _changes(stretch)
        for a, b in pairwise([0, *changes, len(stretch)]):
            steps = _regular_steps(stretch[a:b])
            runs.append(_Run(start + a, float(steps.mean()), float(steps.std() / steps.mean())))
    return runs


def cadence_changes(time: Floats) -> list[int]:
    """The indices in the rising `time` at which the cadence changes, by any factor."""
    kept: list[_Run] = []
    for run in _runs(time):
        last = kept[-1] if kept else run
        tolerance = max(_LEAST_CHANGE, min(run.scatter, last.scatter))
        if not kept or abs(np.log(run.spacing / last.spacing)) > tolerance:
            kept.append(run)
    return [run.start for run in kept[1:]]

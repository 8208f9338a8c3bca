"""One product for each sector or campaign, whatever the order or the names of the files."""

import re
from collections.abc import Sequence

import numpy as np

from sipva.arrays import Bools
from sipva.photometry.instruments import pipeline_named
from sipva.records.light_curve import LightCurve
from sipva.records.mission import (
    MISSIONS,
    PIPELINES,
    passbands,
)
from sipva.spans import first_file
from sipva.units import SECONDS_PER_DAY

# Days. They stand in for the numbers of visits, in data that have none.
_LONGEST_GAP_IN_A_VISIT, _SHORTEST_VISIT = 20.0, 10.0
_LONGEST_VISIT = 100.0  # Kepler's quarter 12 is not K2's campaign 12


def _product(part: LightCurve) -> str:
    seconds = round(part.exposure * SECONDS_PER_DAY)
    own_product = seconds in pipeline_named(part.pipeline).cadences
    return f"{part.pipeline} {seconds} s" if own_product else part.pipeline


def _passband(part: LightCurve) -> str:
    """Its mission's, whatever the user calls it; empty for data that are not ranked."""
    name = pipeline_named(part.pipeline).passband or part.instrument.name
    return name if part.pipeline and name in passbands() else ""


def _release(part: LightCurve) -> tuple[int, ...]:
    return tuple(int(number) for number in re.findall(r"\d+", part.pipeline_version))


def _in_rank_order(parts: Sequence[LightCurve]) -> list[LightCurve]:
    """By product, then the later release, then the fuller copy."""
    order = [
        name
        for each in PIPELINES
        for name in (*(f"{each.name} {seconds} s" for seconds in each.cadences), each.name)
    ]
    order += sorted({_product(part) for part in parts} - set(order))
    latest_first = sorted(parts, key=lambda part: (_release(part), len(part.time)), reverse=True)
    return sorted(latest_first, key=lambda part: order.index(_product(part)))


def _are_rivals(one: LightCurve, other: LightCurve) -> bool:
    other_release = _release(one) != _release(other) and not MISSIONS[_passband(one)].mixes_releases
    differ = _product(one) != _product(other) or other_release
    return differ and _passband(one) == _passband(other)


def _in_their_visits(part: LightCurve, better: Sequence[LightCurve]) -> Bools:
    """The points of `part` in any visit that a better product covers, its gaps and ends too."""
    near = [
        other
        for other in better
        if max(other.time[0] - part.time[-1], part.time[0] - other.time[-1]) < _LONGEST_VISIT
    ]
    theirs = np.sort(np.concatenate([[-np.inf, np.inf], *(other.time for other in near)]))
    inside = np.diff(theirs)[np.searchsorted(theirs, part.time) - 1] < _LONGEST_GAP_IN_A_VISIT
    if part.quarter >= 0:
        numbers = {other.quarter for other in near}
        # Consecutive sectors leave gaps between them, but never overlap.
        return np.full(len(inside), part.quarter in numbers or inside.mean() > 0.1)
    if inside.any():
        breaks = np.diff(inside) | (np.diff(part.time) > _LONGEST_GAP_IN_A_VISIT)
        for run in np.split(np.arange(len(inside)), np.flatnonzero(breaks) + 1):
            first, last = part.time[run[[0, -1]]]
            after = np.searchsorted(theirs, first)
            apart = min(first - theirs[after - 1], theirs[after] - last)
            inside[run] |= last - first + apart < _SHORTEST_VISIT
    return np.asarray(inside)


def _listed(parts: Sequence[LightCurve], with_release: set[str]) -> str:
    """Such as "SPOC 120 s (sectors 7, 8); QLP (sector 34)"."""
    visits: dict[tuple[str, str], set[int]] = {}
    for part in parts:
        name = _product(part)
        name += f", {part.pipeline_version}" if name in with_release else ""
        noun = MISSIONS[pipeline_named(part.pipeline).mission or _passband(part)].visit
        visits.setdefault((name, noun), set()).update({part.quarter} - {-1})
    return "; ".join(
        f"{name} ({noun}{'s' * (len(numbers) > 1)} {', '.join(map(str, sorted(numbers)))})"
        if numbers
        else name
        for (name, noun), numbers in visits.items()
    )


def data_used(parts: Sequence[LightCurve]) -> str:
    """Such as "SPOC 120 s (sectors 7, 8); Kepler (koi2.csv)"."""
    files: dict[str, set[str]] = {}
    for part in (part for part in parts if not _passband(part)):
        files.setdefault(part.instrument.name or "unlabelled", set()).add(part.source)
    tables = [f"{name} ({first_file(sorted(own))})" for name, own in files.items()]
    return "; ".join(filter(None, [_listed(list(filter(_passband, parts)), set()), *tables]))


def best_products(parts: Sequence[LightCurve], notes: list[str]) -> list[LightCurve]:
    """The best product of each visit, best first, and then the data that name no pipeline.

    A worse product never fills a better one's gaps, since its systematics differ.
    """
    used: list[LightCurve] = []
    passed_over, superseded = [], set()
    for part in _in_rank_order([part for part in parts if _passband(part)]):
        better = [other for other in used if _are_rivals(part, other)]
        taken = _in_their_visits(part, better) if better else np.zeros(len(part.time), dtype=bool)
        if taken.any():
            passed_over.append(part)
            same_visit = {_product(other) for other in better if other.quarter == part.quarter}
            superseded |= same_visit & {_product(part)}
        if not taken.all():
            used.append(part.select(~taken) if taken.any() else part)
    mixed = len({_product(part) for part in used}) > len({_passband(part) for part in used})
    if passed_over or mixed:
        passed = f" Passed over where a better one has data: {_listed(passed_over, superseded)}."
        notes.append(f"Pipelines used: {_listed(used, superseded)}.{passed if passed_over else ''}")
    return [*used, *(part for part in parts if not _passband(part))]

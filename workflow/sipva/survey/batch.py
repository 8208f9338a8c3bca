"""Fit a batch, star by star. Whatever happens to one planet becomes its status and reason."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from sipva.errors import InputError
from sipva.provenance import file_checksum
from sipva.records.robust import RobustFit
from sipva.records.summary import FAILED, NOT_RUN
from sipva.records.survey import Delivery, Entry, PlanetResult, SurveyPlanet, SurveyStar
from sipva.store.survey_results import write_planet
from sipva.survey.fitting import (
    SurveySettings,
    load_survey_kernels,
    prepare_star,
    vet_planet,
    with_fit,
)
from sipva.survey.resuming import Progress
from sipva.survey.worker import Crashed, OverLimit, Worker

_FAILURES = InputError, OverLimit, Crashed


def _with_warnings(entry: Entry, notes: Sequence[str]) -> Entry:
    return replace(entry, warnings=" ".join([entry.warnings, *notes]).strip())


def _sharing_noise(targets: Sequence[SurveyPlanet]) -> list[list[SurveyPlanet]]:
    """All of a star's planets share one model, but a false positive is not masked for the rest."""
    groups: dict[frozenset[str], list[SurveyPlanet]] = {}
    for target in targets:
        groups.setdefault(frozenset(p.name for p in target.system.planets), []).append(target)
    return list(groups.values())


def _fits(
    targets: Sequence[SurveyPlanet],
    paths: tuple[list[Path], list[Path], list[Path]],
    settings: SurveySettings,
    worker: Worker,
) -> Iterator[tuple[SurveyPlanet, RobustFit | Exception, list[str]]]:
    """Each planet's fit or failure, and its warnings. `paths` are those of `prepare_star`."""
    for group in _sharing_noise(targets):
        # The model must not depend on which of the planets were selected.
        first, *rest = sorted(group[0].system.planets, key=lambda planet: planet.name)
        system = replace(group[0].system, target=first, siblings=rest)
        try:
            star = worker.call(prepare_star, system, *paths, settings)
        except _FAILURES as error:
            yield from [(target, error, []) for target in group]
            continue
        for target in group:
            try:
                fit = worker.call(vet_planet, target.system, star, settings)
            except _FAILURES as error:
                yield target, error, star.warnings
            else:
                yield target, fit, star.warnings + fit.warnings


def _provisional(star: SurveyStar, status: str, reason: str) -> list[PlanetResult]:
    entries = (replace(target.entry, status=status, reason=reason) for target in star.targets)
    return [PlanetResult(entry=entry, key="") for entry in entries]


def _fit_star(
    star: SurveyStar,
    delivery: Delivery,
    progress: Progress,
    settings: SurveySettings,
    worker: Worker,
) -> list[PlanetResult]:
    notes: list[str] = []
    paths = list(map(Path, star.light_curves))
    paths = paths or progress.files.downloaded_light_curves(star.host, notes)
    checksums = {path.name: file_checksum(path) for path in paths}
    results = {t.entry.target: progress.standing(star, t, checksums) for t in star.targets}
    waiting = [target for target in star.targets if not results[target.entry.target]]
    if not paths:
        gone = "Its downloaded light curves have been discarded or damaged; run again online."
        why = delivery.problems.get(str(star.host), gone)
        missing = _provisional(replace(star, targets=waiting), NOT_RUN, why)
        return [*filter(None, results.values()), *missing]

    inputs = paths, list(map(Path, star.times_files)), progress.holczer_files(star)
    for target, outcome, warnings in _fits(waiting, inputs, settings, worker):
        entry = _with_warnings(target.entry, notes + warnings)
        key = progress.key(star, target, over_limit=isinstance(outcome, OverLimit))
        # The machine may have been to blame for a crash, so the next run tries again.
        key = "" if isinstance(outcome, Crashed) else key
        fit = outcome if isinstance(outcome, RobustFit) else None
        entry = with_fit(entry, fit) if fit else replace(entry, status=FAILED, reason=str(outcome))
        checks = fit.checks if fit else {}
        result = PlanetResult(entry=entry, key=key, light_curves=checksums, checks=checks)
        write_planet(progress.planets, result, fit)
        results[entry.target] = result
    return list(filter(None, results.values()))


def fit_stars(
    stars: Sequence[SurveyStar],
    delivery: Delivery,
    progress: Progress,
    settings: SurveySettings,
    *,
    discard: bool,
) -> tuple[list[Entry], bool]:
    """Every planet's entry, and whether another run might do better for any.

    Each result is stored as it comes, and one that still stands is not made again.
    """
    entries, try_again = list[Entry](), False
    with Worker(progress.limits, load_survey_kernels) as worker:
        for star in stars:
            started, notes = time.perf_counter(), delivery.warnings.get(str(star.host), [])
            try:
                results = _fit_star(star, delivery, progress, settings, worker)
            except (OSError, InputError) as error:
                results = _provisional(star, FAILED, f"A file could not be used: {error}")
            entries += [_with_warnings(result.entry, notes) for result in results]
            if notes or not all(result.key for result in results):
                try_again = True
            elif discard and not star.light_curves:
                progress.files.discard_light_curves(star.host)
            statuses = ", ".join(f"{r.entry.target} {r.entry.status}" for r in results)
            print(f"{statuses} ({time.perf_counter() - started:.1f} s)")
    print(f"The fits took up to {worker.peak_mb:.0f} MB.")
    return entries, try_again

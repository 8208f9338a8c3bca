"""The robust fit of a star's planets: the steps of pipeline.py, with the star's taken once."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from sipva.archives.mirror import read_time_tables
from sipva.errors import InputError
from sipva.prepare.ephemeris import load_stacking_kernel
from sipva.prepare.tracking import load_tracking_kernel
from sipva.readers.assembly import read_photometry
from sipva.readers.read_settings import ReadSettings
from sipva.records.answer import Answer, part_of
from sipva.records.light_curve import LightCurve
from sipva.records.noise import NoiseModel
from sipva.records.robust import RobustFit
from sipva.records.summary import FITTED, Step
from sipva.records.survey import NOT_CONVERGED, Entry
from sipva.records.system import System
from sipva.records.transit import Transit
from sipva.steps.noise import noise_step
from sipva.steps.times import times_step
from sipva.steps.vet import vet_step
from sipva.transits.kernels import load_robust_kernels
from sipva.units import is_long_cadence
from sipva.vetting.verdict import VETOES

SurveySettings = Mapping[str, dict[str, Any]]  # by step, from steps.settings.survey_settings


@dataclass(frozen=True)
class PreparedStar:
    light_curve: list[LightCurve]
    transits: list[Transit]
    noise: NoiseModel
    warnings: list[str]


def load_survey_kernels() -> None:
    load_tracking_kernel()
    load_stacking_kernel()
    load_robust_kernels()


def prepare_star(
    system: System,
    light_curves: Sequence[Path],
    times_files: list[Path],
    holczer_files: list[Path],
    settings: SurveySettings,
) -> PreparedStar:
    """Read the star, place the transits of all its planets, and model its noise."""
    parts, notes = read_photometry(light_curves, system, ReadSettings(**settings["light_curve"]))
    if settings["vet"]["robust"]["cadence"] == "long":
        parts = [part for part in parts if is_long_cadence(part.exposure)]
    if not parts:
        raise InputError("The star has no long cadence; set survey.cadence to prefer_short.")
    tables = read_time_tables([p.name for p in system.planets], times_files, holczer_files, {})
    timing = Step(settings=settings["times"])
    transits = times_step(timing, parts, system, tables)
    noise = noise_step(Step(settings=settings["noise"]), parts, system, transits)
    return PreparedStar(parts, transits, noise, notes + timing.warnings[system.target.name])


def vet_planet(system: System, star: PreparedStar, settings: SurveySettings) -> RobustFit:
    step = Step(settings=settings["vet"])
    return vet_step(step, star.light_curve, system, star.transits, star.noise)


def with_fit(entry: Entry, fit: RobustFit) -> Entry:
    """A fit that did not converge keeps its estimates, but sets no limit."""
    failed = [name for name, check in fit.checks.items() if check.passed not in (True, None)]
    entry = replace(
        entry,
        status=FITTED,
        **part_of(fit, Answer),
        checks_passed=" ".join(name for name, c in fit.checks.items() if c.passed),
        checks_failed=" ".join(name for name in failed if name in VETOES),
        cautions=" ".join(name for name in failed if name not in VETOES),
        verdict_reasons=" ".join(fit.verdict_reasons),
    )
    numbers = fit.z_robust, fit.b2dot_limit, fit.b2dot_detectable
    if fit.converged and all(number is not None and math.isfinite(number) for number in numbers):
        return entry
    why = "The robust fit did not converge."
    sizes = ("duration_rate_limit", "duration_rate_detectable", "b2dot_limit", "b2dot_detectable")
    no_limits: dict[str, Any] = dict.fromkeys(sizes)
    return replace(entry, status=NOT_CONVERGED, reason=why, **no_limits)

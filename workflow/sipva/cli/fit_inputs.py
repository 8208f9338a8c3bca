"""From the options of `sipva fit` to a planet and its data."""

import argparse
from dataclasses import replace
from pathlib import Path

from sipva.archives.fetching import koi_files
from sipva.archives.kepler_names import find_koi
from sipva.archives.lookup import look_up, look_up_star
from sipva.archives.mirror import read_time_tables
from sipva.archives.planning import Planner
from sipva.arguments.estimates import from_text, plain_numbers
from sipva.arguments.own_planet import USER_SOURCE, own_dilution, own_planet, own_star
from sipva.arguments.python_values import given_numbers
from sipva.cli.options import light_curve_inputs
from sipva.errors import InputError
from sipva.journal import Journal
from sipva.provenance import checksums
from sipva.readers.assembly import read_photometry
from sipva.records.light_curve import LightCurve
from sipva.records.planet import Measured, Planet
from sipva.records.priors import LimbDarkening
from sipva.records.system import System
from sipva.store.formats import read_record, user_path
from sipva.tables.measured_times import MeasuredTimes


def _numbers(option: str, text: str, example: str) -> list[float]:
    try:
        return plain_numbers(from_text(text), "")
    except (TypeError, ValueError):
        raise InputError(f"--{option.replace('_', '-')} {text} must be like {example}.") from None


def _given_numbers(options: argparse.Namespace) -> dict[str, float]:
    given = {name: getattr(options, name) for name in ("period", "t0", "duration", "depth")}
    for name in ("radius_ratio", "density", "b", "limb_darkening"):
        if (text := getattr(options, name)) is not None:
            given[name] = _numbers(name, text, "0.4,0.1: at most two numbers")
    return given_numbers(**given)


def _given_dilution(options: argparse.Namespace) -> dict[str, Measured]:
    return {
        name: own_dilution(_numbers("dilution", text, "0.2, 0.2,0.01 or TESS=0.2"))
        for name, _, text in (entry.rpartition("=") for entry in options.dilution)
    }


def _catalog_system(koi: str, planner: Planner, notes: list[str]) -> System:
    system, warnings = look_up(koi, koi_files(planner, "catalogs", koi, notes))
    notes += warnings
    return system


def _with_given(planet: Planet, given: dict[str, float]) -> Planet:
    """A catalog planet with the values that the user gave in place of the catalog's."""
    ephemeris = {"period": planet.period.value, "t0": planet.t0, "duration": 24 * planet.duration}
    own = own_planet(planet.name, ephemeris | given)
    fields = tuple(key for key in given if not key.endswith("_err"))
    changes = {key: getattr(own, key) for key in fields}
    if "t0" in given:
        changes["t0_zero"] = own.t0_zero
    source = f"{planet.source}, with the user's {', '.join(given)}" if given else planet.source
    return replace(planet, **changes, source=source, given=fields)


def _target_system(options: argparse.Namespace, planner: Planner, notes: list[str]) -> System:
    given, dilution = _given_numbers(options), _given_dilution(options)
    if options.koi:
        if options.name:
            raise InputError("--name cannot be used with --koi, which names the planet.")
        koi = find_koi(options.koi, planner)
        system = _catalog_system(koi, planner, notes)
        catalogs, tables = (
            koi_files(planner, "catalogs", koi, []),
            koi_files(planner, "star", koi, notes),
        )
        star, warnings = look_up_star(koi, catalogs, tables)
        notes += warnings
        planet = _with_given(system.target, given)
        return replace(system, target=planet, star=own_star(planet, star), dilution=dilution)
    missing = [f"--{key}" for key in ("period", "t0", "duration") if key not in given]
    if not (options.files or any("=" in entry for entry in options.instrument)):
        missing.insert(0, "FILE")
    if missing:
        raise InputError(f"Give {', '.join(missing)}, or name a KOI with --koi.")
    planet = own_planet(options.name or "planet", given)
    return System(planet, [], {}, own_star(planet), dilution)


def _sibling(text: str, number: int, planner: Planner) -> tuple[Planet, str]:
    """The planet, and its times file if one is named."""
    fields = text.split(",", 3)
    if len(fields) <= 2:
        koi = find_koi(fields[0], planner)
        return _catalog_system(koi, planner, []).target, "".join(fields[1:])
    try:
        numbers = dict(zip(("period", "t0", "duration"), map(float, fields[:3]), strict=True))
    except ValueError:
        raise InputError(f"--sibling {text} must be period,t0,duration or a KOI.") from None
    return own_planet(f"sibling {number}", numbers), "".join(fields[3:])


def _with_siblings(
    system: System, options: argparse.Namespace, planner: Planner
) -> tuple[System, dict[str, str]]:
    """The system with the siblings that the user adds, and the times files named, by planet."""
    named = {system.target.name: str(user_path(options.times))} if options.times else {}
    siblings = {planet.name: planet for planet in system.siblings}
    for number, text in enumerate(options.sibling, 1):
        planet, times_file = _sibling(text, number, planner)
        siblings[planet.name] = planet
        if times_file:
            named[planet.name] = str(user_path(times_file))
    if system.target.name in siblings:
        raise InputError(f"{system.title} cannot be its own sibling.")
    for path in named.values():
        if not Path(path).is_file():
            raise InputError(f"The times file {path} does not exist.")
    return replace(system, siblings=list(siblings.values())), named


def read_inputs(
    options: argparse.Namespace, planner: Planner, journal: Journal
) -> tuple[System, list[LightCurve], dict[str, MeasuredTimes], LimbDarkening | None]:
    """What `pipeline.analyse` needs, downloaded first if need be."""
    (paths, settings), notes = light_curve_inputs(options, planner.config), list[str]()
    with journal.step("describe", "Finding the planet's inputs") as step:
        system, named = _with_siblings(_target_system(options, planner, notes), options, planner)
        name, holczer, modelled = system.target.name, [], []
        if options.koi:
            modelled = koi_files(planner, "limb_darkening", name, notes)
            holczer = [] if options.times else koi_files(planner, "holczer", name, notes)
            paths = paths or koi_files(planner, "light_curves", name, notes)
        kois = [planet.name for planet in system.planets if planet.source != USER_SOURCE]
        listed = sorted({path for koi in kois for path in planner.times_files(koi)})
        times = read_time_tables([planet.name for planet in system.planets], listed, holczer, named)
        step.inputs = checksums([*modelled, *(table.path for table in times.values())])
        step.warn(name, notes)

    reading = settings.recorded()
    with journal.step("light_curve", "Reading the light curve", light_curve=reading) as step:
        light_curve, step.warnings[name] = read_photometry(paths, system, settings)
        step.inputs = checksums(paths)
    return system, light_curve, times, read_record(modelled[0], LimbDarkening) if modelled else None

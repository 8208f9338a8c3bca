"""Measure the drift of one planet, from your own files or by KOI number."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sipva.archives.lookup import look_up
from sipva.cli.answer import answer
from sipva.cli.options import add_ephemeris, add_reading, light_curve_paths, reading_overrides
from sipva.errors import InputError
from sipva.io.own_target import USER_SOURCE, own_planet
from sipva.io.store import read_json
from sipva.records.koi import koi_name
from sipva.records.planet import Planet
from sipva.records.system import System

if TYPE_CHECKING:
    from sipva.analysis import Request
    from sipva.archives.planning import Planner


def _numbers(text: str) -> list[float]:
    return [float(part) for part in text.split(",")]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_reading(parser)
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="for the results")
    planet = parser.add_argument_group("the planet: period, t0 and duration, or a KOI")
    add_ephemeris(planet, required=False)
    planet.add_argument(
        "--koi", help="take the planet, its siblings and any missing files from the catalog"
    )
    planet.add_argument("--name", help="for titles and tables")
    planet.add_argument("--times", type=Path, metavar="FILE", help="measured mid-transit times")
    planet.add_argument(
        "--sibling",
        action="append",
        default=[],
        metavar="P,T0,HOURS[,FILE]",
        help="another planet to mask, or its KOI, with its times file if any; may be repeated",
    )
    priors = parser.add_argument_group("optional priors")
    priors.add_argument("--depth", type=float, metavar="PPM")
    priors.add_argument("--radius-ratio", type=_numbers, metavar="P[,ERR]")
    priors.add_argument("--density", type=_numbers, metavar="RHO[,ERR]", help="of the star, g/cm³")
    priors.add_argument(
        "--b", type=_numbers, metavar="B[,ERR]", help="used by the per-transit fits"
    )
    priors.add_argument("--limb-darkening", type=_numbers, metavar="U1,U2")
    settings = parser.add_argument_group("settings")
    settings.add_argument(
        "--curved", action="store_true", help="also compare curved models of b(t)"
    )
    settings.add_argument("--seed", type=int)
    settings.add_argument("--mirror", metavar="DIR", help="looked in before the network, for a KOI")
    settings.add_argument("--offline", action="store_true", help="never use the network")
    settings.add_argument("--configfile", type=Path, metavar="FILE")
    settings.add_argument(
        "--set", action="append", default=[], metavar="KEY=VALUE", help="such as joint.pool=cadence"
    )
    settings.add_argument("--quiet", action="store_true", help="show no progress")


def _overrides(options: argparse.Namespace) -> dict[str, Any]:
    from sipva.configuration import merged, read_yaml

    overrides = merged(
        read_yaml(options.configfile) if options.configfile else {}, reading_overrides(options)
    )
    flags = {"seed": options.seed, "mirror": options.mirror, "offline": options.offline or None}
    flags["curved.enabled"] = options.curved or None
    for setting in options.set:
        key, equals, value = setting.partition("=")
        if not equals:
            raise InputError(f"--set {setting} needs the form KEY=VALUE.")
        flags[key] = value
    for key, nested in flags.items():
        if nested is not None:
            for name in reversed(key.split(".")):
                nested = {name: nested}
            overrides = merged(overrides, nested)
    return overrides


def _given_numbers(options: argparse.Namespace) -> dict[str, float]:
    numbers = {key: getattr(options, key) for key in ("period", "t0", "duration", "depth")}
    pairs = {key: (key, f"{key}_err") for key in ("radius_ratio", "density", "b")}
    for option, keys in (pairs | {"limb_darkening": ("u1", "u2")}).items():
        values = getattr(options, option) or []
        if len(values) > len(keys):
            raise InputError(f"--{option.replace('_', '-')} takes at most two numbers.")
        numbers |= dict(zip(keys, values, strict=False))
    return {key: value for key, value in numbers.items() if value is not None}


def _catalog_system(
    koi: str, planner: "Planner", overrides: dict[str, Any]
) -> tuple[System, list[str]]:
    from sipva.analysis import koi_files
    from sipva.stages.job import Job

    job = Job(
        stage="catalog",
        folder=Path(),
        settings={},
        files=koi_files(planner, "catalogs", koi, overrides),
    )
    return look_up(koi, job.sources("catalogs", koi))


def _with_given(planet: Planet, given: dict[str, float]) -> Planet:
    """A catalog planet with the values that the user gave in place of the catalog's."""
    ephemeris = {"period": planet.period.value, "t0": planet.t0, "duration": 24 * planet.duration}
    own = own_planet(planet.name, ephemeris | given)
    fields = [key for key in given if not key.endswith("_err")] + ["t0_zero"] * ("t0" in given)
    source = f"{planet.source}, with the user's {', '.join(given)}" if given else planet.source
    changes = {key: getattr(own, key) for key in fields}
    return replace(planet, **changes, source=source, given=tuple(fields))


def _sibling(
    text: str, number: int, planner: "Planner", overrides: dict[str, Any]
) -> tuple[Planet, str]:
    """The planet, and its times file if one is named."""
    fields = text.split(",", 3)
    if len(fields) <= 2:
        koi = koi_name(fields[0])
        return _catalog_system(koi, planner, overrides)[0].target, "".join(fields[1:])
    try:
        numbers = dict(zip(("period", "t0", "duration"), map(float, fields[:3]), strict=True))
    except ValueError:
        raise InputError(f"--sibling {text} must be period,t0,duration or a KOI.") from None
    return own_planet(f"sibling {number}", numbers), "".join(fields[3:])


def _request(
    options: argparse.Namespace, planner: "Planner", overrides: dict[str, Any]
) -> "Request":
    from sipva.analysis import Request, koi_files

    given, paths = _given_numbers(options), light_curve_paths(options)
    files: dict[str, list[Path]] = {"light_curves": paths, "times_files": []}
    if options.koi:
        if options.name:
            raise InputError("--name cannot be used with --koi, which names the planet.")
        koi = koi_name(options.koi)
        system, notes = _catalog_system(koi, planner, overrides)
        system = replace(system, target=_with_given(system.target, given))
        files["times_files"] = planner.times_files(koi)
        for kind in (
            ["limb_darkening"] + ["holczer"] * (not options.times) + ["light_curves"] * (not paths)
        ):
            files |= koi_files(planner, kind, koi, overrides)
    elif missing := ["FILE"] * (not paths) + [
        f"--{k}" for k in ("period", "t0", "duration") if k not in given
    ]:
        raise InputError(f"Give {', '.join(missing)}, or name a KOI with --koi.")
    else:
        system, notes = System(own_planet(options.name or "planet", given), [], None), []

    times = {system.target.name: str(options.times)} if options.times else {}
    siblings = {planet.name: planet for planet in system.siblings}
    for number, text in enumerate(options.sibling, 1):
        planet, times_file = _sibling(text, number, planner, overrides)
        siblings[planet.name] = planet
        times |= {planet.name: times_file} if times_file else {}
        if planet.source != USER_SOURCE:
            files["times_files"] = sorted(
                {*files["times_files"], *planner.times_files(planet.name)}
            )
    if system.target.name in siblings:
        raise InputError(f"{system.title} cannot be its own sibling.")
    for path in map(Path, times.values()):
        if not path.is_file():
            raise InputError(f"The times file {path} does not exist.")
        files["times_files"] = [*files["times_files"], path]
    system = replace(system, siblings=list(siblings.values()))
    return Request(system=system, files=files, times_files=times, warnings=notes)


def execute(options: argparse.Namespace) -> None:
    from sipva.analysis import analyse
    from sipva.archives.planning import Planner
    from sipva.configuration import find_path, resolve

    overrides = _overrides(options)
    config = resolve(overrides)
    planner = Planner(config, find_path("mirror", config["mirror"], Path(), folder=True))
    planner.forget_outages()
    request = _request(options, planner, overrides)
    analyse(request, config, options.out, figures=True, progress=not options.quiet)
    print(answer(read_json(options.out / "summary.json"), options.out))

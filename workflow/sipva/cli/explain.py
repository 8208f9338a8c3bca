"""Say what could cause the drifts of one star's fitted planets, and where they lead."""

import argparse
import sys
from pathlib import Path
from typing import Any

from sipva.cli.options import is_name, is_planet_name
from sipva.errors import InputError
from sipva.store.formats import user_path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "folders",
        nargs="*",
        metavar="DIR|NAME",
        help="results of `sipva fit` or of the workflow; or names, fitted first if need be",
    )
    add("--planet", action="append", default=[], metavar="NAME", help="the same as a bare NAME")
    add("--mirror", metavar="DIR", help="looked in before the network, for a name")
    add("--offline", action="store_true", help="never use the network")
    add("--out", metavar="DIR", help="for explanation.json, companions.csv and report.html")
    add("--star-mass", metavar="M,ERR", help="in solar masses; a KOI's is its catalog's by default")
    add("--seed", type=int, default=1, help="of the random numbers")

    units = "In Earth masses, or with Mjup, Msun or Mearth at the end, as in 22.3=0.63,0.05Mjup."
    add = parser.add_argument_group("known planets; repeat for each", units).add_argument
    add("--planet-mass", action="append", default=[], metavar="NAME=M,ERR")
    add("--sibling", action="append", default=[], metavar="PERIOD=M,ERR", help="one with no fit")

    add = parser.add_argument_group("other causes").add_argument
    add("--star-inclination", metavar="DEG,ERR", help="of its spin axis to the line of sight")
    add("--projected-obliquity", metavar="DEG,ERR", help="λ; its sign does not matter")
    add("--obliquity", metavar="DEG,ERR", help="ψ; by default it follows from the other two")
    add("--eccentricity", type=float, default=0.1, help="for apsidal precession (default 0.1)")

    add = parser.add_argument_group("one more transit").add_argument
    add("--next-year", type=float, metavar="YEAR", help="by default 2030 for Kepler's data")
    add("--next-duration-err", type=float, metavar="MINUTES", help="by default a fitted transit's")


def _masses(texts: list[str], example: str) -> dict[Any, Any]:
    pairs = [text.rpartition("=") for text in texts]
    if not all(key for key, _, _ in pairs) or len({key for key, _, _ in pairs}) < len(pairs):
        raise InputError(f"Give each planet's mass once, as in {example}.")
    return {key: mass for key, _, mass in pairs}


def _folder_of(name: str, options: argparse.Namespace) -> Path:
    from sipva.api import fit_planet
    from sipva.archives.planning import Planner
    from sipva.catalogs.search import planet_folders
    from sipva.configuration import find_path, resolve
    from sipva.store.named_results import fitted_folder

    if folder := fitted_folder(name):
        return folder
    where = {"mirror": options.mirror, "offline": options.offline}
    planner = Planner(resolve(where), find_path("mirror", options.mirror, Path(), folder=True))
    planner.forget_outages()
    ((out, usual),) = planet_folders([name], planner).items()
    if not fitted_folder(usual):
        print(f"Fitting {usual} into {out}/.", file=sys.stderr)
        fit_planet(name, config=where, robust_only=True, out=out, progress=True)
    return Path(out)


def _folders(options: argparse.Namespace) -> list[str | Path]:
    given: list[str] = []
    for word in options.folders:
        # Without quotes, a planet's letter is a word of its own.
        is_letter = given and len(word) == 1 and is_name(word) and is_name(given[-1])
        given.append(f"{given.pop()} {word}" if is_letter else word)
    means_planet = is_name if options.mirror or options.offline else is_planet_name
    named = [_folder_of(word, options) if means_planet(word) else word for word in given]
    return [*named, *(_folder_of(name, options) for name in options.planet)]


def execute(options: argparse.Namespace) -> None:
    from sipva.explanation import explain

    answer = explain(
        _folders(options),
        star_mass=options.star_mass,
        planet_masses=_masses(options.planet_mass, "--planet-mass 377.01=43,2"),
        siblings=_masses(options.sibling, "--sibling 22.3=200,15"),
        star_inclination=options.star_inclination,
        projected_obliquity=options.projected_obliquity,
        obliquity=options.obliquity,
        eccentricity=options.eccentricity,
        next_year=options.next_year,
        next_duration_err=options.next_duration_err,
        seed=options.seed,
        out=options.out,
        progress=True,
    )
    print(answer)
    if options.out:
        print(f"\nOpen {user_path(options.out) / 'report.html'}.")

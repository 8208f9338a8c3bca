"""Refit the surveys' real planets from their files and an ephemeris alone, and a few more.

No catalog's depth, density, dilution or transit times reach these fits. They are printed beside the
surveys' answers, which must be in RESULTS, and stored in RESULTS/real_planets.
"""

import argparse
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

import sipva
from sipva import cli
from sipva.archives.survey_files import SurveyFiles
from sipva.archives.toi_files import ToiFiles
from sipva.arrays import distance_to_nearest
from sipva.configuration import resolve
from sipva.figures.tables import markdown_table
from sipva.records.planet import Planet
from sipva.records.survey import Entry, SurveyStar
from sipva.records.system import System
from sipva.store.formats import read_records
from sipva.store.result_folder import read_analysis
from sipva.survey.kois import choose_kois
from sipva.survey.selection import Cuts
from sipva.survey.tois import choose_tois
from sipva.tables.measured_times import read_times_file
from sipva.units import BKJD_ZERO, MINUTES_PER_DAY
from survey_tables import rate_and_error

Trial = tuple[str, list[str]]  # a planet, and the arguments of its `sipva fit`
NEAR_MINUTES = 5


def ephemeris(planet: Planet) -> tuple[float, float, float]:
    assert planet.t0_zero is not None
    return planet.period.value, planet.t0 + planet.t0_zero, 24 * planet.duration


def ephemeris_flags(period: float, t0: float, hours: float) -> list[str]:
    return [f"--period={period}", f"--t0={t0}", f"--duration={hours}"]


def trial_of(target: str, system: System, mission: str, paths: Iterable[str]) -> Trial:
    own, *siblings = map(ephemeris, system.planets)
    masks = [f"--sibling={','.join(map(str, each))}" for each in siblings]
    return target, [*paths, f"--instrument={mission}", *ephemeris_flags(*own), *masks]


def surveyed(kois: list[SurveyStar], tois: list[SurveyStar]) -> Iterator[Trial]:
    """A TOI gets only its TESS data, so that no light curve is used twice."""
    for star in kois:
        for planet in star.targets:
            yield trial_of(planet.entry.target, planet.system, "Kepler", star.light_curves)
    for star in tois:
        if paths := [path for path, mission in star.missions.items() if mission == "TESS"]:
            for planet in star.targets:
                yield trial_of(planet.entry.target, planet.system, "TESS", paths)


def from_tables(formats: Path) -> Iterator[Trial]:
    """Planets that no survey reaches, since their data are other people's tables."""
    toi, koi = formats / "toi-1130", formats / "koi-134"
    bands = [f"--instrument=TESS={toi}/TOI*", f"--instrument=CHEOPS={toi}/CHEOPS*"]
    yield "TOI-1130c", [*bands, *ephemeris_flags(8.3498, 1657.9046, 2.02)]
    cut_outs = [str(koi / "KOI134_seg.csv.gz"), f"--times={koi / 'transittime3.csv'}"]
    yield "KOI-134b", [*cut_outs, *ephemeris_flags(67.5, -2013.751, 11.5)]
    yield "TrES-2b", [str(formats / "ipac/LongQ1.tbl"), *ephemeris_flags(2.470613, 122.7633, 1.74)]


def described(answer: dict[str, Any]) -> list[str]:
    rate = rate_and_error(answer["duration_rate"], answer["duration_rate_err"])
    return [rate, f"{answer['z_robust']:+.2f}", answer["verdict"]]


def print_placed(stars: list[SurveyStar], out: Path) -> None:
    """How well the search found transits whose published times it was not given."""
    for path in (Path(name) for star in stars for name in star.times_files):
        published, _ = read_times_file(path, path.stem).on_zero(BKJD_ZERO)
        placed = [t.time for t in read_analysis(out / path.stem).transits if t.planet == path.stem]
        minutes = MINUTES_PER_DAY * distance_to_nearest(np.array(published), np.sort(placed))
        near = f"{np.sum(minutes < NEAR_MINUTES)} of {len(minutes)}"
        print(f"{path.stem}: {near} published transits are placed within {NEAR_MINUTES} minutes.")


def main(mirror: Path, results: Path) -> None:
    config, out = resolve({"offline": True}), results / "real_planets"
    cuts = Cuts(**config["survey"]["select"])
    kois, _ = choose_kois(SurveyFiles(config, mirror), cuts, [])
    tois, _ = choose_tois(ToiFiles(config, mirror), cuts, [], assume_data=False)
    catalogs = (results / survey / "catalog.csv" for survey in ("survey", "survey_toi"))
    listed = (entry for path in catalogs for entry in read_records(path, Entry))
    answers = {entry.target: vars(entry) for entry in listed if entry.status == "fitted"}
    rows = []
    for name, arguments in (*surveyed(kois, tois), *from_tables(mirror / "formats")):
        options = [f"--name={name}", f"--out={out / name}", "--robust-only", "--quiet"]
        failed = cli.main(["fit", *arguments, *options])
        alone = ["", "", "refused"] if failed else described(sipva.load(out / name).summary)
        rows.append([name, *alone, *(described(answers[name]) if name in answers else [""] * 3)])
    heads = ["min/yr", "z_robust", "verdict"]
    print(markdown_table(["planet", *heads, *(f"survey's {head}" for head in heads)], rows))
    print_placed(kois, out)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mirror", type=Path)
    parser.add_argument("results", type=Path)
    main(**vars(parser.parse_args()))

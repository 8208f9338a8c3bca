"""Say what drift a planet and a set of observations could detect."""

import argparse
import json
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from sipva.arguments.own_planet import own_planet
from sipva.cli.options import (
    add_ephemeris,
    add_reading,
    light_curve_inputs,
    positive,
    reading_overrides,
)
from sipva.errors import InputError
from sipva.records.planet import Planet
from sipva.units import MINUTES_PER_DAY

if TYPE_CHECKING:
    from sipva.forecast import Run

# A true drift this many errors from zero passes 3 sigma half the time, and nine times in ten.
_EVEN_ODDS, _NINE_IN_TEN = 3.0, 4.28


def _span(text: str) -> tuple[float, float]:
    start, stop = map(float, text.split(":"))
    if not start < stop:
        raise argparse.ArgumentTypeError(f"{text} does not run forwards")
    return start, stop


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_reading(parser)
    add_ephemeris(parser, required=True)
    size = parser.add_mutually_exclusive_group(required=True)
    size.add_argument("--depth", type=positive, metavar="PPM")
    size.add_argument("--radius-ratio", type=positive, metavar="P")
    parser.add_argument("--b", type=float, default=0.5, help="impact parameter (0.5)")
    planned = parser.add_argument_group("planned observations, instead of files or as well")
    planned.add_argument(
        "--observe",
        type=_span,
        action="append",
        default=[],
        metavar="START:STOP",
        help="days; may be repeated",
    )
    planned.add_argument("--cadence", type=positive, metavar="MINUTES")
    planned.add_argument("--noise", type=positive, metavar="PPM", help="white noise per point")
    parser.add_argument("--json", action="store_true", help="print the numbers as JSON")


def _runs(
    options: argparse.Namespace, planet: Planet, config: dict[str, Any]
) -> tuple[list["Run"], float]:
    """The observations, and t0 on their clock."""
    import numpy as np

    from sipva.arrays import white_noise
    from sipva.forecast import Run
    from sipva.readers.assembly import assemble, read_parts
    from sipva.readers.points import MOST_POINTS

    runs, shift = [], 0.0
    paths, reading = light_curve_inputs(options, config)
    if paths:
        if options.t0 is None:
            raise InputError("With files, give --t0, so that the transits can be placed in them.")
        parts = assemble(read_parts(paths, reading, None, []), planet, [])
        runs = [Run(part.time, part.exposure, max(white_noise(part.flux), 1e-7)) for part in parts]
        shift = 0.0 if planet.t0_zero is None else planet.t0_zero - parts[0].zero
    elif not options.observe:
        raise InputError("Give light-curve files, or --observe with --cadence and --noise.")
    for start, stop in options.observe:
        if not (options.cadence and options.noise):
            raise InputError("--observe needs --cadence and --noise.")
        exposure = options.cadence / MINUTES_PER_DAY
        if not (stop - start) / exposure <= MOST_POINTS:
            raise InputError(f"--observe {start:g}:{stop:g} has over {MOST_POINTS:,} points.")
        runs.append(Run(np.arange(start, stop, exposure) + shift, exposure, 1e-6 * options.noise))
    return runs, planet.t0 + shift


def execute(options: argparse.Namespace) -> None:
    from sipva.configuration import resolve
    from sipva.forecast import forecast
    from sipva.paper.catalog_priors import radius_ratio_from_depth

    if options.b > 1:
        raise InputError("A forecast needs --b to be at most 1.")
    config = resolve(reading_overrides(options))
    numbers = {
        key: getattr(options, key) for key in ("period", "duration", "depth", "radius_ratio", "b")
    }
    t0 = options.period / 2 if options.t0 is None else options.t0
    planet = own_planet("the planet", numbers | {"t0": t0})
    runs, t0 = _runs(options, planet, config)
    p = options.radius_ratio or min(radius_ratio_from_depth(planet.depth or 0, options.b), 0.99)
    result = forecast(
        runs,
        period=options.period,
        t0=t0,
        duration=planet.duration,
        p=p,
        b=options.b,
        year=config["year"],
    )
    if options.json:
        print(json.dumps(asdict(result), indent=1))
        return
    print(
        f"Forecast for {result.n_transits} transits over {result.years:.1f} years, in white noise:"
    )
    error = result.b2dot_err_robust
    print(f"  b2dot to ± {error:.2g} /yr")
    for odds, factor in (("half the time", _EVEN_ODDS), ("9 times in 10", _NINE_IN_TEN)):
        drift = f" (|bdot| = {factor * error / (2 * options.b):.2g})" if options.b else ""
        print(f"  3 sigma {odds} at |b2dot| = {factor * error:.2g}{drift}")
    print("Correlated noise makes real errors larger.")

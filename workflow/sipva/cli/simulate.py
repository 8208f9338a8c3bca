"""Write a simulated light curve with a chosen drift."""

import argparse
import hashlib
import io
import os
import re
import shlex
from pathlib import Path
from typing import Any

from sipva.cli.options import positive
from sipva.errors import InputError
from sipva.store.formats import atomic, user_path
from sipva.units import LONG_CADENCE, MINUTES_PER_DAY

_MARK, _COLUMNS = "# Simulated by sipva, not observed:", "time,flux,flux_err"
# Name, type, default and meaning.
_OPTIONS = (
    ("period", positive, 20.0, "days"),
    ("t0", float, 5.0, "the first transit, in days from the start"),
    ("radius-ratio", positive, 0.07, "planet over star"),
    ("density", positive, 1.4, "of the star, g/cm³"),
    ("b0", float, 0.5, "impact parameter at the first transit"),
    ("bdot", float, 0.02, "its drift per year"),
    ("b-wave", float, 0.0, "amplitude of a sinusoid added to b"),
    ("ttv", float, 0.0, "amplitude of timing variations, hours"),
    ("wave-period", positive, 630.0, "of both, days"),
    ("days", positive, 1460.0, "length of the observations"),
    ("cadence", positive, round(LONG_CADENCE * MINUTES_PER_DAY, 3), "minutes"),
    ("noise", positive, 150.0, "white noise per point, ppm"),
    ("spots", float, 1000.0, "amplitude of rotational variability, ppm"),
    ("seed", int, 1, "of the noise and spots"),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, required=True, metavar="FILE.csv")
    for name, kind, default, meaning in _OPTIONS:
        parser.add_argument(
            f"--{name}", type=kind, default=default, metavar="X", help=f"{meaning} ({default:g})"
        )


def _checksum(text: bytes) -> bytes:
    return b"; checksum " + hashlib.sha256(text).hexdigest()[:16].encode()


def _is_unedited_simulation(path: Path) -> bool:
    with open(path, "rb") as file:
        pattern = re.escape(_MARK.encode()) + rb"((?: --\S+ [^\s;]+)+)(; checksum \w+)?\n"
        if not (title := re.fullmatch(pattern, file.readline(1000))):
            return False
        table = file.read()
    if title[2]:
        return title[2] == _checksum(title[1] + table)
    # Earlier releases wrote no checksum.
    return table.startswith(_COLUMNS.encode() + b"\n") and b"#" not in table


def _refuse_to_overwrite(path: Path) -> None:
    if path.is_dir():
        raise InputError(f"{path} is a folder; name a CSV file.")
    is_ours = path.is_file() and os.access(path, os.R_OK) and _is_unedited_simulation(path)
    if path.is_symlink() or (path.exists() and not is_ours):
        raise InputError(
            f"{path} exists and is not a simulation as SIPVA wrote it, so it was left alone."
        )


def _write(path: Path, values: str, columns: Any) -> None:
    """The title holds the options, and a checksum that shows any later edit."""
    import numpy as np

    table, options = io.BytesIO(), f" {values}".encode()
    np.savetxt(table, columns, ("%.7f", "%.8f", "%.3g"), ",", header=_COLUMNS, comments="")
    title = _MARK.encode() + options + _checksum(options + table.getvalue())
    try:
        with atomic(path) as temporary:
            temporary.write_bytes(title + b"\n" + table.getvalue())
            _refuse_to_overwrite(path)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from error


def execute(options: argparse.Namespace) -> None:
    import numpy as np

    from sipva.configuration import resolve
    from sipva.model.geometry import scaled_axis, total_duration
    from sipva.paper.catalog_priors import TYPICAL_U1, TYPICAL_U2
    from sipva.readers.points import MOST_POINTS
    from sipva.seeds import stream
    from sipva.synthetic.star import SimulatedPlanet, spot_pattern, transit_light

    out, config = user_path(options.out), resolve({"seed": options.seed})
    _refuse_to_overwrite(out)
    exposure, p = options.cadence / MINUTES_PER_DAY, options.radius_ratio
    if not 10 <= options.days / exposure <= MOST_POINTS:
        raise InputError(f"--days and --cadence must give 10 to {MOST_POINTS:,} points.")
    if not 0 <= options.t0 < options.days:
        raise InputError("--t0 must lie between 0 and --days.")
    times = np.arange(options.t0, options.days, options.period)
    wave = np.sin(2 * np.pi * (times - times[0]) / options.wave_period)
    times += options.ttv / 24 * wave
    line = options.b0 + options.bdot * (times - times[0]) / config["year"]
    b = line + options.b_wave * wave
    axis = float(scaled_axis(options.period, options.density))
    if not (p < 1 and axis > 1.5 * (1 + p)):
        raise InputError("With that period and density the planet would touch its star.")
    if not np.abs(b).max() < 1 + p:
        raise InputError(f"b would reach {np.abs(b).max():.2f}, where there is no transit.")

    planet = SimulatedPlanet(name="", period=options.period, times=times, p=p, a_over_r=axis, b=b)
    rng, time = stream(options.seed, "simulate"), np.arange(0, options.days, exposure)
    flux = 1 + 1e-6 * options.spots * spot_pattern(17.0, options.days, rng)(time)
    flux *= transit_light(time, exposure, planet, TYPICAL_U1, TYPICAL_U2)
    noise = np.full(len(time), 1e-6 * options.noise)
    values = " ".join(
        f"--{name} {getattr(options, name.replace('-', '_')):g}" for name, *_ in _OPTIONS
    )
    _write(out, values, np.column_stack([time, flux + rng.normal(0, noise), noise]))
    b2dot = options.bdot * (line[0] + line[-1])
    hours = 24 * total_duration(options.period, axis, p, np.sqrt(np.mean(b**2)))
    first, last = MINUTES_PER_DAY * total_duration(options.period, axis, p, line[[0, -1]])
    rate = (last - first) * config["year"] / max(times[-1] - times[0], options.period)
    print(
        f"Wrote {len(time):,} simulated points with {len(times)} transits. The duration changes by "
        f"{rate:+.3g} minutes a year\n(bdot = {options.bdot:+g} and b2dot = {b2dot:+.4f} a year"
        f"{', apart from the sinusoid' if options.b_wave else ''}). To measure it:\n"
        f"  sipva fit {shlex.quote(str(out))} --period {options.period:.10g} "
        f"--t0 {options.t0:.10g} --duration {hours:.2f} "
        f"--out {shlex.quote(out.stem + '_fit')}"
    )

"""The Python interface."""

import math
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sipva.analysis import Request, analyse
from sipva.arrays import Floats
from sipva.configuration import resolve
from sipva.data.light_curve import Part
from sipva.data.own_target import own_planet
from sipva.data.photometry import lightkurve_parts, plain_floats
from sipva.data.photometry_table import linear_flux, parts_from_points
from sipva.data.posterior_file import read_posteriors
from sipva.data.store import read_json, read_rows, write_text
from sipva.data.system import System
from sipva.data.time_systems import TIME_ZEROS, time_zero
from sipva.errors import InputError

# A value, or a value and its error.
Estimate = float | tuple[float, float] | None


@dataclass(frozen=True, kw_only=True)
class Sibling:
    """Another transiting planet of the star, to be masked. Units are as for `fit`."""

    period: float
    t0: float
    duration: float
    depth: float | None = None
    times: ArrayLike | None = None


@dataclass(frozen=True)
class Result:
    summary: dict[str, Any]  # as in summary.json
    epochs: pd.DataFrame  # as in epochs.csv
    samples: dict[str, Floats]  # of the joint posterior, each of shape (steps, walkers)


def _array_parts(arrays: Sequence[Any], options: Mapping[str, str], notes: list[str]) -> list[Part]:
    time, flux, *rest = (plain_floats(values) for values in arrays if values is not None)
    error = rest[0] if rest else np.zeros(time.shape)
    if time.ndim != 1 or flux.shape != time.shape or error.shape not in ((), time.shape):
        raise InputError("Time, flux and its error must be one-dimensional and of one length.")
    good = np.isfinite(time) & np.isfinite(flux)
    if not good.any():
        return []
    source, error = "the arrays", np.broadcast_to(error, time.shape)
    zero = time_zero(Path(source), "", float(np.median(time[good])), options["time_system"])
    flux, error = linear_flux(flux[good], error[good], options["flux_unit"], "flux", source, notes)
    labels = {
        "source": source,
        "zero": math.nan if zero is None else zero,
        "tess": zero == TIME_ZEROS["btjd"],
    }
    return parts_from_points(time[good], flux, error, np.full(len(flux), -1.0), notes, **labels)


def _parts(data: Any, options: Mapping[str, str], notes: list[str]) -> list[Part]:
    curves = [data] if hasattr(data, "flux") else data
    if isinstance(curves, str | Path) or not hasattr(curves, "__len__") or len(curves) == 0:
        curves = [None]
    if all(hasattr(curve, "flux") for curve in curves):
        return [
            part
            for number, curve in enumerate(curves, 1)
            for part in lightkurve_parts(curve, f"light curve {number}", notes)
        ]
    if len(curves) in (2, 3) and curves[0] is not None and curves[1] is not None:
        return _array_parts(curves, options, notes)
    raise InputError(
        "The light curve must be (time, flux), (time, flux, error), or a lightkurve LightCurve "
        "or collection."
    )


def _with_errors(**estimates: Estimate) -> dict[str, float | None]:
    numbers: dict[str, float | None] = {}
    for name, estimate in estimates.items():
        value, error = estimate if isinstance(estimate, Sequence) else (estimate, None)
        numbers |= {name: value, f"{name}_err": error}
    return numbers


def fit(
    light_curve: Any,
    *,
    period: float,
    t0: float,
    duration: float,
    times: ArrayLike | None = None,
    siblings: Sequence[Sibling] = (),
    depth: float | None = None,
    radius_ratio: Estimate = None,
    density: Estimate = None,
    b: Estimate = None,
    limb_darkening: tuple[float, float] | None = None,
    name: str = "planet",
    config: Mapping[str, Any] | None = None,
    out: str | Path | None = None,
    progress: bool = False,
) -> Result:
    """Measure the drift of one planet's impact parameter.

    `light_curve` is ``(time, flux)``, ``(time, flux, error)``, or a lightkurve LightCurve or
    collection. `period` is in days, `duration` (T14) in hours, `depth` in ppm and the star's
    `density` in g/cm³. `t0` and the measured mid-transit `times` are in the light curve's time
    system, or full BJD. `limb_darkening` is (u1, u2). `config` overrides config/config.yaml.
    With `out`, every product, the figures and a report are written there.

    Raises InputError, with the cause, if the data cannot be analysed.
    """
    settings, notes = resolve(config), list[str]()
    u1, u2 = limb_darkening or (None, None)
    numbers = {"period": period, "t0": t0, "duration": duration, "depth": depth, "u1": u1, "u2": u2}
    target = own_planet(
        name, numbers | _with_errors(radius_ratio=radius_ratio, density=density, b=b)
    )
    others = {f"sibling {number}": sibling for number, sibling in enumerate(siblings, 1)}
    planets = [
        own_planet(label, {key: value for key, value in vars(sibling).items() if key != "times"})
        for label, sibling in others.items()
    ]
    parts = _parts(light_curve, settings["light_curve"], notes)
    if not parts:
        raise InputError(f"The light curve of {name} has no usable points.")
    listed = {name: times} | {label: sibling.times for label, sibling in others.items()}

    with tempfile.TemporaryDirectory() as scratch:
        request = Request(system=System(target, planets, None), parts=parts, warnings=notes)
        for number, (label, values) in enumerate(listed.items()):
            if values is not None:
                path = Path(scratch, f"given_times_{number}.txt")
                write_text(path, "\n".join(["mid_time", *map(repr, plain_floats(values).tolist())]))
                request.times_files[label] = str(path)
                request.files.setdefault("times_files", []).append(path)
        folder = Path(out) if out else Path(scratch, "results")
        analyse(request, settings, folder, figures=out is not None, progress=progress)
        return Result(
            read_json(folder / "summary.json"),
            pd.DataFrame(read_rows(folder / "epochs.csv")),
            read_posteriors(folder / "posterior.npz")[name].samples,
        )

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
from sipva.errors import InputError
from sipva.io.own_target import own_planet
from sipva.io.photometry import astropy_days, lightkurve_parts, plain_floats
from sipva.io.photometry_table import linear_flux, parts_from_points
from sipva.io.posterior_file import read_posteriors
from sipva.io.store import read_json, read_rows, write_text
from sipva.io.time_systems import TIME_ZEROS, time_zero
from sipva.records.light_curve import TESS, LightCurve
from sipva.records.system import System

# A value, or a value and its error.
Estimate = float | tuple[float, float] | None
_UNITS = {"period": "d", "t0": "d", "duration": "h", "density": "g/cm3", "depth": "1e-6"}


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


def _is_time(value: Any) -> bool:
    return hasattr(value, "jd1")


def _array_parts(
    arrays: Sequence[Any], options: Mapping[str, str], notes: list[str]
) -> list[LightCurve]:
    source = "the array of data"
    time, zero = (
        astropy_days(arrays[0]) if _is_time(arrays[0]) else (plain_floats(arrays[0]), math.nan)
    )
    flux, *rest = (plain_floats(values) for values in arrays[1:] if values is not None)
    error = rest[0] if rest else np.zeros(time.shape)
    if time.ndim != 1 or flux.shape != time.shape or error.shape not in ((), time.shape):
        raise InputError("Time, flux and its error must be one-dimensional and of one length.")
    good = np.isfinite(time) & np.isfinite(flux)
    if not good.any():
        return []
    if math.isnan(zero):
        shown = time_zero(Path(source), "", float(np.median(time[good])), options["time_system"])
        zero = math.nan if shown is None else shown
    error, heading = np.broadcast_to(error, time.shape), f"flux {getattr(arrays[1], 'unit', '')}"
    flux, error = linear_flux(flux[good], error[good], options["flux_unit"], heading, source, notes)
    labels = {
        "source": source,
        "zero": zero,
        "passband": TESS if zero == TIME_ZEROS["btjd"] else "",
    }
    return parts_from_points(time[good], flux, error, np.full(len(flux), -1.0), notes, **labels)


def _parts(data: Any, options: Mapping[str, str], notes: list[str]) -> list[LightCurve]:
    def is_curve(item: Any) -> bool:
        return hasattr(item, "flux") and _is_time(getattr(item, "time", None))

    if isinstance(data, pd.DataFrame) and {"time", "flux"} <= set(data.columns):
        data = data["time"], data["flux"], data.get("flux_err")
    curves = [data] if is_curve(data) else data
    if not isinstance(curves, str | Path | pd.DataFrame | Mapping) and hasattr(curves, "__len__"):
        if len(curves) and all(map(is_curve, curves)):
            return [
                part
                for number, curve in enumerate(curves, 1)
                for part in lightkurve_parts(curve, f"light curve {number}", notes)
            ]
        if len(curves) in (2, 3) and curves[0] is not None and curves[1] is not None:
            return _array_parts(curves, options, notes)
    raise InputError(
        "The light curve must be (time, flux), (time, flux, error), a DataFrame with those "
        "columns, or a lightkurve LightCurve or collection."
    )


def _numbers(**given: Any) -> dict[str, float | None]:
    """Plain numbers by name, from floats, astropy values and (value, error) pairs."""
    numbers: dict[str, float | None] = {}
    for name, item in given.items():
        keys = ("u1", "u2") if name == "limb_darkening" else (name, f"{name}_err")
        try:
            values = (
                []
                if item is None
                else list(item)
                if isinstance(item, tuple | list) or np.ndim(item)
                else [item]
            )
            for key, value in zip(keys[: len(values)], values, strict=True):
                numbers[key] = _plain_number(name, value)
        except (TypeError, ValueError) as error:
            raise InputError(
                f"{name} must be a number, or a pair of them, not {item!r}."
            ) from error
    return numbers


def _plain_number(name: str, value: Any) -> float:
    if _is_time(value):
        return float(value.jd)
    return float(value.to_value(_UNITS.get(name, "")) if hasattr(value, "to_value") else value)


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

    `light_curve` is ``(time, flux)``, ``(time, flux, error)``, a DataFrame with `time` and
    `flux`, or a lightkurve LightCurve or collection. Quantities and Times are converted.
    `period` is in days, `duration` (T14) in hours, `depth` in ppm and the star's
    `density` in g/cm³. `t0` and the measured mid-transit `times` are in the light curve's time
    system, or full BJD. `limb_darkening` is (u1, u2). `config` overrides config/config.yaml.
    With `out`, every product, the figures and a report are written there.

    Raises InputError, with the cause, if the data cannot be analysed.
    """
    settings, notes = resolve(config), list[str]()
    shape = _numbers(radius_ratio=radius_ratio, density=density, b=b, limb_darkening=limb_darkening)
    target = own_planet(
        name, _numbers(period=period, t0=t0, duration=duration, depth=depth) | shape
    )
    others = {f"sibling {number}": sibling for number, sibling in enumerate(siblings, 1)}
    planets = [
        own_planet(label, _numbers(period=s.period, t0=s.t0, duration=s.duration, depth=s.depth))
        for label, s in others.items()
    ]
    parts = _parts(light_curve, settings["light_curve"], notes)
    if not parts:
        raise InputError(f"The light curve of {name} has no usable points.")
    listed = {name: times} | {label: sibling.times for label, sibling in others.items()}

    with tempfile.TemporaryDirectory() as scratch:
        request = Request(system=System(target, planets, None), parts=parts, warnings=notes)
        for number, (label, values) in enumerate(listed.items()):
            if values is not None:
                days = plain_floats(getattr(values, "jd", values)).ravel()
                path = Path(scratch, f"given_times_{number}.txt")
                write_text(path, "\n".join(["mid_time", *map(repr, days.tolist())]))
                request.times_files[label] = str(path)
                request.files.setdefault("times_files", []).append(path)
        folder = Path(out) if out else Path(scratch, "results")
        analyse(request, settings, folder, figures=out is not None, progress=progress)
        return Result(
            read_json(folder / "summary.json"),
            pd.DataFrame(read_rows(folder / "epochs.csv")),
            read_posteriors(folder / "posterior.npz")[name].samples,
        )

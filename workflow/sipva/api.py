"""The Python interface."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from sipva.arguments.own_planet import own_planet, own_star
from sipva.arguments.python_values import given_dilution, given_numbers, given_reading, given_times
from sipva.configuration import resolve
from sipva.errors import InputError
from sipva.journal import Journal
from sipva.pipeline import analyse
from sipva.readers.assembly import assemble
from sipva.readers.python_input import given_parts
from sipva.readers.read_settings import ReadSettings
from sipva.records.system import System
from sipva.result import Result, result_of
from sipva.store.result_folder import replacing_results

# A value, or a value and its error.
Estimate = float | tuple[float, float] | None


@dataclass(frozen=True, kw_only=True)
class Sibling:
    """Another transiting planet of the star, to be masked.

    Parameters
    ----------
    period : float
        In days.
    t0 : float
        A mid-transit time, in the light curve's time system or full BJD.
    duration : float
        First to last contact, in hours.
    depth : float, optional
        In ppm. It helps the search for this planet's transits.
    times : array_like, optional
        Its measured mid-transit times, in the same system as `t0`.

    Examples
    --------
    >>> inner = sipva.Sibling(period=19.2708, t0=182.5436, duration=4.128)
    """

    period: float
    t0: float
    duration: float
    depth: float | None = None
    times: ArrayLike | None = None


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
    dilution: Estimate | Mapping[str, Estimate] = None,
    exposure: float | Mapping[str, float] | None = None,
    time_system: str | Mapping[str, str] | None = None,
    columns: Mapping[str, str | int] | None = None,
    robust_only: bool = False,
    name: str = "planet",
    config: Mapping[str, Any] | None = None,
    out: str | Path | None = None,
    progress: bool = False,
) -> Result:
    """Measure the drift of one planet's impact parameter.

    Wherever a unit is stated, an astropy Quantity, Time or TimeDelta is converted to it.

    Parameters
    ----------
    light_curve : tuple, DataFrame, astropy Table, lightkurve.LightCurve, or a list or dict of them
        ``(time, flux)`` or ``(time, flux, error)``, or a table with the columns `time`, `flux`
        and, optionally, `flux_err`. Times are in days. The flux need not be flattened.
        Name each instrument by a column `instrument`, `filter` or `band`, or by the keys of a
        dict, as in ``{"TESS": curve, "CHEOPS": [visit1, visit2]}``.
    period : float
        In days.
    t0 : float
        A mid-transit time, in the light curve's time system or full BJD.
    duration : float
        First to last contact (T14), in hours.
    times : array_like, optional
        Measured mid-transit times, in the same system. Without them, transits are searched for.
    siblings : sequence of Sibling, optional
        The star's other transiting planets, which are masked.
    depth : float, optional
        In ppm.
    radius_ratio : float or (value, error), optional
        The planet's radius over the star's.
    density : float or (value, error), optional
        The star's, in g/cm³. It is what turns a rate of b² into one of b.
    b : float or (value, error), optional
        The impact parameter, in stellar radii.
    limb_darkening : (u1, u2), optional
        Quadratic coefficients.
    dilution : float or (value, error), or a dict of them by instrument, optional
        The share of the light, from 0 to 1, that is not the star's and is still in the flux.
    exposure : float, or a dict of them by instrument, optional
        In seconds. Without it, an `exposure` column is used, or else the points' spacing.
    time_system : str, or a dict of them by instrument, optional
        ``"bkjd"``, ``"btjd"``, ``"mjd"``, ``"rjd"`` or ``"bjd"``, for times that do not show it.
    columns : dict, optional
        A table's columns by role, such as ``{"time": "BJD", "flux": "lc", "error": "lc_sigma"}``.
    robust_only : bool, optional
        Skip the paper's method, which takes most of the time. The answer is the same.
    name : str, optional
        For titles and tables. With the seed, it also sets the random numbers.
    config : dict, optional
        Changes to config/config.yaml, such as ``{"seed": 2, "joint": {"pool": "cadence"}}``.
    out : str or pathlib.Path, optional
        A folder for every product, the figures and a report. Without it, nothing is written
        but compiled code.
    progress : bool, optional
        Whether to show each step on standard error.

    Returns
    -------
    Result

    Raises
    ------
    InputError
        With the cause, if the data cannot be analysed.

    Examples
    --------
    >>> result = sipva.fit((time, flux), period=20, t0=5, duration=4.56, density=(1.4, 0.1))
    >>> print(result)
    >>> result.plot()
    """
    siblings = list(siblings) if isinstance(siblings, Iterable) else [siblings] if siblings else []
    if not all(isinstance(sibling, Sibling) for sibling in siblings):
        raise InputError("siblings must be a list of sipva.Sibling.")
    if not isinstance(config, Mapping | None):
        raise InputError(f"config must be a dictionary of settings, not {config!r}.")
    name = str(name)
    settings, journal = resolve(config), Journal(progress)
    settings["robust_only"] |= bool(robust_only)
    reading = ReadSettings(
        **settings["light_curve"] | given_reading(exposure, time_system, columns)
    )
    others = {f"sibling {number}": sibling for number, sibling in enumerate(siblings, 1)}
    with journal.step("describe", "Reading the planet"):
        ephemeris = given_numbers(period=period, t0=t0, duration=duration, depth=depth)
        shape = given_numbers(
            radius_ratio=radius_ratio, density=density, b=b, limb_darkening=limb_darkening
        )
        masked = [
            own_planet(
                n, given_numbers(period=s.period, t0=s.t0, duration=s.duration, depth=s.depth)
            )
            for n, s in others.items()
        ]
        planet = own_planet(name, ephemeris | shape)
        system = System(planet, masked, {}, own_star(planet), given_dilution(dilution))
        listed = {name: times} | {label: sibling.times for label, sibling in others.items()}
        measured = {
            n: given_times(n, values, reading.time_system)
            for n, values in listed.items()
            if values is not None
        }

    recorded = reading.recorded()
    with journal.step("light_curve", "Reading the light curve", light_curve=recorded) as step:
        notes = step.warnings[name] = list[str]()
        parts = assemble(given_parts(light_curve, reading, notes), system.target, notes)

    if not out:
        return result_of(analyse(system, parts, measured, settings, journal))
    from sipva.figures.results import write_results

    with replacing_results(out, settings, journal.steps) as folder:
        analysis = analyse(system, parts, measured, settings, journal)
        write_results(folder, analysis, journal)
    return result_of(analysis)

"""Which of a table's columns are the time, the flux and the rest, in any kind of table."""

import re
from collections.abc import Collection, Mapping, Sequence

from sipva.errors import InputError
from sipva.readers.exposure_times import UNIT_SUFFIX
from sipva.records.mission import MISSIONS
from sipva.spans import listed

# Patterns of headings as `column_key` gives them, best first. Barycentric times beat the others.
_TIME = (
    *("time", "t", "bkjd", "btjd", "bjd_tdb", "bjd", "(int_mid_)?bm?jd[_-]?tdb.*"),
    *("(bm?jd|bkjd|btjd)([_-].*)?", "(time|t)_b.?jd.*", "hjd([_-].*)?", "jd", "mjd", "rjd"),
    *("time_.*", f"t{UNIT_SUFFIX}", r"(int_mid_)?m?(jd|j\.d\.)([_-].*)?", "date"),
)
_NOT_TIME = "corr|size|err|sobs"
_FLUX = (
    *("flux", "pdcsap_flux", "f", "norm_flux", "normalized_flux", "normalised_flux", "rel_flux"),
    *("relative_flux", "detrended_flux", "flux_norm", "corr_flux", "corrected_flux", "fcor"),
    *("rel_flux_t1", "sap_flux", "mag", "magnitude", "dmag", "delta_mag"),
    # AstroImageJ's subsets, JWST's pipeline, Eureka!, AAVSO, and others.
    *("rel_flux_t1_d?f?n?", r"white_?light_flux(_order_\d)?(_nrs\d)?", "lcdata", "diff"),
    *("flux_(ppm|ppt|percent)", "diff_mag", "value"),
)
_ERROR = (
    *("flux_err", "flux_error", "fluxerr", "e_flux", "rel_flux_err_t1", "mag_err", "magerr"),
    *("ferr", "err", "error", "sigma", "lcerr", "merr", "uncertainty"),
)
EXPOSURE = (
    r"(exp(osure)?(_?time)?|t_?exp(time)?|itime|int(egration)?_?time|timedel|time_bin_size)"
    + UNIT_SUFFIX
)
OTHER_HEADINGS = {
    "quarter": tuple(mission.visit for mission in MISSIONS.values()),
    "quality": ("quality", "sap_quality"),
    "telescope": ("instrument", "inst", "telescope", "observatory", "facility", "mission"),
    "filter": ("filter", "band", "passband", "bandpass", "filt", "filter_name"),
    "pipeline": ("author", "pipeline"),
}
LABELS = ("telescope", "filter", "pipeline")  # the columns that hold text
# The values that mark a good point in each of CHEOPS's columns of flags. `flag` is PIPE's.
CHEOPS_FLAGS = {"event": (0, 100), "status": (0,), "flag": (0,)}


def _first(names: Collection[str], *patterns: str) -> str | None:
    return next((name for p in patterns for name in sorted(names) if re.fullmatch(p, name)), None)


def choose_columns(
    names: Collection[str], flux_column: str = "pdcsap_flux", given: Mapping[str, str] | None = None
) -> dict[str, str]:
    """Each role's column, among `names` as `column_key` gives them. Empty without time and flux.

    `given` holds the columns that the user chose.
    """
    given = given or {}
    free = set(names) - set(given.values())
    # An exported `flux` may have been cleaned, so it beats the mission's default column.
    preferred = () if flux_column == "pdcsap_flux" else (flux_column,)
    if not (flux := given.get("flux") or _first(free, *preferred, *_FLUX)):
        return {}
    # Each of NIRSpec's detectors has its own times.
    detector = "".join(re.findall(r"_nrs\d$", flux))
    times = [name for name in free if not re.search(_NOT_TIME, name)]
    own_times = [name for name in times if name.endswith(detector)]
    if not (time := given.get("time") or _first(own_times or times, *_TIME)):
        return {}
    own_errors = (f"{flux}_err", f"{flux}_error", flux.replace("flux", "flux_err"))
    found = {
        "time": time,
        "flux": flux,
        "error": _first(free - {flux}, *map(re.escape, own_errors), *_ERROR),
        "exposure": next((name for name in names if re.fullmatch(EXPOSURE, name)), None),
        **{role: _first(free, *aliases) for role, aliases in OTHER_HEADINGS.items()},
    }
    if time in ("bjd_time", "mjd_time"):
        found |= {flag: flag for flag in CHEOPS_FLAGS if flag in free}
    return {role: name for role, name in (found | dict(given)).items() if name}


def _listed(headings: Sequence[str]) -> str:
    return listed([heading.strip() or "(blank)" for heading in headings], 30)


def named_columns(
    wanted: Mapping[str, Sequence[str]], names: Sequence[str], headings: Sequence[str], source: str
) -> dict[str, str]:
    """The first of each role's `wanted` columns that a table has, by heading or else by number."""
    known = {str(number): name for number, name in enumerate(names, 1)} | {n: n for n in names}
    given: dict[str, str] = {}
    for role, choices in wanted.items():
        if (name := next((known[choice] for choice in choices if choice in known), None)) is None:
            raise InputError(
                f"{source} has no column {' or '.join(choices)} for the {role}. "
                f"Its columns are {_listed(headings)}."
            )
        if name in given.values():
            raise InputError(f"The column {name} of {source} is given for two roles.")
        given[role] = name
    return given


def unknown_columns(source: str, headings: Sequence[str]) -> InputError:
    """The refusal of a table in which no time or no flux is recognised."""
    return InputError(
        f"{source} has no columns named time and flux. Its columns are {_listed(headings)}; name "
        "them with the columns option, by heading or number, as in time=1,flux=2,error=3."
    )

"""What a drift means, for Python users."""

import textwrap
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sipva.dynamics.findings import find_causes
from sipva.dynamics.inputs import FittedPlanet, assumptions, known_planets
from sipva.dynamics.sentences import statements
from sipva.errors import InputError
from sipva.journal import Journal
from sipva.records.explanation import Findings
from sipva.records.names import name_key
from sipva.result import Result
from sipva.store.explanation_files import (
    companion_rows,
    explanation_document,
    replacing_explanation,
)
from sipva.store.formats import user_path
from sipva.store.named_results import fitted_folder
from sipva.store.result_folder import read_analysis

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

Source = Result | str | Path
Estimate = float | tuple[float, float]


@dataclass(frozen=True, repr=False)
class Explanation:
    """What one star's drifts imply. Printing it gives the answer in words.

    Attributes
    ----------
    summary : dict
        The content of explanation.json.
    companions : pandas.DataFrame
        The content of companions.csv: an unseen companion's mass by period and node.
    """

    summary: dict[str, Any]
    companions: "pd.DataFrame"
    _findings: Findings = field(compare=False)

    def __repr__(self) -> str:
        paragraphs = [
            textwrap.fill(said["text"], 100)
            + "\n"
            + textwrap.indent(textwrap.fill(f"This assumes {said['assumes']}.", 96), "    ")
            for said in self.summary["statements"]
        ]
        if self._findings.simulated:
            paragraphs.insert(0, "These are simulated data.")
        return "\n\n".join(paragraphs)

    def plot(self, kind: str = "planet-1") -> "Figure":
        """Draw one of the figures.

        Parameters
        ----------
        kind : str, optional
            "planet-1", "planet-2" and so on, from the innermost, show the future of b and a
            companion's mass. "nbody-1" shows the N-body fit, if there is one.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> sipva.explain("my_planet", star_mass=(1.0, 0.05)).plot().savefig("future.pdf")
        """
        from sipva.figures.dynamics import explanation_figures

        figures = explanation_figures(self._findings)
        if kind not in figures:
            raise InputError(f"There is no figure {kind!r}; choose from {', '.join(figures)}.")
        return figures[kind]()


def _folder(source: str | Path) -> Path:
    path = user_path(source)
    return path if path.exists() else fitted_folder(str(source)) or path


def _by_usual_name(masses: Mapping[str, Any], fitted: Sequence[FittedPlanet]) -> dict[str, Any]:
    planets = (planet for each in fitted for planet in each.system.planets if planet.aliases)
    usual = {name_key(name): p.name for p in planets for name in (p.name, *p.aliases)}
    return {usual.get(name_key(str(name)), name): mass for name, mass in masses.items()}


def _fitted(source: Source) -> FittedPlanet:
    if isinstance(source, str | Path):
        analysis = read_analysis(_folder(source))
    elif isinstance(source, Result) and source._analysis:
        analysis = source._analysis
    else:
        raise InputError("Each planet must be a result of sipva.fit or sipva.load, or its folder.")
    name = analysis.system.target.name
    if analysis.robust is None:
        raise InputError(
            f"{name if isinstance(source, Result) else source} was fitted by an earlier release, "
            "which made no robust fit; fit it again, and then explain it."
        )
    return FittedPlanet(name, analysis.system, analysis.robust, analysis.light_curve[0].zero)


def _distinctly_named(sources: Sequence[Source]) -> list[FittedPlanet]:
    """Planets that share a name take their folders' names, or else numbers."""
    fitted = [_fitted(source) for source in sources]
    names = [planet.name for planet in fitted]
    if len(set(names)) < len(names):
        folders = [user_path(s).resolve().name for s in sources if not isinstance(s, Result)]
        numbered = [f"{name} {number}" for number, name in enumerate(names, 1)]
        names = folders if len(set(folders)) == len(names) else numbered
    return [replace(planet, name=name) for planet, name in zip(fitted, names, strict=True)]


def explain(
    results: Source | Sequence[Source],
    *,
    star_mass: Estimate | None = None,
    planet_masses: Mapping[str, Estimate] | None = None,
    siblings: Mapping[float, Estimate | None] | None = None,
    star_inclination: Estimate | None = None,
    projected_obliquity: Estimate | None = None,
    obliquity: Estimate | None = None,
    eccentricity: float = 0.1,
    next_year: float | None = None,
    next_duration_err: float | None = None,
    seed: int = 1,
    out: str | Path | None = None,
    progress: bool = False,
) -> Explanation:
    """Say what could cause the drifts of one star's planets, and where they lead.

    Planets near a resonance get an N-body fit, which needs REBOUND and takes about a minute.
    Wherever a unit is stated, an astropy Quantity is converted to it. A plain mass that is
    impossible for its body is refused; as a Quantity, it is taken as it is.

    Parameters
    ----------
    results : Result, str or pathlib.Path, or a sequence of them
        One star's fitted planets, their folders, or the names of fits in results/planets/.
    star_mass : float or (value, error), optional
        In solar masses. The default is the catalog's, which the workflow's KOIs hold.
    planet_masses : dict, optional
        Known masses by the planet's name, each in Earth masses as a float or (value, error).
    siblings : dict, optional
        Known planets that were not fitted: each mass, or None, by the period in days.
    star_inclination : float or (value, error), optional
        Of the star's spin axis to the line of sight, in degrees. Without it, J2 is a lower limit.
    projected_obliquity : float or (value, error), optional
        The angle λ on the sky between the spin and the orbit's pole, in degrees.
    obliquity : float or (value, error), optional
        The true angle ψ, in degrees. By default it follows from the other two.
    eccentricity : float, optional
        For the rate of apsidal precession that would mimic the drift.
    next_year : float, optional
        When one more transit would be observed. The default is the first round decade that is ten
        years or more after the last.
    next_duration_err : float, optional
        The error of that transit's duration, in minutes. The default is a fitted transit's.
    seed : int, optional
        Of the random numbers.
    out : str or pathlib.Path, optional
        A folder for explanation.json, companions.csv, the figures and a report.
    progress : bool, optional
        Whether to show the slow steps on standard error.

    Returns
    -------
    Explanation

    Raises
    ------
    InputError
        With the cause, if the results or the numbers cannot be used.

    Examples
    --------
    >>> answer = sipva.explain(["kepler9b", "kepler9c"], star_mass=(1.02, 0.04))
    >>> print(answer)
    >>> answer.plot("nbody-1")
    """
    import pandas as pd

    sources: list[Any] = list(results) if isinstance(results, list | tuple) else [results]
    if not sources:
        raise InputError("There are no results to explain.")
    fitted = _distinctly_named(sources)
    given = assumptions(
        fitted,
        star_mass=star_mass,
        star_inclination=star_inclination,
        projected_obliquity=projected_obliquity,
        obliquity=obliquity,
        eccentricity=eccentricity,
        next_year=next_year,
        next_duration_err=next_duration_err,
        seed=seed,
    )
    masses = _by_usual_name(planet_masses or {}, fitted)
    planets = known_planets(fitted, given.star_mass, masses, siblings or {})
    with replacing_explanation(out, len(fitted)) if out else nullcontext() as folder:
        findings = find_causes(planets, given, Journal(progress).showing)
        said = statements(findings)
        if folder:
            from sipva.figures.results import write_explanation_folder

            write_explanation_folder(folder, findings, said)
    companions = pd.DataFrame(companion_rows(findings))
    return Explanation(explanation_document(findings, said), companions, findings)

"""The robust fit of a study's systems, one after another."""

from collections.abc import Iterable
from dataclasses import replace

from sipva.records.noise import NoiseModel
from sipva.records.robust import RobustFit, ShapeSamples
from sipva.records.summary import Step
from sipva.steps.vet import vet_step
from sipva.synthetic.observation import Observed

# A study uses only each fit's intervals, and thousands of whole posteriors would fill a disk.
_KEPT_DRAWS = 50


def fit_systems(step: Step, stars: Iterable[tuple[Observed, NoiseModel]]) -> dict[str, RobustFit]:
    """The fits by name. Why any system could not be fitted is recorded in `step`."""
    fits = {}
    for star, noise in stars:
        name = star.system.target.name
        with step.tolerating(name):
            fit = vet_step(step, *star, noise)
            few = {key: draws[:_KEPT_DRAWS] for key, draws in vars(fit.samples).items()}
            fits[name] = replace(fit, samples=ShapeSamples(**few))
    return fits

"""The robust fit of a study's systems, one after another."""

from collections.abc import Iterable
from dataclasses import replace

from sipva.records.noise import NoiseModel
from sipva.records.robust import RobustFit, ShapeSamples
from sipva.records.summary import Step
from sipva.seeds import stream
from sipva.settings import RobustSettings
from sipva.synthetic.observation import Observed
from sipva.vetting.vetted_fit import fit_robust

# A study uses only each fit's intervals, and thousands of whole posteriors would fill a disk.
_KEPT_DRAWS = 50


def fit_batch(
    stars: Iterable[tuple[Observed, NoiseModel]], settings: RobustSettings, seed: int, step: Step
) -> dict[str, RobustFit]:
    """The fits by name. Why any system could not be fitted is recorded in `step`."""
    fits = {}
    for star, noise in stars:
        name = star.system.target.name
        with step.tolerating(name):
            fit = fit_robust(*star, noise, settings, stream(seed, name, "robust"))
            few = {key: draws[:_KEPT_DRAWS] for key, draws in vars(fit.samples).items()}
            fits[name] = replace(fit, samples=ShapeSamples(**few))
    return fits

"""Turn what is known of the planet into the paper's priors."""

from sipva.paper.catalog_priors import PriorSettings, planet_priors
from sipva.records.priors import LimbDarkening, Priors
from sipva.records.summary import Step
from sipva.records.system import System
from sipva.records.transit import Segment


def priors_step(
    step: Step, system: System, segments: list[Segment], limb_darkening: LimbDarkening | None
) -> Priors:
    settings = PriorSettings(**step.settings["priors"])
    priors, notes = planet_priors(system, segments, limb_darkening, settings)
    step.warn(system.target.name, notes)
    return priors

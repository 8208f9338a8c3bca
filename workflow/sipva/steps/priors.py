"""Turn what is known of the planet into the paper's priors."""

from sipva.paper.catalog_priors import PriorSettings, planet_priors
from sipva.records.priors import LimbDarkening, Priors
from sipva.records.summary import Step
from sipva.records.system import System
from sipva.records.transit import Segment, Transit


def priors_step(
    step: Step, system: System, segments: list[Segment], limb_darkening: LimbDarkening | None
) -> Priors:
    settings = PriorSettings(**step.settings["priors"])
    name = system.target.name
    system = system.with_periods_of(Transit(name, s.epoch, s.centre, "fitted") for s in segments)
    priors, notes = planet_priors(system, segments, limb_darkening, settings)
    step.warn(name, notes)
    return priors

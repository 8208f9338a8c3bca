"""The robust fit of all transits at once, its checks, and the verdict."""

from sipva.prepare.dilution import with_dilution
from sipva.records.light_curve import LightCurve
from sipva.records.noise import NoiseModel
from sipva.records.robust import RobustFit
from sipva.records.summary import Step
from sipva.records.system import System
from sipva.records.transit import Transit
from sipva.seeds import stream
from sipva.settings import RobustSettings
from sipva.vetting.vetted_fit import fit_robust


def vet_step(
    step: Step, parts: list[LightCurve], system: System, transits: list[Transit], noise: NoiseModel
) -> RobustFit:
    settings = RobustSettings(**step.settings["robust"])
    rng = stream(step.settings["seed"], system.target.name, "robust")
    system = system.with_periods_of(transits)
    return fit_robust(with_dilution(parts, system.dilution), system, transits, noise, settings, rng)

"""Model the star's noise outside its planets' transits."""

from sipva.records.light_curve import LightCurve
from sipva.records.noise import NoiseModel
from sipva.records.summary import Step
from sipva.records.system import System
from sipva.records.transit import Transit
from sipva.settings import RobustSettings
from sipva.transits.noise_model import model_noise


def noise_step(
    step: Step, parts: list[LightCurve], system: System, transits: list[Transit]
) -> NoiseModel:
    # An undeclared setting is None, so that using it fails instead of taking the default.
    given = {name: step.settings.get(name) for name in vars(RobustSettings())}
    system = system.with_periods_of(transits)
    return model_noise(parts, system, transits, RobustSettings(**given))  # type: ignore[arg-type]

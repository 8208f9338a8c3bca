"""Mask the siblings, and fit the star's variability outside the transits."""

from sipva.prepare.detrend import DetrendSettings, detrend
from sipva.records.light_curve import LightCurve
from sipva.records.summary import Step
from sipva.records.system import System
from sipva.records.transit import Transit


def detrend_step(
    step: Step, parts: list[LightCurve], system: System, transits: list[Transit]
) -> list[LightCurve]:
    detrended, notes = detrend(parts, system, transits, DetrendSettings(**step.settings["detrend"]))
    step.warn(system.target.name, notes)
    return detrended

"""Compare straight and curved b(t)."""

from sipva.records.curves import Curves
from sipva.records.robust import RobustFit
from sipva.records.summary import Step
from sipva.vetting.curved import compare_curves


def curved_step(step: Step, fit: RobustFit) -> Curves:
    return compare_curves(fit, step.settings["bic_margin"])

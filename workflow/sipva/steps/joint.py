"""The SIPVA fit of all transits at once."""

from sipva.paper.joint_fit import JointSettings, fit_joint
from sipva.paper.warm_up import load_kernels
from sipva.records.paper_fit import JointFit
from sipva.records.priors import Priors
from sipva.records.summary import Step
from sipva.records.transit import Segment
from sipva.seeds import stream


def joint_step(step: Step, name: str, folded: list[Segment], priors: Priors) -> JointFit:
    load_kernels()
    settings, year = JointSettings.from_config(step.settings["joint"]), step.settings["year"]
    rng = stream(step.settings["seed"], name, "joint")
    fit, step.warnings[name] = fit_joint(folded, priors, settings, year=year, rng=rng)
    return fit

"""Weighted lines through the per-epoch b and T14."""

from sipva.paper.regression import epoch_trends
from sipva.records.epoch import Epoch, used_fits
from sipva.records.paper_fit import Trends
from sipva.records.summary import Step


def regress_step(step: Step, name: str, epochs: list[Epoch]) -> Trends:
    trends, step.warnings[name] = epoch_trends(used_fits(epochs), step.settings["year"])
    return trends

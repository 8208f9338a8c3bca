"""Drop bad epochs, and centre the rest on their fitted times."""

from sipva.paper.fold import FoldSettings, fold
from sipva.prepare.requirements import require_transits
from sipva.records.epoch import Epoch, EpochFit
from sipva.records.priors import Priors
from sipva.records.summary import Step
from sipva.records.transit import Segment


def fold_step(
    step: Step,
    name: str,
    segments: list[Segment],
    candidates: list[Epoch],
    fits: list[EpochFit],
    priors: Priors,
) -> tuple[list[Segment], list[Epoch]]:
    """Too few transits left is a failure in `step`; the epochs show why."""
    settings = FoldSettings(**step.settings["fold"])
    folded, epochs, step.warnings[name] = fold(segments, candidates, fits, priors, settings)
    with step.tolerating(name):
        require_transits(name, epochs, step.settings["min_transits"])
    return folded, epochs

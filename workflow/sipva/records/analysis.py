"""Every product of one planet's analysis."""

from dataclasses import dataclass, field

from sipva.records.curves import Curves
from sipva.records.epoch import Epoch, EpochFit
from sipva.records.light_curve import LightCurve
from sipva.records.noise import NoiseModel
from sipva.records.paper_fit import JointFit, Trends
from sipva.records.priors import Priors
from sipva.records.robust import RobustFit, TransitTable
from sipva.records.summary import PlanetSummary, Step
from sipva.records.system import System
from sipva.records.transit import Segment, Transit


@dataclass(frozen=True, kw_only=True)
class PaperChain:
    """The products of Liu & Pu's method, in the order that they are made."""

    detrended: list[LightCurve]
    segments: list[Segment]
    candidates: list[Epoch]
    priors: Priors
    epoch_fits: list[EpochFit]
    folded: list[Segment]
    epochs: list[Epoch]
    trends: Trends
    joint: JointFit


@dataclass(frozen=True, kw_only=True)
class Analysis:
    """A result of format 1 has no `noise` or `robust`: its summary is from an earlier estimator."""

    system: System
    light_curve: list[LightCurve]
    transits: list[Transit]
    noise: NoiseModel | None
    robust: RobustFit | None
    measures: TransitTable  # the robust fit's, or the earlier estimator's
    curved: Curves | None
    paper: PaperChain | None  # None if it was skipped, or stopped
    summary: PlanetSummary
    steps: list[Step] = field(default_factory=list)

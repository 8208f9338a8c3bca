"""Every product of one planet's analysis."""

from dataclasses import dataclass, field
from typing import Any

from sipva.records.epoch import Epoch, EpochFit
from sipva.records.light_curve import LightCurve
from sipva.records.paper_fit import JointFit, Trends
from sipva.records.priors import Priors
from sipva.records.summary import PlanetSummary, Step
from sipva.records.system import System
from sipva.records.transit import Segment, Transit
from sipva.records.vetting import TransitMeasures, Vetting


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
    system: System
    light_curve: list[LightCurve]
    transits: list[Transit]
    paper: PaperChain
    vetting: Vetting
    measures: TransitMeasures
    curved: dict[str, Any] | None
    summary: PlanetSummary
    steps: list[Step] = field(default_factory=list)

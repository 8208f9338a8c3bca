"""Cut out each transit, check it, and choose its cadence."""

from sipva.prepare.requirements import measured_depth, require_transits
from sipva.prepare.segmentation import SegmentSettings, cut_segments
from sipva.records.epoch import Epoch
from sipva.records.light_curve import LightCurve
from sipva.records.planet import Planet
from sipva.records.summary import Step
from sipva.records.transit import Segment, Transit


def segments_step(
    step: Step, detrended: list[LightCurve], planet: Planet, transits: list[Transit]
) -> tuple[list[Segment], list[Epoch]]:
    """Too few transits, or none that dips, is a failure in `step`; the epochs show why."""
    settings = SegmentSettings(**step.settings["segments"])
    segments, candidates = cut_segments(detrended, planet, transits, settings)
    with step.tolerating(planet.name):
        require_transits(planet.name, candidates, step.settings["min_transits"])
        measured_depth(planet, segments)
    return segments, candidates

"""Cut out each transit, check it, and choose its cadence."""

from sipva.io.store import read_rows, write_rows
from sipva.prepare.requirements import measured_depth, require_transits
from sipva.prepare.segmentation import SegmentSettings, cut_segments
from sipva.records.light_curve import read_light_curve
from sipva.records.system import System
from sipva.records.transit import write_segments
from sipva.stages.job import Job


def run(job: Job) -> None:
    planet = System.read(job.input("system.json")).target
    segments, rows = cut_segments(
        read_light_curve(job.input("detrended.npz")),
        planet,
        [row for row in read_rows(job.input("times.csv")) if row["planet"] == planet.name],
        SegmentSettings(**job.settings["segments"]),
    )
    require_transits(planet.name, rows, job.settings["min_transits"])
    print(f"The transits are {1e6 * measured_depth(planet, segments):.0f} ppm deep.")
    write_segments(job.output("segments.npz"), {planet.name: segments})
    write_rows(job.output("candidates.csv"), rows)
